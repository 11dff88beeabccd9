package decimal

// Parse reads a number such as 12, -0.5, .5, 5. or 6.25e-05. It reports false
// for anything else, including spaces, separators, hexadecimal, NaN and Inf.
// It does not allocate.
func Parse[T string | []byte](text T) (Number, bool) {
	text, negative := cutSign(text)
	var (
		digits        uint64
		exponent, i   int
		seen, decimal bool
		rest          tail
		dropped       int
	)
	for ; i < len(text); i++ {
		digit := text[i] - '0'
		if digit > 9 {
			if text[i] != '.' || decimal {
				break
			}
			decimal = true
			continue
		}
		seen = true
		if decimal {
			exponent--
		}
		if digits < 1e18 {
			digits = digits*10 + uint64(digit)
			continue
		}
		rest = rest.extend(digit, dropped == 0)
		dropped++
	}
	if !seen {
		return Number{}, false
	}
	if i < len(text) {
		written, ok := parseExponent(text[i:])
		if !ok {
			return Number{}, false
		}
		exponent += written
	}
	return normalize(digits, exponent+dropped, negative, rest), true
}

func (t tail) extend(digit byte, first bool) tail {
	switch {
	case first && digit >= 5:
		return halfOrMore
	case digit > 0:
		return max(t, belowHalf)
	}
	return t
}

func cutSign[T string | []byte](text T) (rest T, negative bool) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

func parseExponent[T string | []byte](text T) (int, bool) {
	if text[0] != 'e' && text[0] != 'E' {
		return 0, false
	}
	text, negative := cutSign(text[1:])
	exponent := 0
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		exponent = min(exponent*10+int(digit), maxExponent)
	}
	if negative {
		exponent = -exponent
	}
	return exponent, len(text) > 0
}
