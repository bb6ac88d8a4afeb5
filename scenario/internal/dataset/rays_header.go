package dataset

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// columnOrder gives, for each column of a path list, its place in the usual order.
type columnOrder [7]int

var usualColumns = columnOrder{0, 1, 2, 3, 4, 5, 6}

var (
	commentMark = regexp.MustCompile(`#|%|//`)
	unit        = regexp.MustCompile(`\([^)]*\)|\[[^\]]*\]`)
	otherAngles = regexp.MustCompile(`zen|(^|[^a-z])(rad(ians?)?|zo[ad]|theta)($|[^a-z])`)
	otherPowers = regexp.MustCompile(`loss|(^|[^a-z])(m?w|watts?|lin(ear)?)($|[^a-z])`)
)

func cutComment(line string) (before, comment string) {
	if at := commentMark.FindStringIndex(line); at != nil {
		return line[:at[0]], line[at[1]:]
	}
	return line, ""
}

func splitColumns(line string) []string {
	return strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' })
}

func isNumber(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil
}

// columnNamed returns the place in the usual order of the column with a title, or −1.
func columnNamed(title string) int {
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(title, word) })
	}
	arrival, departure, elevation := has("arr", "aoa", "doa", "eoa"), has("dep", "aod", "dod", "eod"), 0
	if has("el", "eoa", "eod") {
		elevation = 1
	}
	switch {
	case has("phase"):
		return 0
	case has("delay", "time", "toa"):
		return 1
	case has("power", "gain"):
		return 2
	case arrival == departure || elevation == 0 && !has("az", "aoa", "aod"):
		return -1
	case arrival:
		return 3 + elevation
	}
	return 5 + elevation
}

// readHeader returns the order of columns after a line without numbers. A comment counts only if it
// has seven titles, most of them known.
func readHeader(line, comment string, before columnOrder) (columnOrder, error) {
	isComment := strings.TrimSpace(line) == ""
	if isComment {
		line = comment
	}
	line = strings.ToLower(line)
	bare := strings.TrimSpace(unit.ReplaceAllString(line, ""))
	titles := strings.FieldsFunc(bare, func(r rune) bool { return strings.ContainsRune(",;\t", r) })
	if len(titles) != len(before) {
		titles = splitColumns(bare)
	}
	places := each(titles, columnNamed)
	complete := slices.Equal(slices.Sorted(slices.Values(places)), usualColumns[:])
	hasSeven := len(places) == len(before)
	switch known := slices.DeleteFunc(slices.Clone(places), func(place int) bool { return place < 0 }); {
	case isComment && (!hasSeven || 2*len(known) < len(places)):
		return before, nil
	case otherAngles.MatchString(line):
		return before, errors.New("the header speaks of radians or zenith angles, and a path list has degrees and elevations: convert them")
	case hasSeven && otherPowers.MatchString(line):
		return before, errors.New("the header speaks of a path loss or a linear power, and a path list has powers in dBm: convert them")
	case complete:
		return columnOrder(places), nil
	}
	for i, place := range places {
		if hasSeven && place >= 0 && place != i {
			return before, errors.New("the header has another order of columns, and some titles are not understood: " +
				"use phase, delay, power, aoa_az, aoa_el, aod_az and aod_el, in any order")
		}
	}
	return before, nil
}
