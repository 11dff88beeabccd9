package textfile

import (
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

const byteOrderMark = '\uFEFF'

// cleaner is the transformer that mends line ends and stray bytes. It drops
// byte-order marks wherever they are, as files get joined end to end.
type cleaner struct{ afterCR, guessed bool }

func (c *cleaner) Reset() { *c = cleaner{} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if c.afterCR && src[read] == '\n' {
			read++
		}
		c.afterCR = false
		rest := src[read:]
		if n := plainPrefix(rest[:min(len(rest), len(dst)-written)]); n > 0 || len(rest) == 0 {
			written += copy(dst[written:], rest[:n])
			read += n
			continue
		}
		if !atEOF && !utf8.FullRune(rest) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(rest)
		read += size
		switch {
		case r == byteOrderMark:
			continue
		case r == '\r':
			r, c.afterCR = '\n', true
		case r == utf8.RuneError && size == 1:
			r, c.guessed = charmap.Windows1252.DecodeByte(rest[0]), true
		}
		written += utf8.EncodeRune(dst[written:], r)
	}
	return written, read, nil
}

// plainPrefix is the length of the leading run of ASCII without a CR. Traces
// are almost all such runs, so it tests eight bytes at a time.
func plainPrefix(text []byte) int {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	n := 0
	for ; n+8 <= len(text); n += 8 {
		word := binary.LittleEndian.Uint64(text[n:])
		// A CR becomes 0, and subtracting 1 then sets its high bit.
		if (word|((word^'\r'*ones)-ones))&highBits != 0 {
			break
		}
	}
	for n < len(text) && text[n] < utf8.RuneSelf && text[n] != '\r' {
		n++
	}
	return n
}
