package sweep

import (
	"slices"
)

// trialTable has a list of outcomes for each point and algorithm, in the order of the summaries.
// Each list is in the order of the trials.
type trialTable [][]Outcome

// row returns the place of a point and an algorithm in the summaries, the subjects and a trialTable.
func (p *Plan) row(point, algo int) int { return point*len(p.Algo) + algo }

// rowsBySubject returns the rows of each subject. It has several where an algorithm is not affected by an axis.
func rowsBySubject(subjects []string) map[string][]int {
	rows := map[string][]int{}
	for row, subject := range subjects {
		rows[subject] = append(rows[subject], row)
	}
	return rows
}

// collect returns the source's trials of the plan's subjects, each once.
func (p *Plan) collect(source trialSource, subjects []string) (trialTable, error) {
	rows, table := rowsBySubject(subjects), make(trialTable, len(subjects))
	err := source(func(subject string, o Outcome) {
		for _, row := range rows[subject] {
			o.Point, o.Algo = row/len(p.Algo), row%len(p.Algo)
			table[row] = append(table[row], o)
		}
	})
	for row := range table {
		table[row] = oneForEachTrial(table[row])
	}
	return table, err
}

func sortByTrial(outcomes []Outcome) {
	slices.SortStableFunc(outcomes, func(a, b Outcome) int { return a.Trial - b.Trial })
}

// oneForEachTrial keeps a trial's first result, or its last failure if it has none.
func oneForEachTrial(outcomes []Outcome) []Outcome {
	sortByTrial(outcomes)
	kept := outcomes[:0]
	for _, o := range outcomes {
		switch last := len(kept) - 1; {
		case last < 0 || kept[last].Trial != o.Trial:
			kept = append(kept, o)
		case kept[last].Failure != "":
			kept[last] = o
		}
	}
	return kept
}

// dropPartial removes the trials after the given one that some of so many rows lack, so that all
// are compared on the same draws. A failure from outside the algorithm counts as lacking.
func (t trialTable) dropPartial(after, rows int) {
	having := map[int]int{}
	for _, outcomes := range t {
		for _, o := range outcomes {
			if o.Trial > after && !o.Outside {
				having[o.Trial]++
			}
		}
	}
	for row := range t {
		t[row] = slices.DeleteFunc(t[row], func(o Outcome) bool { return o.Trial > after && having[o.Trial] < rows })
	}
}

// mostTrials returns the length of the longest list.
func (t trialTable) mostTrials() (most int) {
	for _, outcomes := range t {
		most = max(most, len(outcomes))
	}
	return most
}
