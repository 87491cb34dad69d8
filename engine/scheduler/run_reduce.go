package scheduler

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// A rate is a share of a core. It is an integer, so that rounding cannot blur whether some rates fill a core exactly.
type rate int64

// whole is the rate of a whole core.
const whole rate = 1 << 52

func (r rate) fraction() float64 { return float64(r) / float64(whole) }

// An item is a task, or the dual of a server, that is to be packed.
type item struct {
	rate  rate
	index int
}

// Plan builds the tree of each group. The lowest level packs the tasks into servers. Each further level packs the
// duals of the servers below that are not full. The rates on each level add up to whole cores, so the levels end
// with servers that are all full. Those are the roots.
func (r *run) Plan(chip *engine.Chip) {
	tasks := chip.TaskCount()
	// This is room enough, since each level has at most half as many servers as the level below, or one more.
	r.servers = slices.Grow(r.servers[:0], 3*tasks+64+chip.GroupCount())
	r.items = slices.Grow(r.items[:0], tasks)
	r.tasks = slices.Grow(r.tasks[:0], tasks)[:tasks]
	r.allWithDual = slices.Grow(r.allWithDual[:0], cap(r.servers))
	r.fills = slices.Grow(r.fills[:0], tasks)
	r.groups = resized(r.groups, chip.GroupCount())
	for i := range r.groups {
		first := len(r.servers)
		spare := r.listTasks(chip, chip.Group(i))
		level := r.pack(func(task, server int) { r.tasks[task].server = server })
		r.topUp(level, spare)
		for r.listDuals(level) {
			level = r.pack(func(client, server int) {
				r.servers[client].parent = server
				r.servers[server].firstClient = min(r.servers[server].firstClient, client)
			})
		}
		if first == len(r.servers) {
			r.addServer() // The group has no task yet, but a policy may move one there.
		}
		r.groups[i] = servedGroup{first, r.listWithDual(first)}
	}
	r.listRenewals()
	r.resetQueues(chip)
}

// listWithDual returns the servers from first on that are no roots.
func (r *run) listWithDual(first int) []int {
	start := len(r.allWithDual)
	for i := first; i < len(r.servers); i++ {
		if r.servers[i].parent != none {
			r.allWithDual = append(r.allWithDual, i)
		}
	}
	return r.allWithDual[start:]
}

// listRenewals gives each server its tasks, as not yet seen.
func (r *run) listRenewals() {
	for i := range r.tasks {
		r.servers[r.tasks[i].server].taskCount++
	}
	r.allRenewals = resized(r.allRenewals, len(r.tasks))
	rest := r.allRenewals
	for i := range r.servers {
		s := &r.servers[i]
		s.renewals, rest = rest[:0], rest[s.taskCount:]
	}
	for i := range r.tasks {
		s := &r.servers[r.tasks[i].server]
		s.renewals = append(s.renewals, entry{key: 0, index: i})
	}
}

// listTasks makes an item of each task of a group, and returns the rate that the tasks leave unused. If the group is
// overloaded, all rates are scaled down by the same factor.
func (r *run) listTasks(chip *engine.Chip, group *engine.Group) (spare rate) {
	spare = rate(group.CoreCount()) * whole
	scale := float64(whole) * min(1, float64(group.CoreCount())/group.Home().Utilization())
	r.items = r.items[:0]
	for i := range chip.TaskCount() {
		if task := chip.Task(i); task.Core() == group.Home() {
			spec := task.Spec()
			r.tasks[i] = servedTask{none, int64(spec.Offset), int64(spec.Period), int64(spec.Window())}
			own := min(whole, spare, rate(task.Utilization()*scale))
			r.items = append(r.items, item{own, i})
			spare -= own
		}
	}
	return spare
}

// pack packs the items into a new level of servers by worst fit, the largest item first. It calls join with each item
// and the item's server, and returns the index of the level's first server.
func (r *run) pack(join func(index, server int)) (level int) {
	level = len(r.servers)
	slices.SortFunc(r.items, func(a, b item) int { return cmp.Or(cmp.Compare(b.rate, a.rate), a.index-b.index) })
	r.fills = r.fills[:0]
	for _, it := range r.items {
		emptiest := len(r.servers)
		if len(r.fills) > 0 && rate(r.fills[0].key)+it.rate <= whole {
			emptiest = r.fills[0].index
			r.fills.raiseFirst(r.fills[0].key + int64(it.rate))
		} else {
			r.addServer()
			r.fills.add(entry{int64(it.rate), emptiest})
		}
		r.servers[emptiest].rate += it.rate
		join(it.index, emptiest)
	}
	return level
}

// addServer adds an empty server, which is a root until it is given a parent.
func (r *run) addServer() {
	r.servers = append(r.servers, server{parent: none, runs: true, firstClient: len(r.servers), nextNs: engine.NeverNs})
}

// topUp shares out the unused rate among a level's servers as idle time, so that their rates add up to whole cores.
// A server that becomes full has a core to itself.
func (r *run) topUp(level int, spare rate) {
	for i := level; i < len(r.servers); i++ {
		added := min(spare, whole-r.servers[i].rate)
		r.servers[i].rate += added
		spare -= added
	}
}

// listDuals makes items of the duals of a level's servers, and reports whether there are any.
func (r *run) listDuals(level int) bool {
	r.items = r.items[:0]
	for i := level; i < len(r.servers); i++ {
		if dual := whole - r.servers[i].rate; dual > 0 {
			r.items = append(r.items, item{dual, i})
		}
	}
	return len(r.items) > 0
}
