package process

import (
	"strings"
	"testing"
)

func TestOneThreadUnlessTheUserSaysOtherwise(t *testing.T) {
	shown := []string{"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"}
	for _, c := range []struct{ inherited, command, want string }{
		{"", "model", "1,1,1,1"},
		{"OMP_NUM_THREADS=", "model", "1,1,1,1"},
		{"MKL_NUM_THREADS=8", "model", "1,1,8,1"},
		{"OMP_NUM_THREADS=4", "model", "4,,,1"},
		{"GOTO_NUM_THREADS=4", "model", "1,,1,1"},
		{"", "env OMP_NUM_THREADS=4 model", ",,,1"},
	} {
		values := map[string]string{}
		for _, entry := range Environment(strings.Fields(c.inherited), strings.Fields(c.command), 0) {
			name, value, _ := strings.Cut(entry, "=")
			values[name] = value
		}
		var got []string
		for _, name := range shown {
			got = append(got, values[name])
		}
		if strings.Join(got, ",") != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
