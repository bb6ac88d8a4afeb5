package dataset

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"rislab/scenario/internal/arrayfile"
)

// roles says which of a file's variables stands for each of our names.
type roles map[string]*variable

// usualNames are other people's names for our variables, in lower case and without underscores.
var usualNames = map[string]string{
	"Y":      "rx yrx ynoisy ypilot ypilots yp yreceived received",
	"Theta":  "phi psi thetapilot phipilot",
	"H":      "htrue hc hcas hcasc hcascade hcascaded cascade cascaded",
	"H_hat":  "hhat hest",
	"G":      "hbr hrb hbi hib hai gbr grb hbsris hrisbs hbsirs hirsbs hbs2ris hris2bs",
	"h_r":    "hr hrk hru hur hiu hui hrm hrisue hueris hirsue hrisuser hirsuser hris2ue hue2ris",
	"h_d":    "hd hdk hbu hub hdirect hbsue huebs",
	"sigma2": "sigma2 sigman2 sigma2n noisevar noisevariance noisepower",
}

// mostUnknownNames bounds the arrays among which roles are sought by their sizes.
const mostUnknownNames = 6

// closeness ranks how well a file's name matches a wanted one; 0 is not at all.
func closeness(name, wanted string) int {
	if name != wanted {
		name = stem(name)
	}
	for i, matches := range []bool{name == wanted, strings.EqualFold(name, wanted), field(name) == wanted, strings.EqualFold(field(name), wanted)} {
		if matches {
			return 4 - i
		}
	}
	return 0
}

func (r roles) has(v *variable) bool { return slices.Contains(slices.Collect(maps.Values(r)), v) }

func (r roles) measured() bool { return r["Y"] != nil && r["Theta"] != nil }

func (r roles) complete() bool { return r.measured() || r["G"] != nil && r["h_r"] != nil }

// arrays returns the roles whose axes make a reading.
func (r roles) arrays() []string {
	all := []string{"H"}
	if r.measured() {
		all = []string{"Y", "Theta", "H", "H_hat"}
	} else if r.complete() {
		all = []string{"G", "h_r"}
	}
	return slices.DeleteFunc(all, func(role string) bool { return r[role] == nil })
}

// with returns the roles after giving the variable a new one, and no other.
func (r roles) with(role string, v *variable) roles {
	next := maps.Clone(r)
	maps.DeleteFunc(next, func(_ string, other *variable) bool { return other == v })
	next[role] = v
	return next
}

// findRoles matches the variables by name. A file that is complete under our own names and the
// user's takes no others, but for a direct link: they would change the results stored from it.
func (r *reader) findRoles() (found roles, ownNames bool, err error) {
	found = roles{}
	for _, role := range names {
		v, err := r.closest(role)
		if err != nil && (role != "h_d" || r.names[role] != "") {
			return nil, false, fmt.Errorf("%w.\n%s", err, listing(r.arrays))
		} else if v != nil {
			found[role] = v
		}
	}
	ownNames = found.complete()
	for _, role := range names {
		if v := r.usual(role, found); v != nil && (!ownNames || role == "h_d") {
			found[role] = v
		}
	}
	return found, ownNames, nil
}

// closest returns the variable whose name is closest to one of ours, or to the one that the user gave for it.
func (r *reader) closest(role string) (*variable, error) {
	var best []*variable
	rank, hinted := 1, r.names[role] != ""
	for _, v := range r.variables {
		// A variable that was given another meaning has only that one.
		taken := !hinted && slices.ContainsFunc(slices.Collect(maps.Values(r.names)), func(theirs string) bool {
			return closeness(v.name, theirs)%2 == 0 && closeness(v.name, theirs) > 0
		})
		switch c := closeness(v.name, r.theirName(role)); {
		case taken || v.isPart && !hinted:
		case v.name != r.theirName(role) && v.name != stem(v.name) && v.name == v.items[0].Name: // Y(old), beside Y
		case c > rank || c == rank && best != nil && best[0].isPart:
			best, rank = []*variable{v}, c
		case c == rank:
			best = append(best, v)
		}
	}
	switch {
	case best == nil && hinted && r.names[role] != leftOut:
		return nil, fmt.Errorf("there is no variable %.40q to read as %s", r.names[role], role)
	case best == nil, best[0].count() == 0 && best[0].fault() == nil, letters[role] == "" && best[0].items[0].Unread != arrayfile.NotAsked:
		return nil, nil
	case len(best) > 1 && best[0].name == best[1].name:
		return nil, fmt.Errorf("two arrays have the name %s, since a group's members are named with a dot: rename one", best[0].name)
	case len(best) > 1:
		return nil, fmt.Errorf("both %s and %s could be %s: choose with --read %[3]s=%[1]s", best[0].name, best[1].name, role)
	}
	if err := best[0].fault(); err != nil {
		// A list that is too long to be listed says how to save it only when it is asked for.
		if _, cure := r.read(func(name string) bool { return stem(name) == best[0].name }); cure != nil {
			return nil, cure
		}
		if _, cure := best[0].items[0].Slice(nil); cure != nil && !best[0].cells {
			return nil, cure
		}
		return nil, err
	}
	return best[0], nil
}

// usual returns the one variable that has a usual name for a role that is still open.
func (r *reader) usual(role string, found roles) *variable {
	matching := slices.DeleteFunc(slices.Clone(r.variables), func(v *variable) bool {
		name := strings.ToLower(strings.ReplaceAll(field(v.name), "_", ""))
		return !slices.Contains(strings.Fields(usualNames[role]), name) || v.isPart || v.count() == 0 || v.fault() != nil || found.has(v)
	})
	if len(matching) != 1 || found[role] != nil || r.names[role] != "" {
		return nil
	}
	return matching[0]
}

// guessRoles returns every way to complete the roles from the arrays that have none.
func (r *reader) guessRoles(found roles) (all []roles, err error) {
	free := slices.DeleteFunc(slices.Clone(r.variables), func(v *variable) bool {
		// People also call either link H.
		open := !found.has(v) || v == found["H"] && r.names["H"] == "" && strings.EqualFold(field(v.name), "H")
		return !open || v.isPart || v.count() < 4 || v.fault() != nil || isRecorded(v.name) || closeness(v.name, r.theirName(meanSteps)) > 0
	})
	if len(free) > mostUnknownNames {
		free = nil
	}
	if err := r.decode(free...); err != nil {
		return nil, err
	}
	fill := func(all []roles, role string) (filled []roles) {
		if found[role] != nil {
			return all
		}
		for _, some := range all {
			for _, v := range free {
				// A channel or a signal is complex, unless its parts are stacked.
				plausible := role == "Theta" || !v.isReal || slices.Contains(v.shape, 2)
				if (!some.has(v) || v == some["H"]) && plausible && r.names[role] == "" {
					filled = append(filled, some.with(role, v))
				}
			}
		}
		return filled
	}
	pilots := found["Y"] != nil || found["Theta"] != nil && !isVector(found["Theta"])
	link := found["G"] != nil || found["h_r"] != nil
	if pilots || !link {
		measured := fill(fill([]roles{found}, "Y"), "Theta")
		if all = measured; found["H"] == nil {
			all = append(all, fill(measured, "H")...)
		}
	}
	if link || !pilots {
		all = append(all, fill(fill([]roles{found}, "G"), "h_r")...)
	}
	if !pilots && (found["H"] != nil || len(free) == 1 && !link) {
		for _, cascade := range fill([]roles{found}, "H") {
			if h := cascade["H"]; !isVector(h) && (found["G"] == nil || h.count() >= found["G"].count()) {
				all = append(all, cascade)
			}
		}
	}
	return all, nil
}

func isVector(v *variable) bool {
	return len(v.shape) == 0 || float64(slices.Max(v.shape)) == v.count()
}

// missing says what a file lacks that has no reading.
func (r *reader) missing(found roles) error {
	lack, cure := "it must hold the measurements Y and Theta, the channels G and h_r, or a cascade H", "--read Y=rx --read Theta=pilots"
	for _, pair := range [][3]string{{"G", "the users' channels", "h_r"}, {"h_r", "the base station's channel", "G"}, {"Theta", "the measurements", "Y"}, {"Y", "the surface's settings", "Theta"}} {
		if found[pair[0]] != nil {
			lack, cure = fmt.Sprintf("it has %s, but not %s %s", pair[0], pair[1], pair[2]), "--read "+pair[2]+"=NAME"
		}
	}
	return fmt.Errorf("%s.\n%s.\nName them as in %s", lack, listing(r.arrays), cure)
}

var errTooManyRoles = errors.New("its names are not known, and its sizes allow too many readings")

// unnamed asks for the names in a file whose arrays could play too many roles.
func (r *reader) unnamed() error {
	return fmt.Errorf("%w.\n%s.\nName them as in --read Y=rx --read Theta=pilots, or --read G=NAME --read h_r=NAME", errTooManyRoles, listing(r.arrays))
}

var deviationName = regexp.MustCompile(`(?i)(^|\.)(sigma(_?n)?|noise_?std|std_?noise)$`)

// noteUnused names the first few variables that play no part, so that a misnamed one is noticed.
func (r *reader) noteUnused(s *Set, l layout, others []string) {
	used := roles{}
	for role, v := range l.roles {
		if l.orders[role] != "" || letters[role] == "" && (role != "sigma2" || s.Measured()) || role == "h_d" && s.Measured() {
			used[role] = v
		}
	}
	var unused []string
	for _, v := range r.variables {
		if !used.has(v) && !v.isPart && !slices.Contains(others, v.name) {
			unused = append(unused, v.name)
		}
	}
	if unused != nil {
		s.note("not used: %s", firstFew(unused))
	}
	if i := slices.IndexFunc(unused, deviationName.MatchString); i >= 0 && s.Measured() && l.roles["sigma2"] == nil {
		s.note("if %s is the noise's standard deviation, save its square as sigma2", unused[i])
	}
	for _, role := range []string{"H", "H_hat", "sigma2"} {
		if v := r.usual(role, l.roles); v != nil && s.Measured() {
			s.note("if %s is %s, add --read %[2]s=%[1]s", v.name, role)
		}
	}
}

func firstFew(names []string) string {
	const most = 5
	var some []string
	for _, name := range names[:min(len(names), most)] {
		some = append(some, fmt.Sprintf("%.40s", name))
	}
	if len(names) > most {
		some = append(some, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(some, ", ")
}
