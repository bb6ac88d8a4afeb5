package timeline

import (
	"testing"
	"time"

	"rislab/algos"
	"rislab/model"
)

// BenchmarkDiagnostics gives the cost of a run's records over that of SM-SBL's steps, on one core.
func BenchmarkDiagnostics(b *testing.B) {
	g := model.Geometry{BS: model.Shape{Rows: 8, Cols: 8}, RIS: model.Shape{Rows: 16, Cols: 8}, Users: 4, Paths: model.PathCounts{BS: 20, User: 40, Common: 10}}
	h := must(g.Draw(1)).H
	e := must(algos.New(ctx, "sm-sbl", algos.Input{Problem: model.Observe(h, g.RIS, 100, 0.1, 1), Rules: algos.Tuned()}))
	one := algos.WithCores(ctx, 1)
	var stepping, measuring time.Duration
	for b.Loop() {
		line := must(New(one, e, Truth{h, model.TrueSupport(h)}, 1<<30))
		for step := 1; !line.Ended(); step++ {
			began := time.Now()
			must(line.replay(one, step))
			middle := time.Now()
			must(line.Reach(one, step))
			stepping, measuring = stepping+middle.Sub(began), measuring+time.Since(middle)
		}
	}
	b.ReportMetric(float64(measuring)/float64(stepping), "x-step")
}
