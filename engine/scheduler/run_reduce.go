package scheduler

import (
	"cmp"
	"slices"

	"github.com/rtsweep/rtsweep/engine"
)

// A rate is a share of a core in whole units, so that a sum is a whole core exactly or not at all.
type rate int64

const whole rate = 1 << 52

func (r rate) fraction() float64 { return float64(r) / float64(whole) }

// An item is a task, or the dual of a server, that is to be packed.
type item struct {
	rate  rate
	index int
}

// Plan builds the tree of each group. Every level packs rates into servers, and the
// next packs the duals of those that are not full. As the rates add up to whole cores, that ends.
func (r *run) Plan(chip *engine.Chip) {
	tasks := chip.TaskCount()
	// Each level has at most half as many servers as that below, or one more.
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

// listTasks makes items of a group's tasks, and returns the rate that they leave.
// In overload, each gets less in proportion.
func (r *run) listTasks(chip *engine.Chip, group *engine.Group) (spare rate) {
	spare = rate(group.CoreCount()) * whole
	scale := float64(whole) * min(1, float64(group.CoreCount())/group.Home().Utilization())
	r.items = r.items[:0]
	for i := range chip.TaskCount() {
		if task := chip.Task(i); task.Core() == group.Home() {
			spec := task.Spec()
			r.tasks[i] = client{offsetNs: int64(spec.Offset), periodNs: int64(spec.Period), deadlineNs: int64(spec.Window())}
			own := min(whole, spare, rate(task.Utilization()*scale))
			r.items = append(r.items, item{own, i})
			spare -= own
		}
	}
	return spare
}

// pack makes a level of servers from the items by worst fit, the largest first, and returns where it starts.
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
			r.servers = append(r.servers, server{parent: none, runs: true, firstTask: len(r.tasks), firstClient: emptiest, nextNs: engine.NeverNs})
		}
		r.servers[emptiest].rate += it.rate
		join(it.index, emptiest)
	}
	return level
}

// topUp fills servers with idle time. A full one has a core to itself.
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
