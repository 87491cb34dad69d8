package query

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rtsweep/rtsweep/output"
	"github.com/rtsweep/rtsweep/sweep/internal/plan"
	"github.com/rtsweep/rtsweep/sweep/internal/stored"
)

// A pairing finds, for each point of folder a, the point of folder b to compare it with.
//
// If b has a point with the same id, that is the one. But an id also depends on the content of input files and on
// the versions of plug-ins, and their effect is just what the user wants to see. So the other points are paired by
// their values.
//
// If the folders have the same spec, only the values that vary in the study count. A task file that is edited, or
// read differently, can change a default such as the policy, and to the user it is still the same point.
type pairing struct {
	b           *stored.Source
	hasSameSpec bool
	// others has the points of b that a lacks, by their keys.
	others map[[16]byte]partner
	// changed has the parameters in which some paired points differ.
	changed map[string]bool
}

// A partner is a point of folder b. Its values are kept only if they can differ from those of a's point.
type partner struct {
	id     output.PointID
	values []string
}

func newPairing(ctx context.Context, a, b *stored.Source) (*pairing, error) {
	p := &pairing{b: b, others: map[[16]byte]partner{}, changed: map[string]bool{}}
	p.hasSameSpec = maps.Equal(specOf(a.Manifest), specOf(b.Manifest))
	hasSameParams := output.SameColumns(a.Manifest.ParamColumns(), b.Manifest.ParamColumns())
	if a.Manifest.Plan == b.Manifest.Plan || !hasSameParams && !p.hasSameSpec {
		return p, nil
	}
	return p, b.EachPoint(ctx, func(point *stored.ListedPoint) error {
		if len(a.Inventory.Of(point.ID)) > 0 {
			return nil
		}
		other := partner{id: point.ID}
		if p.hasSameSpec {
			other.values = valuesOf(point)
		}
		p.others[p.keyOf(point)] = other
		return nil
	})
}

// partnerOf returns the id of the point in b that pairs with a point of a. If there is none, it returns an id for
// which b has no runs.
func (p *pairing) partnerOf(point *stored.ListedPoint) output.PointID {
	if len(p.others) == 0 || len(p.b.Inventory.Of(point.ID)) > 0 {
		return point.ID
	}
	other := p.others[p.keyOf(point)]
	for i, value := range other.values {
		name := p.b.Manifest.Params[i].Name
		if column := point.Table.Index(name); column >= 0 && point.Table.Format(point.Row, column) != value {
			p.changed[name] = true
		}
	}
	return other.id
}

// keyOf hashes what two points must have in common to be paired.
func (p *pairing) keyOf(point *stored.ListedPoint) [16]byte {
	var values []string
	if p.hasSameSpec {
		values = point.Settings("")
	} else {
		values = valuesOf(point)
	}
	study := point.Study
	hash := sha256.Sum256(fmt.Appendf(nil, "%q %d %s %q", study.Name, study.Seed, study.Seeding, values))
	return [16]byte(hash[:])
}

func valuesOf(point *stored.ListedPoint) (values []string) {
	for column := plan.TableFirstParam; column < len(point.Table.Columns); column++ {
		values = append(values, point.Table.Format(point.Row, column))
	}
	return values
}

func (p *pairing) notes() []string {
	if len(p.changed) == 0 {
		return nil
	}
	names := strings.Join(slices.Sorted(maps.Keys(p.changed)), ", ")
	return []string{"the folders have the same spec, but some points have other values for " + names +
		", as when an input file sets them; those points are compared all the same"}
}
