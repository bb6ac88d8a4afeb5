package scenario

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
	// This is the least that any use takes. Each algorithm's own need is checked when it is chosen.
	return s.CheckMemory(Workload{})
}
