package power

import "sync"

// Jejurikar70nm returns the equations of [CMOS70nm] as a table, in the manner of Jejurikar, Pereira and Gupta
// (2004). Its points run from 0.5 to 1 V in steps of 0.05 V, and each draws a further 0.1 W that is always on. An
// idle core draws that 0.1 W and the static power at 0.5 V.
func Jejurikar70nm() *Model { return jejurikar() }

var jejurikar = sync.OnceValue(func() *Model {
	const alwaysOnW = 0.1
	c := CMOS70nm()
	var points []OperatingPoint
	var idleW float64
	for twentieths := 10.0; twentieths <= 20; twentieths++ {
		hertz := c.hertz(twentieths / 20)
		dynamicW, staticW := c.watts(hertz / c.hertz(c.VddMaxV))
		if points == nil {
			idleW = staticW + alwaysOnW
		}
		points = append(points,
			OperatingPoint{Frequency: hertz, ActiveW: dynamicW + staticW + alwaysOnW, IdleW: idleW, HasIdle: true})
	}
	model, err := FromTable(points)
	if err != nil {
		panic(err)
	}
	return model
})
