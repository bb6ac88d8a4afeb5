package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// caption gives what a reader needs to repeat the figure: the sizes, the rules and the trials.
func (p *Plan) caption(summaries []Summary, notes []string) string {
	sentences := []string{strings.Join(p.settings(), ", ") + "."}
	fewest, most := trialRange(summaries)
	trials, failed := fmt.Sprintf("%d trials", most), 0
	if fewest < most {
		trials = fmt.Sprintf("%d to %d trials", fewest, most)
	}
	switch {
	case most == 1:
		sentences = append(sentences, "One trial.")
	case p.Plot == "nmse_map":
		sentences = append(sentences, "Means of "+trials+".")
	case fewest < leastBanded:
		sentences = append(sentences, "Means of "+trials+", too few for intervals.")
	default:
		sentences = append(sentences, "Means of "+trials+"; bands are 95% intervals.")
	}
	for _, s := range summaries {
		failed += s.Failed
	}
	if failed > 0 {
		sentences = append(sentences, fmt.Sprintf("Failed runs, left out: %d.", failed))
	}
	var beyond []string
	for algo := range p.Algo {
		if _, note := p.label(algo); note != "" {
			sentences = append(sentences, note)
		}
		if a := p.algorithm(algo); a.BeyondPaper && !slices.Contains(beyond, a.Title) {
			beyond = append(beyond, a.Title)
		}
	}
	if len(beyond) == 1 {
		sentences = append(sentences, beyond[0]+" is not the paper's.")
	} else if beyond != nil {
		sentences = append(sentences, joinNames(beyond)+" are not the paper's.")
	}
	return strings.Join(append(sentences, notes...), " ")
}

// joinNames lists one or more names as "A, B and C", and only counts those of a long list.
func joinNames(names []string) string {
	const mostNames = 5
	switch last := len(names) - 1; {
	case last == 0:
		return names[0]
	case last >= mostNames:
		return fmt.Sprintf("%s and %d others", names[0], last)
	default:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
}

// settings names the sizes that are not varied, and then every other change from the preset.
func (p *Plan) settings() (all []string) {
	var named []string
	for _, axis := range p.Axes {
		named = append(named, axis.Key)
	}
	name := func(key, format, value string) {
		if value != "" && !slices.Contains(named, key) {
			// No line breaks inside a setting.
			all, named = append(all, strings.ReplaceAll(fmt.Sprintf(format, minus(value)), " ", "\u00a0")), append(named, key)
		}
	}
	d := p.Base.Dims()
	name("bs", "M = %s antennas", strconv.Itoa(d.M))
	name("ris", "N = %s elements", strconv.Itoa(d.N))
	name("users", "K = %s users", strconv.Itoa(d.K))
	name("pilots", "Q = %s pilots", strconv.Itoa(d.Q))
	name("snr_db", "SNR %s dB", p.Base.Get("snr_db"))
	name("bs_paths", "%s base station paths", p.Base.Get("bs_paths"))
	name("ue_paths", "%s paths per user", p.Base.Get("ue_paths"))
	name("common_paths", "%s common paths", p.Base.Get("common_paths"))
	name("grid", "paths %s the grid", p.Base.Get("grid"))
	name("rules", "%s rules", p.Base.Get("rules"))
	for _, change := range p.Set {
		key, value, _ := strings.Cut(change, "=")
		name(key, key+"=%s", value)
	}
	return all
}

// trialRange returns the fewest and the most trials at a point, failed ones included.
func trialRange(summaries []Summary) (fewest, most int) {
	fewest = seedsPerSweep
	for _, s := range summaries {
		fewest, most = min(fewest, len(s.Outcomes)+s.Failed), max(most, len(s.Outcomes)+s.Failed)
	}
	return fewest, most
}
