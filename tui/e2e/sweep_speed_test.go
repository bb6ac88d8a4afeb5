//go:build unix

package e2e

import (
	"fmt"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// BenchmarkTenTimesTheSweep runs a sweep into a new folder, resumes it and draws its figure, and then does so with ten
// times the points or the trials. It reports the ratios of their times and of their peak memory, and the larger one's own.
func BenchmarkTenTimesTheSweep(b *testing.B) {
	type size struct{ points, trials int }
	for _, sizes := range [][2]size{{{101, 2}, {1001, 2}}, {{1000, 2}, {10_000, 2}}, {{10, 1000}, {10, 10_000}}} {
		b.Run(fmt.Sprintf("points=%d,trials=%d", sizes[1].points, sizes[1].trials), func(b *testing.B) {
			var seconds, memory [2]float64
			for b.Loop() {
				for i, s := range sizes {
					folder := b.TempDir()
					vary := fmt.Sprintf("snr_db=0:0.005:%.3f", 0.005*float64(s.points-1))
					sweep := []string{"sweep", "--algo", "ls", "--vary", vary, "--trials", strconv.Itoa(s.trials), "--out", folder}
					for _, args := range [][]string{sweep, sweep, {"plot", folder}} {
						cmd, began := exec.Command(binary, args...), time.Now()
						if err := cmd.Run(); err != nil {
							b.Fatal(args, err)
						}
						seconds[i] += time.Since(began).Seconds()
						memory[i] = max(memory[i], float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss))
					}
				}
			}
			b.ReportMetric(seconds[1]/seconds[0], "time-ratio")
			b.ReportMetric(memory[1]/memory[0], "memory-ratio")
			b.ReportMetric(seconds[1]/float64(b.N), "seconds")
			b.ReportMetric(memory[1], "maxrss")
		})
	}
}
