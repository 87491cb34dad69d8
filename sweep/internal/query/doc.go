// Package query answers questions about a results folder. It needs no model, and changes nothing.
//
// [Open] checks the folder's parts and counts its runs, which gives the [Status]. Each other question has its own
// file:
//
//	Which points or runs are meant?      Results.Where        where*.go
//	What are the runs?                   Results.Runs         export.go
//	... and what have they cost?         RunsWithCosts        export_costs.go
//	Where are a run's kept files?        Results.KeptFiles    files.go
//	Which runs failed, and why?          Results.Failures     failures*.go
//	Are the other files intact?          Results.CheckFiles   audit.go
//	What is the mean at each point?      Summarizer           summary.go
//	... and over several points?         Results.PoolOver     summary_over.go
//	... with weights?                    Pooling.Weigh        summary_weight.go
//	What are the percentiles?            PercentileFinder     summary_percentiles.go
//	How did the threshold searches end?  DescribeSearches     thresholds.go
//	Which value is the best?             FindBest             best*.go
//	Which runs are the worst?            FindWorst            worst.go
//	Which parameters matter?             FindEffects          effects*.go
//	How do two folders differ?           CompareRuns          compare*.go
//
// Those that read runs go through the table of points a batch at a time, so they can handle a folder that does not
// fit in memory. Their answers do not depend on the order in which the runs are stored.
package query
