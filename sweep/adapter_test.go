package sweep

import (
	"reflect"
	"testing"
)

// fill gives every field of a struct a value that is not zero.
func fill(v reflect.Value) {
	for _, field := range v.Fields() {
		switch field.Kind() {
		case reflect.String:
			field.SetString("x")
		case reflect.Bool:
			field.SetBool(true)
		case reflect.Slice:
			field.Set(reflect.MakeSlice(field.Type(), 1, 1))
		case reflect.Map:
			field.Set(reflect.MakeMap(field.Type()))
		case reflect.Func:
			field.Set(reflect.MakeFunc(field.Type(), nil))
		default:
			field.Set(reflect.ValueOf(1).Convert(field.Type()))
		}
	}
}

type declared struct {
	toy
	Description
}

func (d declared) Describe() Description { return d.Description }

func TestAdapterDropsNoField(t *testing.T) {
	var d Description
	fill(reflect.ValueOf(&d).Elem())
	fill(reflect.ValueOf(&d.Params[0]).Elem())
	fill(reflect.ValueOf(&d.Metrics[0]).Elem())
	got := adapt(declared{Description: d}).Describe()
	for _, pair := range [][2]any{{d, got}, {d.Params[0], got.Params[0]}, {d.Metrics[0], got.Metrics[0]}} {
		for field := range reflect.TypeOf(pair[0]).Fields() {
			if field.Name == "Starter" || field.Name == "LoadWith" {
				continue // for the command alone, and carried as Load
			}
			if carried := reflect.ValueOf(pair[1]).FieldByName(field.Name); !carried.IsValid() || carried.IsZero() {
				t.Errorf("%T.%s does not reach the stages", pair[0], field.Name)
			}
		}
	}
}
