package arrayfile

import "math"

// octaveSpan is the range base:step:limit.
type octaveSpan struct {
	base, limit, step float64
	count             int
}

func (s *octaveScanner) span() (octaveSpan, error) {
	if _, isComment, err := s.line(); err != nil {
		return octaveSpan{}, err
	} else if !isComment {
		return octaveSpan{}, corrupt("a range lacks its heading")
	}
	var r octaveSpan
	for _, field := range []*float64{&r.base, &r.limit, &r.step} {
		var err error
		if *field, _, err = s.number(&octaveHeader{}); err != nil {
			return octaveSpan{}, err
		}
	}
	count := r.length()
	if math.IsNaN(count) {
		r.base, count = math.NaN(), 1
	}
	r.count = int(min(max(count, 0), math.MaxInt32))
	return r, nil
}

// length counts a last value that misses the limit only by rounding, as in
// 0:0.1:0.3.
func (r octaveSpan) length() float64 {
	const tolerance = 3 * 0x1p-52
	if r.step == 0 { // a constant row, whose length is stored as the limit
		return r.limit
	}
	steps := (r.limit - r.base) / r.step
	if steps < 0 {
		return 0
	}
	count := math.Floor((steps + 1) * (1 + tolerance))
	reachesLimit := func(i float64) bool { return math.Abs(r.at(i)-r.limit) < tolerance*math.Abs(r.limit) }
	if !reachesLimit(count-1) && reachesLimit(count) {
		count++
	}
	return count
}

// at rounds the product, so that no machine fuses it with the sum.
func (r octaveSpan) at(i float64) float64 {
	if i == 0 {
		return r.base
	}
	return r.base + float64(i*r.step)
}

func (r octaveSpan) values() []float64 {
	values := make([]float64, r.count)
	for i := range values {
		values[i] = r.at(float64(i))
		if (values[i]-r.limit)*r.step > 0 {
			values[i] = r.limit
		}
	}
	return values
}
