package cell

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestFullReadsBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		v := random.NormFloat64() * math.Pow10(random.IntN(60)-30)
		if back, err := strconv.ParseFloat(Full(v), 64); err != nil || back != v {
			t.Fatalf("%v became %s", v, Full(v))
		}
	}
}

func TestText(t *testing.T) {
	for _, c := range [][2]string{
		{Full(math.Copysign(0, -1)), "0"},
		{Full(3e15), "3000000000000000"},
		{Short(0.99999999, 3), "1"},
		{Short(1500, 2), "1500"},
		{Short(1.5e-200, 6), "1.5e-200"},
		{Percent(-0.0004), "0.0%"},
		{Percent(0.0996), "+10%"},
		{Percent(-20), "-2000%"},
		{Percent(53), "×54"},
		{Percent(3e40), "×3e40"},
		{Count(1024, "class"), "1,024 classes"},
		{Visible("é\x1b[1m\n\u202e\xff"), `é\x1b[1m\n\u202e` + "\uFFFD"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
