package report

import (
	"slices"

	"github.com/rtsweep/rtsweep/output"
)

// savedFormats has the extension of each file of a figure.
var savedFormats = append(slices.Clone(figureFormats), numbersFormat)

// FigureFiles returns the files that [Write] would save in figures/, by their names. Each is a function that makes the
// file's content. Nothing is written.
func FigureFiles(sweep *Sweep, options Options) (map[string]func() ([]byte, error), error) {
	views, err := sweep.views(options)
	if err != nil {
		return nil, err
	}
	sections, err := sweep.sections(views, options)
	files := map[string]func() ([]byte, error){}
	for _, s := range sections {
		for _, shown := range s.Figures {
			for _, format := range savedFormats {
				files[shown.Name+format] = func() ([]byte, error) { return shown.content(format) }
			}
		}
	}
	return files, err
}

// figureSource returns what figures/index.json records of how a figure came about.
func (s *Sweep) figureSource(shown *shownFigure, options Options) (output.FigureSource, error) {
	numbers, err := shown.content(numbersFormat)
	choice := output.FigureChoice{X: options.X, Y: options.Y, Series: options.Series, Where: s.Where}
	return output.FigureSource{FigureChoice: choice, NumbersSHA256: output.HashOf(numbers)}, err
}
