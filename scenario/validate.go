package scenario

import (
	"math"
	"runtime/debug"

	"github.com/pbnjay/memory"
)

// validate checks what no single value shows.
func (s *Scenario) validate() error {
	d := s.Dims()
	if size := s.geometry.BS.Size(); size != 0 && size != d.M {
		return refuse("bs", "bs = %s has %d antennas, but the data has M = %d", s.geometry.BS, size, d.M)
	}
	if size := s.geometry.RIS.Size(); size != 0 && size != d.N {
		return refuse("ris", "ris = %s has %d elements, but the data has N = %d", s.geometry.RIS, size, d.N)
	}
	for _, p := range parameters {
		if c, ok := p.kind.(count); ok && c.limit != nil {
			if hi, _ := c.limit(s); *c.field(s) > hi {
				return refuse(p.Key, "%s = %d is not allowed: it must be %s", p.Key, *c.field(s), p.Range(*s))
			}
		}
	}
	if err := s.checkData(); err != nil {
		return err
	}
	if need, have := s.Memory(), memoryLimit(); need > have {
		return refuse("", "M=%d N=%d K=%d Q=%d needs about %.1f GiB of memory, and the limit is %.1f GiB: lower bs, ris, users or pilots, or raise GOMEMLIMIT",
			d.M, d.N, d.K, d.Q, float64(need)/(1<<30), float64(have)/(1<<30))
	}
	return nil
}

// Memory returns an estimate of the bytes that browsing the scenario takes: a
// few states for each of two estimators, their matrices, and the collector's slack.
func (s Scenario) Memory() int64 {
	d := s.Dims()
	blocks, n, q := int64(d.K*d.M), int64(d.N), int64(d.Q)
	return 1000*blocks*n + 200*blocks*q + 400*q*n + 200*n*n
}

// memoryLimit returns GOMEMLIMIT if it is set, and else half of the machine's
// memory, up to 4 GiB.
func memoryLimit() int64 {
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return limit
	}
	if total := memory.TotalMemory(); total > 0 {
		return int64(min(total/2, 4<<30))
	}
	return 4 << 30
}
