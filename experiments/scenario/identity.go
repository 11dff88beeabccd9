package scenario

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/losslab/losslab/experiments/scenario/internal/form"
	"github.com/losslab/losslab/experiments/scenario/internal/tree"
)

// PointKey is a hash of all that decides the results of point i. It is blind to
// the name, run.replications, and how the file was written. It covers the names
// of a trace's files, but not their contents. An invalid point has the zero key.
func (f *File) PointKey(i int) [sha256.Size]byte {
	point, err := f.point(i)
	if err != nil {
		return [sha256.Size]byte{}
	}
	return point.key()
}

func (s *Scenario) key() [sha256.Size]byte {
	point := *s
	point.Name, point.Run.Replications = "", 0
	// Once the policy has resolved the servers, it no longer matters who counted them.
	point.Groups = slices.Clone(s.Groups)
	for i := range point.Groups {
		point.Groups[i].CountOmitted = false
	}
	return sha256.Sum256(appendValue(nil, reflect.ValueOf(&point).Elem()))
}

// appendValue spells out a value. It leaves out zero fields, so that a key
// stays as it is when the format gains a setting.
func appendValue(text []byte, v reflect.Value) []byte {
	switch {
	case v.CanInt():
		return strconv.AppendInt(text, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(text, v.Uint(), 10)
	case v.CanFloat():
		return strconv.AppendFloat(text, v.Float(), 'x', -1, 64)
	}
	switch v.Kind() {
	case reflect.Bool:
		return strconv.AppendBool(text, v.Bool())
	case reflect.String:
		return strconv.AppendQuote(text, v.String())
	case reflect.Pointer:
		return appendValue(text, v.Elem())
	case reflect.Interface:
		return appendPolicy(text, v)
	case reflect.Slice:
		text = append(text, '[')
		for _, i := range itemOrder(v) {
			text = append(appendValue(text, v.Index(i)), ',')
		}
		return append(text, ']')
	case reflect.Struct:
		text = append(text, '{')
		for i := range v.NumField() {
			if field := v.Field(i); !field.IsZero() {
				if described := v.Type().Field(i); described.IsExported() || described.Anonymous {
					text = append(appendValue(append(append(text, described.Name...), ':'), field), ',')
				}
			}
		}
		return append(text, '}')
	}
	return text
}

// appendPolicy spells out a policy by its name and its tagged fields.
func appendPolicy(text []byte, v reflect.Value) []byte {
	policy, ok := reflect.TypeAssert[Policy](v)
	if !ok {
		return text
	}
	text = strconv.AppendQuote(text, policy.Name())
	if settings := reflect.Indirect(v.Elem()); settings.Kind() == reflect.Struct {
		for _, field := range reflect.VisibleFields(settings.Type()) {
			if key := field.Tag.Get("key"); key != "" && !settings.FieldByIndex(field.Index).IsZero() {
				text = append(appendValue(append(append(text, key...), ':'), settings.FieldByIndex(field.Index)), ',')
			}
		}
	}
	return text
}

// itemOrder lists the places of a slice, sorted by key if it stands for a map.
func itemOrder(v reflect.Value) []int {
	order := make([]int, v.Len())
	for i := range order {
		order[i] = i
	}
	if t := v.Type(); t == reflect.TypeFor[ClassCounts]() || t == reflect.TypeFor[ByResource]() {
		slices.SortFunc(order, func(i, j int) int {
			return strings.Compare(v.Index(i).Field(0).String(), v.Index(j).Field(0).String())
		})
	}
	return order
}

// SameStudy returns nil if f differs from old only in what is swept and in
// run.replications. Otherwise the error is an [*Error] at the first other key
// that differs. A scenario that has no name of its own matches any name.
func (f *File) SameStudy(old *File) error {
	// Every key that either one sweeps gets the same value in both.
	axes := inOrder(slices.Concat(f.swept, old.swept))
	here, there := f.overlaid(axes), old.overlaid(axes)
	if !f.named {
		there = there.With("name", here.Get("name"))
	}
	ours, problem := f.decodeStudy(here)
	theirs, oldProblem := old.decodeStudy(there)
	var key string
	switch {
	case problem != nil || oldProblem != nil:
		key = differingKey(f.format.root, here, there, func(string) bool { return true })
	case ours == theirs:
		return nil
	default:
		// A key that is only written another way, or spells out its default, is not the cause.
		matters := func(key string) bool {
			place, _ := form.Find(f.format.root, there, key) // differingKey has followed it
			edited, err := form.Set(f.format.root, here, key, place.Node)
			if err != nil {
				return true
			}
			study, problem := f.decodeStudy(edited)
			return problem != nil || study != ours
		}
		key = differingKey(f.format.root, here, there, matters)
	}
	if key == "" && problem != nil && oldProblem != nil {
		return nil
	}
	difference := keyErrorf(key, "differs from before")
	if is, was := f.format.show(here, key), f.format.show(there, key); is == tree.Shorten(is) && was == tree.Shorten(was) {
		difference = keyErrorf(key, "is %s here, but was %s", is, was)
	}
	return inFile(f.path, f.format.locate(here, difference))
}

// overlaid returns the base with the first value of each axis that it has room for.
func (f *File) overlaid(axes []*axis) *tree.Node {
	root := f.base
	for _, a := range axes {
		if edited, err := form.Set(f.format.root, root, a.key.Text, firstValue(a)); err == nil {
			root = edited
		}
	}
	root, _ = form.Set(f.format.root, root, "run.replications", tree.NewScalar("1", tree.Position{})) // a key of the format
	return root
}

// decodeStudy returns a text that is the same for two trees that mean the same.
func (f *File) decodeStudy(root *tree.Node) (string, *tree.Error) {
	root, problem := f.format.apply(root, inOrder(f.varied), firstValue)
	if problem != nil {
		return "", problem
	}
	doc, problem := f.format.decode(root)
	if problem != nil {
		return "", problem
	}
	point, err := doc.build()
	if err != nil {
		return "", f.format.locate(root, err)
	}
	study := fmt.Sprintf("%q %x", doc.Name, point.key())
	if search := root.Get("optimize"); search != nil {
		study += identity(search)
	}
	return study, nil
}

// differingKey returns the first dotted key at which two trees differ in a way that matters.
func differingKey(root form.Form, a, b *tree.Node, matters func(key string) bool) string {
	first := ""
	for key := range form.Differences(root, a, b, identity) {
		if matters(key) {
			return key
		}
		if first == "" {
			first = key
		}
	}
	return first
}

// show returns the value of a key for a message.
func (f *format) show(root *tree.Node, key string) string {
	place, err := form.Find(f.root, root, key)
	if err != nil || place.Node == nil {
		return "not given"
	}
	return tree.Line(place.Node)
}
