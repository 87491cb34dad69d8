package taskset

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// checkDistribution is a Kolmogorov-Smirnov test at the 0.01% level.
func checkDistribution(t *testing.T, what string, values []float64, cdf func(float64) float64) {
	t.Helper()
	slices.Sort(values)
	n, distance := float64(len(values)), 0.0
	for i := 0; i < len(values); i += 10 {
		if i+1 == len(values) || values[i+1] != values[i] {
			distance = max(distance, math.Abs(cdf(values[i])-float64(i+1)/n))
		}
	}
	if distance > 2.23/math.Sqrt(n) {
		t.Errorf("%s: the distribution is off by %.4f", what, distance)
	}
}

// irwinHall is the chance that n uniform draws add up to at most x, times n!.
func irwinHall(n int, x float64) *big.Float {
	sum := new(big.Float).SetPrec(300)
	for k := 0; float64(k) <= x && k <= n; k++ {
		term := new(big.Float).SetPrec(300).SetInt(new(big.Int).Binomial(int64(n), int64(k)))
		for range n {
			term.Mul(term, big.NewFloat(x-float64(k)))
		}
		if k%2 == 1 {
			term.Neg(term)
		}
		sum.Add(sum, term)
	}
	return sum
}

// marginal is the exact distribution of one of n utilizations with a fixed sum.
func marginal(n int, total float64) func(float64) float64 {
	mass := func(x float64) *big.Float { return new(big.Float).Sub(irwinHall(n-1, total), irwinHall(n-1, total-x)) }
	return func(x float64) float64 {
		chance, _ := new(big.Float).Quo(mass(x), mass(1)).Float64()
		return chance
	}
}

var tenToHundred = Periods{Min: 10 * Millisecond, Max: 100 * Millisecond, Step: Millisecond}

func TestFixedSum(t *testing.T) {
	for _, g := range []Generator{
		{Tasks: 20, TotalUtilization: 0.6}, {Tasks: 3, TotalUtilization: 1.5}, {Tasks: 20, TotalUtilization: 6.5},
		{Tasks: 20, TotalUtilization: 10}, {Tasks: 20, TotalUtilization: 12}, {Tasks: 20, TotalUtilization: 16},
	} {
		g.Periods = tenToHundred
		var first, last []float64
		var tasks []Task
		for seed := range uint64(5000) {
			tasks = g.Generate(tasks, seed)
			checkSum(t, tasks, g.TotalUtilization, 1)
			first, last = append(first, tasks[0].Density()), append(last, tasks[g.Tasks-1].Density())
		}
		checkDistribution(t, "first task", first, marginal(g.Tasks, g.TotalUtilization))
		checkDistribution(t, "last task", last, marginal(g.Tasks, g.TotalUtilization))
	}
	for _, g := range []Generator{{Tasks: 1, TotalUtilization: 1}, {Tasks: 16, TotalUtilization: 16},
		{Tasks: 2048, TotalUtilization: 1024}, {Tasks: MaxTasks, TotalUtilization: 1024}} {
		g.Periods = tenToHundred
		checkSum(t, g.Generate(nil, 1), g.TotalUtilization, 1)
	}
}

func checkSum(t *testing.T, tasks []Task, total, largest float64) {
	t.Helper()
	for _, task := range tasks {
		if total -= task.Density(); task.Check() != nil || task.Density() > largest+1e-12 {
			t.Fatalf("bad task %+v", task)
		}
	}
	if math.Abs(total) > 1e-9 {
		t.Fatalf("the sum is off by %v", total)
	}
}

func TestFill(t *testing.T) {
	g := Generator{TotalUtilization: 0.6, FillUpTo: 0.1, Periods: tenToHundred}
	var first []float64
	count := 0
	for seed := range uint64(5000) {
		tasks := g.Generate(nil, seed)
		checkSum(t, tasks, 0.6, 0.1)
		first, count = append(first, tasks[0].Density()), count+len(tasks)
	}
	checkDistribution(t, "first task", first, distuv.Uniform{Max: 0.1}.CDF)
	// Renewal theory gives 2 × 6 + 2/3 draws to pass the sum.
	if mean := float64(count) / 5000; math.Abs(mean-12.667) > 0.12 {
		t.Errorf("%v tasks on average", mean)
	}
}

func TestPeriods(t *testing.T) {
	const ms = Millisecond
	for name, c := range map[string]struct {
		Periods
		chances map[Time]float64
	}{
		"uniform": {Periods{Min: 9 * ms, Max: 21 * ms, Step: 5 * ms},
			map[Time]float64{10 * ms: 1. / 3, 15 * ms: 1. / 3, 20 * ms: 1. / 3}},
		"log-uniform": {Periods{Min: ms, Max: 3 * ms, Step: ms, LogUniform: true},
			map[Time]float64{ms: 0.5, 2 * ms: 0.29248, 3 * ms: 0.20752}},
		"menu": {Periods{Menu: []Time{ms, 50 * ms, ms, 7}}, map[Time]float64{ms: 0.5, 50 * ms: 0.25, 7: 0.25}},
	} {
		counts := map[Time]float64{}
		for _, task := range (&Generator{Tasks: MaxTasks, TotalUtilization: 1, Periods: c.Periods}).Generate(nil, 3) {
			counts[task.Period] += 1. / MaxTasks
		}
		for period, share := range counts {
			if c.chances[period] == 0 || math.Abs(share-c.chances[period]) > 0.02 { // four standard deviations
				t.Errorf("%s: %v of the periods are %v ms", name, share, period.Ms())
			}
		}
	}
}

func TestWork(t *testing.T) {
	normal := func(mean, reach float64) func(float64) float64 {
		n := distuv.Normal{Mu: mean, Sigma: reach / 3}
		return func(x float64) float64 {
			return (n.CDF(x) - n.CDF(mean-reach)) / (n.CDF(mean+reach) - n.CDF(mean-reach))
		}
	}
	for name, c := range map[string]struct {
		Execution
		task           Task
		low, mean, top float64
		cdf            func(float64) float64
	}{
		"uniform":      {Execution{Uniform, 0.3}, Task{WCETMs: 10}, 0, 3, 6, distuv.Uniform{Max: 6}.CDF},
		"uniform high": {Execution{Uniform, 0.8}, Task{WCETMs: 10}, 6, 8, 10, distuv.Uniform{Min: 6, Max: 10}.CDF},
		"bcet": {
			Execution{Uniform, 0.5}, Task{WCETMs: 10, BCETMs: 4}, 4, 7, 10, distuv.Uniform{Min: 4, Max: 10}.CDF,
		},
		"acet": {Execution{Uniform, 0.9}, Task{WCETMs: 10, BCETMs: 1, ACETMs: 3}, 1, 3, 5,
			distuv.Uniform{Min: 1, Max: 5}.CDF},
		"normal":       {Execution{Normal, 0.6}, Task{WCETMs: 10}, 2, 6, 10, normal(6, 4)},
		"fixed":        {Execution{Fixed, 0.25}, Task{WCETMs: 10}, 2.5, 2.5, 2.5, nil},
		"bimodal":      {Execution{Bimodal, 0.4}, Task{WCETMs: 10}, 2, 4, 10, nil},
		"bimodal wcet": {Execution{Bimodal, 1}, Task{WCETMs: 10}, 10, 10, 10, nil},
	} {
		draws, work, later := c.Draws(&c.task, 2, 7), make([]float64, 20000), make([]float64, 5)
		draws.Fill(work, 0)
		if draws.Fill(later, 100); !slices.Equal(later, work[100:105]) {
			t.Errorf("%s: a job's work depends on where the drawing began", name)
		}
		mean := 0.0
		for _, w := range work {
			if mean += w / float64(len(work)); w <= 0 || w < c.low || w > c.top ||
				c.cdf == nil && w != c.low && w != c.top {
				t.Fatalf("%s: drew %v", name, w)
			}
		}
		if math.Abs(mean-c.mean) > 0.1 {
			t.Errorf("%s: mean %v, want %v", name, mean, c.mean)
		}
		if c.cdf != nil {
			checkDistribution(t, name, work, c.cdf)
		}
	}
}
