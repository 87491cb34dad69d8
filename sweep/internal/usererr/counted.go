package usererr

import "fmt"

// Counted returns a number with its noun, as in "1 run" and "2 runs".
func Counted[N int | int64](count N, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
