package method

// Requirement is something that an estimator needs and not every problem has.
type Requirement struct {
	What string           // it follows "needs": "the surface's shape"
	Cure string           // how a user supplies it
	Met  func(Input) bool // it must be quick
}

// The requirements of the built-in estimators.
var (
	TrueChannel = Requirement{"the true channel", "the data has no H", func(in Input) bool { return in.Truth != nil }}
	TruePaths   = Requirement{"the true paths", "only a generated channel has them", func(in Input) bool { return in.Channel != nil }}

	SurfaceShape = Requirement{"the surface's shape", "the data has no ris, so give it, as in --set ris=16x8", func(in Input) bool {
		return in.Problem.RIS.Size() == in.Problem.Dims().N
	}}
	BothShapes = Requirement{"the shapes of both arrays", "the data lacks bs or ris, so give them, as in --set bs=8x8 --set ris=16x8", func(in Input) bool {
		return SurfaceShape.Met(in) && in.Problem.BS.Size() == in.Problem.Dims().M
	}}
	PathCounts = Requirement{"the numbers of paths", "set bs_paths, ue_paths and common_paths", func(in Input) bool {
		d, l := in.Problem.Dims(), in.Paths
		return l.BS >= 1 && l.BS <= d.M && l.User >= 1 && l.User <= d.N
	}}
	OwnEstimate = Requirement{"your own estimate in the data file", "store it beside Y and Theta as H_hat or H_steps, or name it with --read H_hat=NAME", func(in Input) bool {
		return in.Estimate != nil || in.Recording != nil
	}}
)

// Unmet returns the first of an estimator's requirements that the input does not meet, or nil.
func Unmet(d Definition, in Input) *Requirement {
	if d.Oracle && !TrueChannel.Met(in) {
		return &TrueChannel
	}
	for i, r := range d.Requires {
		if !r.Met(in) {
			return &d.Requires[i]
		}
	}
	return nil
}
