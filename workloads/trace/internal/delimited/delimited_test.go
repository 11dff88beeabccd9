package delimited

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"testing"
)

// FuzzRows holds the reader to encoding/csv, on the text that that accepts.
func FuzzRows(f *testing.F) {
	for _, seed := range []string{"a,b\n\n1, 2 \n,,\n", "\"a,\"\"b\"\"\",\"c\nd\"\nx", "\"open\n", "\"a\"b,c"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var got [][]string
		r := NewReader(strings.NewReader(text))
		fields, err := r.Next()
		for ; err == nil; fields, err = r.Next() {
			var row []string
			for _, field := range fields {
				row = append(row, string(field))
			}
			got = append(got, row)
		}
		standard := csv.NewReader(strings.NewReader(text))
		standard.FieldsPerRecord = -1
		rows, malformed := standard.ReadAll()
		if malformed != nil || strings.Contains(text, "\r") {
			return
		}
		if !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
		for _, row := range rows {
			for i, field := range row {
				row[i] = string(trim([]byte(field)))
			}
			if strings.Join(row, "") == "" {
				continue
			}
			if len(got) == 0 || strings.Join(got[0], "\r") != strings.Join(row, "\r") {
				t.Fatalf("got %q, want %q next", got, row)
			}
			got = got[1:]
		}
		if len(got) > 0 {
			t.Fatalf("got the further rows %q", got)
		}
	})
}
