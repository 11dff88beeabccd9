// Package textfile decodes text as people save it, into UTF-8 with "\n" line
// ends and no byte-order mark.
//
// It knows UTF-8, and UTF-16 and UTF-32 in either byte order, each with or
// without a mark. Bytes that are not UTF-8 are read as Windows-1252, which
// covers Latin-1. No file says which code page it is in, so letters from other
// code pages come out as different letters; digits and punctuation are safe.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// ErrBinary is the error for a file that is not text in any known encoding.
var ErrBinary = errors.New("this is not a text file")

// headSize is how much of a file decides its encoding.
const headSize = 1024

// Decode returns the text in data. Its only error is [ErrBinary].
func Decode(data []byte) ([]byte, error) {
	text, err := NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}

// Reader reads the text of a file.
type Reader struct {
	io.Reader
	cleaner cleaner
}

// Guessed reports whether any byte so far had to be taken for Windows-1252.
func (r *Reader) Guessed() bool { return r.cleaner.guessed }

// NewReader returns a reader of the text in r. It fails with [ErrBinary], or
// with the error of reading the start of r.
func NewReader(r io.Reader) (*Reader, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	r = buffered
	if wide := wideEncoding(head); wide != nil {
		r = transform.NewReader(r, wide.NewDecoder())
	} else if isBinary(head) {
		return nil, ErrBinary
	}
	text := &Reader{}
	text.Reader = transform.NewReader(r, &text.cleaner)
	return text, nil
}

// isBinary tells binary data from text, whose fields may be padded with zeros.
func isBinary(head []byte) bool {
	isControl := func(c byte) bool { return c > 0 && c < '\t' }
	return bytes.IndexByte(head, 0) >= 0 && (!bytes.ContainsAny(head, "\r\n") || slices.ContainsFunc(head, isControl))
}

// wideEncodings lists UTF-32 first, as its mark begins with that of UTF-16.
var wideEncodings = []struct {
	mark string
	// low is where a code unit has its least significant byte.
	low      int
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// wideEncoding returns the UTF-16 or UTF-32 encoding of head, or nil.
func wideEncoding(head []byte) encoding.Encoding {
	for _, wide := range wideEncodings {
		if bytes.HasPrefix(head, []byte(wide.mark)) {
			return wide.encoding
		}
	}
	// Without a mark, ASCII characters give the encoding away by their zeros.
	var best encoding.Encoding
	bestShare := 0.1
	for _, wide := range wideEncodings {
		if share := asciiShare(head, len(wide.mark), wide.low); share > bestShare {
			best, bestShare = wide.encoding, share
		}
	}
	return best
}

// asciiShare is the share of head's code units that are ASCII text. It is 0 if
// any is a control character that text does not have.
func asciiShare(head []byte, width, low int) float64 {
	ascii, units := 0, len(head)/width
	for i := range units {
		unit := head[i*width : (i+1)*width]
		switch c, zeros := unit[low], bytes.Count(unit, []byte{0}); {
		case zeros == width:
			return 0
		case zeros < width-1 || c == 0 || c > '~':
		case c >= ' ' || c == '\t' || c == '\n' || c == '\r':
			ascii++
		default:
			return 0
		}
	}
	return float64(ascii) / float64(max(units, 1))
}
