package engine

import "rislab/model"

// PathsOf returns the strongest pair of a BS path and a user path that lands on an
// entry of a simulated channel, or −1 twice. Their directions at the surface add up.
func (f *Frame) PathsOf(at Entry) (bsPath, userPath int) {
	c, best := f.Instance.Channel, 0.0
	bsPath, userPath = -1, -1
	for l, b := range c.BSPaths {
		for j, u := range c.UserPaths[at.K] {
			sum := model.Direction{Row: b.AtRIS.Row + u.AtRIS.Row, Col: b.AtRIS.Col + u.AtRIS.Col}
			if power := model.Power(b.Gain * u.Gain); c.Geometry.BS.Nearest(b.AtBS) == at.M && c.Geometry.RIS.Nearest(sum) == at.N && power > best {
				bsPath, userPath, best = l, j, power
			}
		}
	}
	return bsPath, userPath
}
