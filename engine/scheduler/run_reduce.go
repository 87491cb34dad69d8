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
	r.servers = slices.Grow(r.servers[:0], 3*tasks+64)
	r.items = slices.Grow(r.items[:0], tasks)
	r.tasks = slices.Grow(r.tasks[:0], tasks)[:tasks]
	r.ends = append(r.ends[:0], 0)
	for i := range chip.GroupCount() {
		spare := r.listTasks(chip, chip.Group(i))
		level := r.pack(func(task, server int) {
			r.tasks[task].server = server
			r.servers[server].firstTask = min(r.servers[server].firstTask, task)
			r.servers[server].endTask = max(r.servers[server].endTask, task+1)
		})
		r.topUp(level, spare)
		for r.listDuals(level) {
			level = r.pack(func(client, server int) {
				r.servers[client].parent = server
				r.servers[server].firstClient = min(r.servers[server].firstClient, client)
			})
		}
		r.ends = append(r.ends, len(r.servers))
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
	for _, it := range r.items {
		emptiest := level
		for i := level; i < len(r.servers); i++ {
			if r.servers[i].rate < r.servers[emptiest].rate {
				emptiest = i
			}
		}
		if emptiest == len(r.servers) || r.servers[emptiest].rate+it.rate > whole {
			emptiest = len(r.servers)
			r.servers = append(r.servers, server{
				parent: none, runs: true, firstTask: len(r.tasks), firstClient: emptiest, nextNs: engine.NeverNs,
			})
		}
		r.servers[emptiest].rate += it.rate
		join(it.index, emptiest)
	}
	return level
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
