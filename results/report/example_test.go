package report_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"os"

	"github.com/losslab/losslab/results/report"
)

func ExampleReport_Write() {
	figure := report.Figure{
		ID: "erlang", Title: "Blocking at load 1",
		Panels: []report.Panel{{
			X: report.Axis{Label: "servers"},
			Y: report.Axis{Label: "blocking", Log: true},
			Series: []report.Series{{
				Name: "Erlang B", Style: report.Exact,
				Points: []report.Point{{X: 1, Y: 0.5}, {X: 2, Y: 0.2}, {X: 3, Y: 0.0625}},
			}},
			Annotations: []report.Annotation{{Shape: report.HorizontalLine, Y: 0.1, Label: "target"}},
		}},
	}
	page := report.Report{
		Title: "Trunks",
		Claims: []report.Claim{{
			ID: "enough", Statement: "Three servers meet the target.",
			Published: "3", Computed: "3", Status: report.Reproduced, Evidence: figure.ID,
		}},
		Sections: []report.Section{{Title: "One class", Figures: []report.Figure{figure}}},
	}

	dir, err := os.MkdirTemp("", "report")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(page.Write(context.Background(), dir))
	fmt.Println(fs.Glob(os.DirFS(dir), "figures/*"))
	if err := os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <nil>
	// [figures/erlang.csv figures/erlang.pdf figures/erlang.png figures/erlang.svg] <nil>
}
