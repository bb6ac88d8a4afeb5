package scenario

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"rislab/algos"
)

const (
	groupProgram = "Your program"

	mostProgramSettings = 100
)

var (
	// The part after the dot becomes a MATLAB variable, so it keeps its letter case.
	programKeyPattern  = regexp.MustCompile(`^([A-Za-z][\w-]*)\.([A-Za-z]\w{0,62})$`)
	programWordPattern = regexp.MustCompile(`^[A-Za-z][\w-]{0,62}$`)

	problemVariables = []string{"Y", "Theta", "H", "sigma2", "L_C", "L_Rk", "L_R", "bs", "ris"}
)

// programSettings is the settings of users' programs, as sorted words NAME.KEY=VALUE.
// It is a text so that scenarios stay comparable.
type programSettings string

func (all programSettings) byKey() map[string]string {
	values := map[string]string{}
	for assignment := range strings.FieldsSeq(string(all)) {
		key, value, _ := strings.Cut(assignment, "=")
		values[key] = value
	}
	return values
}

// with returns the settings with one changed, or removed if the value is "".
func (all programSettings) with(key, value string) programSettings {
	values := all.byKey()
	values[key] = value
	var assignments []string
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if values[key] != "" {
			assignments = append(assignments, key+"="+values[key])
		}
	}
	return programSettings(strings.Join(assignments, " "))
}

// of returns one program's settings, by the names of their variables.
func (all programSettings) of(program string) map[string]string {
	variables := map[string]string{}
	for key, value := range all.byKey() {
		if variable, ok := strings.CutPrefix(key, program+"."); ok {
			variables[variable] = value
		}
	}
	return variables
}

// ProgramSettings returns a parameter for each NAME.KEY that the scenario sets, in the order of their keys.
func (s Scenario) ProgramSettings() (all []Parameter) {
	for _, key := range slices.Sorted(maps.Keys(s.programSettings.byKey())) {
		p, _ := findProgramSetting(key) // it was found when it was set
		all = append(all, p)
	}
	return all
}

// Program returns the name of the user's program whose setting the parameter is, or "".
func (p Parameter) Program() string {
	setting, _ := p.kind.(programSetting)
	return setting.program
}

func findProgramSetting(key string) (Parameter, error) {
	parts := programKeyPattern.FindStringSubmatch(strings.TrimSpace(key))
	if parts == nil {
		return Parameter{}, refuse("", "unknown key %.40q: a program's setting is NAME.KEY, as in mine.damp. KEY becomes a variable, so it is a letter and then letters, digits or _", key)
	}
	setting := programSetting{program: strings.ToLower(parts[1]), variable: parts[2]}
	if slices.Contains(problemVariables, setting.variable) {
		return Parameter{}, refuse("", "%s is a variable of the problem itself: give your setting another name", setting.variable)
	}
	help := fmt.Sprintf("The program %s gets it as the variable %s in its problem file.", setting.program, setting.variable)
	return Parameter{Key: setting.key(), Group: groupProgram, Help: help, kind: setting}, nil
}

// checkProgramSetting refuses a setting that no program would get.
func (s *Scenario) checkProgramSetting(p Parameter) error {
	a, known := algos.Lookup(p.Program())
	switch {
	case !known:
		return refuse(p.Key, "%s is a setting of a program %s, and there is none: name it with --external '%[2]s=COMMAND'", p.Key, p.Program())
	case !a.Definition().External:
		return refuse(p.Key, "%s can't be set: only a program from --external has settings of its own", p.Key)
	case s.Get(p.Key) == "" && len(s.programSettings.byKey()) >= mostProgramSettings:
		return refuse(p.Key, "programs may have %d settings at most", mostProgramSettings)
	}
	return nil
}

// programSetting is the kind of a number or a word that a user's program is given.
type programSetting struct{ program, variable string }

func (p programSetting) key() string { return p.program + "." + p.variable }

func (p programSetting) get(s *Scenario) string { return s.programSettings.byKey()[p.key()] }

func (p programSetting) set(s *Scenario, text string) (hint string, ok bool) {
	value := strings.TrimSpace(width.Fold.String(text))
	number, isNumber := parseFinite(tidy(value))
	switch {
	case isNumber:
		value = formatSetting(number)
	case strings.EqualFold(value, "true"):
		value = "1"
	case strings.EqualFold(value, "false"):
		value = "0" // as a word it would count as true in Python and MATLAB
	case strings.Contains(value, ","):
		return "; write decimals with a point", false
	case slices.Contains([]string{"nan", "inf", "infinity"}, tidy(value)):
		return "; a number must be finite", false
	case value != "" && !programWordPattern.MatchString(value):
		return "", false
	}
	s.programSettings = s.programSettings.with(p.key(), value)
	return "", true
}

func parseFinite(text string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// formatSetting writes a whole number in full, since it may be a count.
func formatSetting(v float64) string {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.FormatInt(int64(v), 10)
	}
	return formatNumber(v)
}

func (programSetting) describe(*Scenario) string { return "a number, or one word" }

// next moves a number by one unit of its first digit, since its range is not known.
func (p programSetting) next(s *Scenario, direction int) string {
	v, isNumber := parseFinite(p.get(s))
	if !isNumber {
		return p.get(s)
	}
	if v == 0 {
		return strconv.Itoa(direction)
	}
	// The size a little further on decides, so that 1 leads to 0.9 and 0.9 back to 1.
	further := math.Abs(v + float64(direction)*math.Abs(v)*1e-9)
	moved := v + float64(direction)*math.Pow(10, math.Floor(math.Log10(further)))
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(moved, 'g', 12, 64), 64) // it has just been written
	return formatSetting(rounded)
}

func (programSetting) numeric() bool { return false }
