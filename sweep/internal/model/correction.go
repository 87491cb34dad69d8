package model

import (
	"fmt"
	"regexp"
	"slices"
)

// A Correction records that a model once gave wrong results for some points.
type Correction struct {
	Name, Reason string
	Concerns     func(*Point) bool
}

// CorrectionNames returns the names of the model's corrections. Every part that the model writes records them.
func (d *Description) CorrectionNames() (names []string) {
	for _, c := range d.Corrections {
		names = append(names, c.Name)
	}
	return names
}

// A part stores the names between spaces, so a name must have none.
var correctionName = regexp.MustCompile(`^[\w.-]+$`)

func (c *Catalog) checkCorrections() error {
	names := c.CorrectionNames()
	for i, correction := range c.Corrections {
		if !correctionName.MatchString(correction.Name) || slices.Contains(names[:i], correction.Name) {
			return fmt.Errorf("the correction name %q is taken, or is not letters, digits and any of .-_",
				correction.Name)
		}
		if correction.Reason == "" || correction.Concerns == nil {
			return fmt.Errorf("the correction %s needs both a Reason and a Concerns", correction.Name)
		}
	}
	return nil
}
