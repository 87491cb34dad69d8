package plan

// sobolPolynomials holds Joe and Kuo's (2008) primitive polynomials and initial
// direction numbers, from the second dimension on.
var sobolPolynomials = []struct {
	coefficients uint32
	initial      []uint32
}{
	{3, []uint32{1}},
	{7, []uint32{1, 3}},
	{11, []uint32{1, 3, 1}},
	{13, []uint32{1, 1, 1}},
	{19, []uint32{1, 1, 3, 3}},
	{25, []uint32{1, 3, 5, 13}},
	{37, []uint32{1, 1, 5, 5, 17}},
	{41, []uint32{1, 1, 5, 5, 5}},
	{47, []uint32{1, 1, 7, 11, 19}},
	{55, []uint32{1, 1, 5, 1, 1}},
	{59, []uint32{1, 1, 1, 3, 11}},
	{61, []uint32{1, 3, 5, 5, 31}},
	{67, []uint32{1, 3, 3, 9, 7, 49}},
	{91, []uint32{1, 1, 1, 15, 21, 21}},
	{97, []uint32{1, 3, 1, 13, 27, 49}},
	{103, []uint32{1, 1, 1, 15, 7, 5}},
	{109, []uint32{1, 3, 1, 15, 13, 25}},
	{115, []uint32{1, 1, 5, 5, 19, 61}},
	{131, []uint32{1, 3, 7, 11, 23, 15, 103}},
	{137, []uint32{1, 3, 7, 13, 13, 15, 69}},
	{143, []uint32{1, 1, 3, 13, 7, 35, 63}},
	{145, []uint32{1, 3, 5, 9, 1, 25, 53}},
	{157, []uint32{1, 3, 1, 13, 9, 35, 107}},
	{167, []uint32{1, 3, 1, 5, 27, 61, 31}},
	{171, []uint32{1, 1, 5, 11, 19, 41, 61}},
	{185, []uint32{1, 3, 5, 3, 3, 13, 69}},
	{191, []uint32{1, 1, 7, 13, 1, 19, 1}},
	{193, []uint32{1, 3, 7, 5, 13, 19, 59}},
	{203, []uint32{1, 1, 3, 9, 25, 29, 41}},
	{211, []uint32{1, 3, 5, 13, 23, 1, 55}},
	{213, []uint32{1, 3, 7, 3, 13, 59, 17}},
}

// sobol returns a function that gives one coordinate of point i of the Sobol sequence. The bits of shift are XORed
// into it (a digital shift), which randomizes the sequence and keeps it even.
func sobol(dimension int, shift uint32) func(i int) float64 {
	var directions [32]uint32
	for k := range directions {
		if dimension == 0 {
			directions[k] = 1 << (31 - k)
			continue
		}
		p := sobolPolynomials[dimension-1]
		degree := len(p.initial)
		if k < degree {
			directions[k] = p.initial[k] << (31 - k)
			continue
		}
		directions[k] = directions[k-degree] >> degree
		for back := 1; back <= degree; back++ {
			directions[k] ^= (p.coefficients >> (degree - back) & 1) * directions[k-back]
		}
	}
	return func(i int) float64 {
		x := shift
		for k, gray := 0, i^i>>1; gray > 0; k, gray = k+1, gray>>1 {
			x ^= uint32(gray&1) * directions[k]
		}
		return (float64(x) + 0.5) / (1 << 32)
	}
}
