package textfile

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252}
	for _, wide := range wideEncodings {
		encodings = append(encodings, wide.encoding)
	}
	encodings = append(encodings,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM))
	for _, want := range []string{"", "a\n", strings.Repeat("größe;5 €\n\nlong enough for a word\n", 500) + "é"} {
		for _, enc := range encodings {
			for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
				saved, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", lineEnd)))
				if err != nil {
					t.Fatal(err)
				}
				if got, err := Decode(saved); err != nil || string(got) != want {
					t.Errorf("%v with %q: got %.40q, %v", enc, lineEnd, got, err)
				}
			}
		}
	}
}

func TestBinaryIsRefused(t *testing.T) {
	for _, data := range []string{"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00", "\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00", "\x00\x00\x00\x00"} {
		if _, err := Decode([]byte(data)); !errors.Is(err, ErrBinary) {
			t.Errorf("%q: got %v", data, err)
		}
	}
}

func TestReadErrorsComeThrough(t *testing.T) {
	for _, length := range []int{10, 10 * headSize} {
		text, err := NewReader(io.MultiReader(strings.NewReader(strings.Repeat("a", length)), iotest.ErrReader(io.ErrUnexpectedEOF)))
		if err == nil {
			_, err = io.ReadAll(text)
		}
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("after %d bytes: got %v", length, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb\rc", "\xef\xbb\xbfx\xe9", "\xff\xfea\x00\r\x00\n\x00", "\x00\x00\x00a", "€\xe2\x82"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		whole, err := Decode(data)
		if err != nil {
			return
		}
		if !utf8.Valid(whole) || bytes.ContainsAny(whole, "\r\uFEFF") {
			t.Fatalf("not clean: %q", whole)
		}
		text, err := NewReader(iotest.OneByteReader(bytes.NewReader(data)))
		if err != nil {
			t.Fatal(err)
		}
		if bytewise, err := io.ReadAll(text); err != nil || !bytes.Equal(bytewise, whole) {
			t.Fatalf("byte by byte: %q, %v; at once: %q", bytewise, err, whole)
		}
	})
}
