package script

import (
	"slices"

	"go.starlark.net/starlark"

	"github.com/rtsweep/rtsweep/engine"
)

// A partitioner is an [engine.Partitioner]. The script chooses among the first cores of the groups, which are all
// the cores under partitioning.
type partitioner struct {
	*instance
	homes []starlark.Value
}

func (p *partitioner) Reset() { p.beginRun() }

func (p *partitioner) Place(chip *engine.Chip, task *engine.Task) *engine.Group {
	if p.chip == nil {
		p.openViews(chip)
		p.homes = p.homes[:0]
		for i := range chip.GroupCount() {
			p.homes = append(p.homes, p.coreView(chip.Group(i).Home()))
		}
	}
	answer := p.call(placeHook, nil, p.taskView(task), starlark.NewList(slices.Clone(p.homes)))
	if answer == starlark.None {
		return nil
	}
	core, isCore := answer.(*view[*engine.Core])
	if !isCore {
		p.badAnswer(answer)
	}
	return p.groupOf(core.of)
}
