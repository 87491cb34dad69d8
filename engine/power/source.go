package power

// CMOS holds the constants of the power equations in section 3.2 of the paper.
type CMOS struct {
	K1, K2, K3, K4, K5, K6 float64
	Vth1V                  float64 // threshold voltage before bias
	IjA                    float64 // reverse-bias junction current
	VbsV                   float64 // body bias
	CeffF                  float64 // capacitance switched in a cycle
	Ld                     float64 // logic depth
	Lg                     float64 // devices in a core
	Exponent               float64 // of the frequency equation
	VddMinV, VddMaxV       float64
}

// CMOS70nm returns the usual constants of the 70 nm process (Martin et al. 2002).
func CMOS70nm() CMOS {
	return CMOS{
		K1: 0.063, K2: 0.153, K3: 5.38e-7, K4: 1.83, K5: 4.19, K6: 5.26e-12,
		Vth1V: 0.244, IjA: 4.8e-10, VbsV: -0.7, CeffF: 0.43e-9, Ld: 37, Lg: 4e6,
		Exponent: 1.5, VddMinV: 0.5, VddMaxV: 1,
	}
}

// An OperatingPoint is one measured frequency of a core.
type OperatingPoint struct {
	// Frequency may be in any unit: only its share of the highest counts.
	Frequency float64
	ActiveW   float64
	// IdleW is drawn by an awake core with no job, if HasIdle; otherwise ActiveW is.
	IdleW   float64
	HasIdle bool
}
