package path

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/coupled"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
)

// mostPaths bounds the paths of a link whose far end has m elements, and so the memory. Scatter takes
// up any more. With one element there, half as many paths as measurements already have as many unknowns.
func mostPaths(n, m int) int {
	if m == 1 {
		return min(max(n/2, 1), 128)
	}
	return min(n, 2*m, 96)
}

// problemMemory returns what a problem holds, and what newProblem needs besides.
func problemMemory(s footprint.Size) (held, work int64) {
	held = s.Gram() + int64(s.K)*(cmat.Bytes(s.N, s.M)+128) + int64(32*s.M) + 6*transformsMemory(s)
	return held, 4*cmat.Bytes(s.Q, s.N) + int64(32*s.K*s.M) + s.Tasks(s.K, 3*cmat.Bytes(s.Q, s.M)+8*cmat.Bytes(s.M, s.Q))
}

func transformsMemory(s footprint.Size) int64 {
	n, m := min(2*s.N, longestDirectDFT), min(2*s.M, longestDirectDFT)
	return (cmat.Bytes(n, n/2) + cmat.Bytes(m, m/2)) / 2
}

// linkWork returns what the update of a link needs, if its far end has m elements and a path has the given unknowns.
func linkWork(n, m, unknowns int) int64 {
	paths := mostPaths(n, m)
	all := unknowns * paths
	fits := 6*cmat.Bytes(n, paths) + 3*cmat.Bytes(m, paths) + 6*cmat.Bytes(paths, paths)
	refine := 3*cmat.Bytes(all, all) + 2*cmat.Bytes(n, 3*paths) + 2*cmat.Bytes(m, 3*paths) + 3*cmat.Bytes(3*paths, 3*paths)
	search := 2*cmat.Bytes(4*m, n) + cmat.Bytes(n, 4*m) + 112*int64(n)*int64(m) + 6*cmat.Bytes(n, min(4*m, beamsAtOnce))
	return 5*cmat.Bytes(n, n) + 4*cmat.Bytes(n, m) + fits + max(refine, search)
}

func userWork(n int) int64 { return linkWork(n, 1, 4) }

// alignmentWork returns what an aligned start needs: every beam's part of the data, and the search for one more beam or for one ω.
func alignmentWork(s footprint.Size) int64 {
	beams := max(mostPaths(s.N, s.M), min(s.M/2, mostBeams))
	return int64(beams+8)*cmat.Bytes(s.K, s.N) + 4*cmat.Bytes(s.N, s.K) + linkWork(s.N, s.M, 6)
}

// roomForUsers returns a context with no more cores than there is room for users' updates.
func (p *problem) roomForUsers(ctx context.Context) context.Context {
	return footprint.Limit(ctx, userWork(p.N))
}

// pathSBLMemory takes the larger of its own iteration and one of SM-SBL. The first start, the
// best so far and the one that is handed over from are held throughout.
func pathSBLMemory(s footprint.Size) footprint.Need {
	held, setUp := problemMemory(s)
	paths := mostPaths(s.N, s.M)
	bs := s.Gram() + cmat.Bytes(s.N, s.M) + int64(48*paths)
	users := 2*s.Gram() + cmat.Bytes(s.N, s.M) + int64(s.K)*(cmat.Bytes(s.N, 1)+int64(48*mostPaths(s.N, 1)+256))
	groups, fallback := min(s.K, userGroups), coupled.SMSBLMemory(s)
	trial := 2 * (users + bs)
	system, systemSetUp := linear.SystemMemory(s)
	// A fold has copies of the data, two systems, a problem, and two iterations of each estimator.
	fold := 2*cmat.Bytes(s.Q, s.N+s.Blocks()) + 2*system + systemSetUp + held + s.Mean() + trial + 2*fallback.Iteration
	return footprint.Need{
		Held:      held + 2*(users+bs) + s.Mean() + fallback.Held,
		Iteration: max(int64(len(phases))*s.Mean()+users+3*bs, fallback.Iteration),
		Work: fold + max(setUp, fallback.Work, alignmentWork(s), trial+max(
			int64(groups+1)*s.Gram()+s.Tasks(groups, userWork(s.N)), linkWork(s.N, s.M, 6), s.Tasks(s.K, 5*cmat.Bytes(s.N, s.M)+cmat.Bytes(s.M, s.N)))),
	}
}

// oracleMemory allows for the most paths that a generated channel can have. It is counted as
// held, since work is taken to stay in the pool of scratch afterwards, and none of this does.
func oracleMemory(s footprint.Size) footprint.Need {
	held, setUp := problemMemory(s)
	own, shared := 4*s.N, 6*min(s.N, s.M)
	user := cmat.Bytes(own, own+shared+1) + cmat.Bytes(3*s.N, 3*s.N+shared) + cmat.Bytes(s.N, 7*s.N+3*shared)
	bs := 3*cmat.Bytes(shared, shared+1) + cmat.Bytes(s.N+2*s.M, shared) + 2*s.Gram() + 8*cmat.Bytes(s.N, s.M) + 2*cmat.Bytes(s.M, s.N)
	return footprint.Need{Held: held + max(setUp+16*int64(s.Q)*int64(s.Blocks()), user+bs), Iteration: s.Mean(), Iterations: 1}
}
