package dataset

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"rislab/model"
)

// reader reads one realisation from a file of arrays.
type reader struct {
	*file
	hints
	facts
	sliceCache
	named roles // the roles that names settle
}

// facts are what a file and its user say besides the arrays.
type facts struct {
	paths model.PathCounts
	// fileBS and fileRIS are the file's shapes, and bs and ris the user's, or else the file's.
	fileBS, fileRIS, bs, ris model.Shape
	known                    sizes // by the file's shapes
	counted                  sizes // by a bs or ris that is one number
	ignored                  []string
}

// readArrays reads measurements if the file has them, and else channels.
func (s *Set) readArrays(path string, bs, ris model.Shape) error {
	f, err := openFile(path)
	if err != nil {
		return err
	}
	r := &reader{file: f, hints: s.hints, facts: facts{paths: s.Paths, bs: bs, ris: ris}}
	defer func() {
		if s.origin == nil || !s.origin.onDisk {
			f.close()
		}
	}()
	v, err := r.findReading()
	if err != nil {
		return err
	}
	if v.chosen == nil {
		// No choice would get past a NaN.
		if _, err := r.content(v.open[0].layout, r.testedUsers(v.open[0].layout), true); err != nil {
			return err
		}
		return &Question{r.openChoices(v)}
	}
	l := v.chosen.layout
	if err := r.checkHints(l); err != nil {
		return err
	}
	s.Choices, s.Others = r.openChoices(v), r.otherChoices(v)
	for _, d := range v.doubts {
		s.doubts = append(s.doubts, d.why+": add "+r.choice(v, d.layout, d.angular != l.angular).Flags()+".")
	}
	s.doubts = append(s.doubts, r.fileDoubts(l)...)
	r.fromDisk = 0 // the tests are over
	pins := r.choice(v, l, true).Read
	l, direct, err := r.settleDirectLink(l)
	if err != nil {
		return err
	}
	if l.size('D') > 1 {
		s.origin = newOrigin(r, l, v.reasons, direct, pins)
	}
	return s.fill(r, l, v.reasons, direct)
}

// fileDoubts returns the warnings that need no values.
func (r *reader) fileDoubts(l layout) (doubts []string) {
	for _, role := range l.roles.arrays() {
		if doubt := l.roles[role].listDoubt(r.grids); doubt != "" {
			doubts = append(doubts, doubt)
		}
	}
	if r.domain == "angular" && l.orders["G"] != "" {
		doubts = append(doubts, "G and h_r are always read in the antenna domain, so domain=angular has no effect. If they are angular, save their cascade as H.")
	}
	return doubts
}

// findReading settles the names, and tests every layout that the sizes allow.
func (r *reader) findReading() (v verdict, err error) {
	var ownNames bool
	if r.named, ownNames, err = r.findRoles(); err != nil {
		return v, err
	}
	needed := maps.Clone(r.named)
	if r.named.complete() {
		maps.DeleteFunc(needed, func(role string, _ *variable) bool {
			return letters[role] != "" && !slices.Contains(r.named.arrays(), role) && (role != "h_d" || !r.named.measured())
		})
	}
	if err := r.decode(slices.Collect(maps.Values(needed))...); err != nil {
		return v, err
	}
	if err := r.readFacts(); err != nil {
		return v, err
	}
	candidates := []roles{r.named}
	if !r.named.complete() {
		if candidates, err = r.guessRoles(r.named); err != nil {
			return v, err
		}
	}
	var all []layout
	for _, found := range candidates {
		some, err := r.layouts(found)
		if err != nil && len(candidates) == 1 && maps.Equal(found, r.named) {
			return v, err
		}
		if all = append(all, some...); len(all) > mostLayouts {
			return v, r.unnamed()
		}
	}
	if all != nil {
		v, err = r.decide(all, ownNames)
	}
	if err == nil && v.open == nil {
		err = r.missing(r.named)
	} else if errors.Is(err, errTooManyLayouts) && len(candidates) > 1 {
		err = r.unnamed()
	}
	return v, err
}

// fact returns the values of a variable that is a number or a few, or nil if the file lacks it.
func (r *reader) fact(role string) ([]complex128, error) {
	v := r.named[role]
	if v == nil || v.isOnDisk() {
		return nil, nil
	}
	values, err := r.slice(v, nil)
	if err != nil {
		return nil, err
	}
	return values, checkValues(role, v, values)
}

// readFacts reads the numbers of paths and the arrays' shapes.
func (r *reader) readFacts() error {
	// whole returns a variable's values, if they are whole numbers from least on.
	whole := func(role string, least float64) (numbers []int, err error) {
		values, err := r.fact(role)
		for _, z := range values {
			if x := real(z); x != math.Trunc(x) || x < least || x > 1<<20 {
				return nil, fmt.Errorf("%s must hold whole numbers from %g, not %g", role, least, x)
			}
			numbers = append(numbers, int(real(z)))
		}
		return numbers, err
	}
	for i, to := range []*int{&r.paths.Common, &r.paths.BS, &r.paths.User} {
		counts, err := whole([]string{"L_R", "L_C", "L_Rk"}[i], float64(min(i, 1)))
		if err != nil {
			return err
		} else if counts != nil {
			*to = slices.Max(counts)
		}
	}
	r.known, r.counted = sizes{}, sizes{}
	for i, to := range []*model.Shape{&r.fileBS, &r.fileRIS} {
		role, letter := []string{"bs", "ris"}[i], []rune("MN")[i]
		switch sides, err := whole(role, 1); {
		case err == nil && len(sides) == 2:
			*to = model.Shape{Rows: sides[0], Cols: sides[1]}
			r.known[letter] = to.Size()
		case err == nil && len(sides) == 1:
			r.counted[letter] = sides[0]
		case r.named[role] != nil:
			r.ignored = append(r.ignored, role)
		}
	}
	if r.bs.Size() == 0 {
		r.bs = r.fileBS
	}
	if r.ris.Size() == 0 {
		r.ris = r.fileRIS
	}
	return nil
}

// linear returns the shape of an array that the file gives by its number of elements, or else the other one.
func (f facts) linear(l layout, letter rune, other model.Shape) model.Shape {
	if other.Size() == 0 && f.counted[letter] == l.size(letter) {
		return model.Shape{Rows: l.size(letter), Cols: 1}
	}
	return other
}

// shapesFor returns the shapes that are known under a layout.
func (f facts) shapesFor(l layout) (bs, ris model.Shape) {
	return f.linear(l, 'M', f.bs), f.linear(l, 'N', f.ris)
}

// checkHints refuses a hint that asks for what the reading does not have.
func (r *reader) checkHints(l layout) error {
	for _, axis := range []struct {
		letter rune
		index  int
		name   string
	}{{'D', r.draw, "realisation"}, {'S', r.subcarrier, "subcarrier"}} {
		if count := l.size(axis.letter); axis.index > count && count > 1 {
			return fmt.Errorf("there is no %s %d: the file has 1 to %d", axis.name, axis.index, count)
		} else if axis.index > count {
			role := l.roles.arrays()[0]
			return fmt.Errorf("there is no %s %d, since %s.\nIf one of these axes holds them, call it %c, as in --read %s:%s",
				axis.name, axis.index, l.summary(), axis.letter, role, strings.TrimSuffix(l.orders[role], "K")+string(axis.letter))
		}
	}
	used := l.roles.arrays()
	if l.roles.measured() && l.roles["h_d"] != nil {
		used = append(used, "h_d")
	}
	for _, name := range r.conjugate {
		if !r.refersToSteps(name) && !slices.ContainsFunc(used, func(role string) bool { return refersTo(name, role, l.roles[role]) }) {
			return fmt.Errorf("there is no %.40q to conjugate: choose among %s", name, strings.Join(used, ", "))
		}
	}
	if (r.scale != 0 || r.phases != "") && !l.roles.measured() {
		return errors.New("--read scale= or phases= changes Theta, and the file has channels alone: leave it out")
	}
	if r.phases != "" && (l.axis("Theta", 'C') >= 0 || !r.holdsRealValues(l.roles["Theta"])) {
		return fmt.Errorf("%s is complex, so it holds no phases: leave out --read phases=%s", l.roles["Theta"].name, r.phases)
	}
	return nil
}

// holdsRealValues also accepts real values that are stored as complex ones.
func (r *reader) holdsRealValues(v *variable) bool {
	if v.isReal || v.isOnDisk() {
		return v.isReal
	}
	values, _ := r.slice(v, nil) // an error comes again when the values are read
	return allReal(values)
}

// fill reads the chosen realisation, and notes how.
func (s *Set) fill(r *reader, l layout, reasons []string, direct string) (err error) {
	if s.content, err = r.content(l, l.size('K'), true); err != nil {
		return err
	}
	s.orders, s.Paths, s.Dims = l.orders, r.paths, model.Dims{K: l.size('K'), N: l.size('N'), M: l.size('M'), Q: l.sizes['Q']}
	s.BS, s.RIS = r.linear(l, 'M', r.fileBS), r.linear(l, 'N', r.fileRIS)
	s.Counted = s.BS != r.fileBS && s.RIS != r.fileRIS
	what := "measurements in the " + l.domain() + " domain"
	switch {
	case s.theta != nil && l.angular:
		s.Kind = Angular
	case s.theta != nil:
		s.Kind = Antenna
	case s.g != nil:
		s.Kind, what = Channels, "channels"
	default:
		s.Kind, what = Channels, "a cascaded channel in the "+l.domain()+" domain"
	}
	s.note("%s with %s", r.format, what)
	s.noteAxes(r, l)
	s.Notes = append(s.Notes, reasons...)
	if direct != "" {
		s.note("%s", direct)
	}
	var recorded []string
	if s.Measured() {
		if err := s.readNoise(r, l); err != nil {
			return err
		}
		recorded = s.readRecording(r, l)
	}
	s.Files = r.sources(l.roles, recorded)
	s.Variables = slices.Concat(slices.Sorted(maps.Keys(l.roles)), slices.Compact(recorded))
	s.noteHints(r, l)
	if r.repeated != nil {
		s.note("stored more than once, so the last is taken: %s", firstFew(r.repeated))
	}
	r.noteUnused(s, l, recorded)
	return nil
}

// lineWidth is the room for a note on a terminal of 80 columns.
const lineWidth = 76

func (s *Set) noteAxes(r *reader, l layout) {
	for i, text := range each(l.roles.arrays(), l.describe) {
		if last := &s.Notes[len(s.Notes)-1]; i > 0 && len(*last+", "+text) <= lineWidth {
			*last += ", " + text
		} else {
			s.note("%s", text)
		}
	}
	if guessed := slices.DeleteFunc(l.roles.arrays(), func(role string) bool { return !r.isGuessed(l, role) }); len(guessed) > 0 {
		s.note("found by size and not by name: %s (--read %s=NAME takes another)", strings.Join(guessed, ", "), guessed[0])
	}
	if count := l.size('D'); count > 1 && r.draw == 0 {
		s.note("the first of %d realisations (D) is taken; --read draw=I chooses", count)
	} else if count > 1 {
		s.note("realisation %d of %d (D) is taken", r.draw, count)
	}
	if count := l.size('S'); count > 1 && r.subcarrier == 0 {
		s.note("the first of %d subcarriers (S) is taken; --read subcarrier=I chooses", count)
	} else if count > 1 {
		s.note("subcarrier %d of %d (S) is taken", r.subcarrier, count)
	}
}

func (s *Set) noteHints(r *reader, l layout) {
	for _, role := range names {
		if l.orders[role] != "" && r.conjugates(role, l.roles[role]) {
			s.note("%s is conjugated", role)
			s.conjugated = append(s.conjugated, role)
		}
	}
	if r.phases != "" {
		s.note("Theta holds phases in %s", r.phases)
	}
	if r.scale != 0 {
		s.note("Theta is multiplied by %g", r.scale)
	}
	if r.order == columnMajor || r.bsOrder == columnMajor {
		s.note("the elements are renumbered from column-major order")
	}
	for _, role := range r.ignored {
		s.note("%s is neither a pair of sides nor a number of elements, and is ignored", role)
	}
	for i, shape := range []model.Shape{s.BS, s.RIS} {
		if count := r.counted[[]rune("MN")[i]]; count > 0 && shape.Size() == 0 {
			s.note("%s = %d is not the number of elements, and is ignored", []string{"bs", "ris"}[i], count)
		}
	}
}

// readNoise reads sigma2, which is one number, or one for each realisation.
func (s *Set) readNoise(r *reader, l layout) error {
	if s.truth == nil && l.roles["G"] != nil {
		s.note("there is no H, so the residual stands in for the errors (add H(:,:,k) = G*diag(h_r(:,k)) to get those)")
	} else if s.truth == nil {
		s.note("there is no H, so the residual stands in for the errors")
	}
	noise, err := r.fact("sigma2")
	if err != nil {
		return err
	}
	if noise == nil {
		s.note("there is no sigma2, so the noise is estimated")
		return nil
	}
	if len(noise) == l.sizes['D'] {
		noise = noise[max(r.draw, 1)-1:][:1]
	}
	v := r.named["sigma2"]
	if s.Sigma2 = real(noise[0]); s.Sigma2 < 0 || slices.ContainsFunc(noise, func(z complex128) bool { return z != complex(s.Sigma2, 0) }) {
		return fmt.Errorf("%s must be one positive number, the noise variance; or leave it out with --read sigma2=none, to have it estimated", v.name)
	} else if s.Sigma2 == 0 {
		s.note("sigma2 is 0, which no estimator can use, so the noise is estimated")
	} else if closeness(v.name, "sigma2") == 0 {
		s.note("sigma2 (%.40s) is %.3g", v.name, s.Sigma2)
	}
	return nil
}
