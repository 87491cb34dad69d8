// Package expression compiles and evaluates the two kinds of expression that a spec can hold:
//
//	where: cores * utilization <= 4       a [Filter], which chooses the points of a study
//	metrics: {power: energy / time}       a [Formula], which derives a metric from each run
//
// Both have the syntax of github.com/expr-lang/expr. A filter may use the whole language, and runs on that
// library's virtual machine, once for each point. Since it may loop, its steps are counted and limited. It is also
// checked for comparisons that can never hold, which are mostly typing errors.
//
// A [RowFilter] is a filter over stored points and runs, as the flag --where gives it. It allows for nulls.
//
// A formula runs once for each stored run, so it has a faster evaluator of its own, which takes a whole column at a
// time and gives the same bits on every machine. It has no loops and a limited size, so its cost is limited too. In
// a formula null is NaN. Every operation on a null gives null, except ?? and the branch of ?: that is not taken. A
// result that is not finite becomes null.
package expression
