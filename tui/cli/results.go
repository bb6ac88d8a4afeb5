package cli

import (
	"slices"
	"strconv"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
)

type resultRow struct {
	Algo       string     `json:"algo"`
	NMSE       number     `json:"nmse_db"`
	NSER       number     `json:"nser"`
	Iterations int        `json:"iterations"`
	Stop       algos.Stop `json:"stop"`
	Seconds    number     `json:"seconds"`
	SumSE      number     `json:"sum_se"`
	Residual   number     `json:"residual_db"`
	Sigma2     number     `json:"sigma2"`
	ByUser     []number   `json:"nmse_db_by_user"`
	Note       string     `json:"note,omitempty"`
	Links      *linksJSON `json:"links,omitempty"`
}

// linksJSON is algos.Links, with directions and gains as pairs of numbers.
type linksJSON struct {
	BS    linkJSON   `json:"bs"`
	Users []linkJSON `json:"users"`
}

type linkJSON struct {
	Paths   []pathJSON `json:"paths"`
	Scatter number     `json:"scatter"`
}

type pathJSON struct {
	Gain  [2]number  `json:"gain"`
	AtRIS [2]number  `json:"at_ris"`
	AtBS  *[2]number `json:"at_bs,omitempty"`
}

func newLinksJSON(links *algos.Links) *linksJSON {
	if links == nil {
		return nil
	}
	convert := func(link algos.Link, endsAtBS bool) linkJSON {
		converted := linkJSON{make([]pathJSON, len(link.Paths)), number(link.Scatter)}
		for i, p := range link.Paths {
			converted.Paths[i] = pathJSON{Gain: [2]number{number(real(p.Gain)), number(imag(p.Gain))}, AtRIS: [2]number{number(p.AtRIS.Row), number(p.AtRIS.Col)}}
			if endsAtBS {
				converted.Paths[i].AtBS = &[2]number{number(p.AtBS.Row), number(p.AtBS.Col)}
			}
		}
		return converted
	}
	all := &linksJSON{BS: convert(links.BS, true)}
	for _, user := range links.Users {
		all.Users = append(all.Users, convert(user, false))
	}
	return all
}

func (c *console) printResults(in *scenario.Instance, results []scenario.Result, asJSON bool) error {
	s := in.Scenario
	var rows []resultRow
	for _, r := range results {
		var byUser []number
		for _, nmse := range in.Truth.ByUser(r.Last) {
			byUser = append(byUser, number(model.DB(nmse)))
		}
		rows = append(rows, resultRow{
			Algo: r.Algorithm, NMSE: number(model.DB(r.NMSE)), NSER: number(r.NSER), Iterations: r.Last.Iteration, Stop: r.Last.Stop,
			Seconds: number(r.Seconds), SumSE: number(r.SumSE), Residual: number(model.DB(r.Last.Residual())), Sigma2: number(r.Last.Sigma2()), ByUser: byUser, Note: r.Last.Note,
			Links: newLinksJSON(r.Last.Links()),
		})
	}
	if asJSON {
		return c.printJSON(struct {
			Scenario scenario.Scenario `json:"scenario"`
			Results  []resultRow       `json:"results"`
		}{s, rows})
	}
	dataPower := model.MeanPower(in.Problem.Y...)
	cells := [][]string{{"algorithm", "NMSE dB", "NSER", "sum-SE", "residual dB", "noise dB", "iterations", "stop", "seconds"}}
	for _, r := range rows {
		cells = append(cells, []string{r.Algo, r.NMSE.fixed(2), r.NSER.fixed(3), r.SumSE.fixed(2), r.Residual.fixed(2),
			number(model.DB(float64(r.Sigma2) / dataPower)).fixed(2), strconv.Itoa(r.Iterations), string(r.Stop), r.Seconds.fixed(3)})
	}
	for i := range cells {
		if s.HasTruth() {
			cells[i] = slices.Delete(cells[i], 4, 6)
		} else {
			cells[i] = slices.Delete(cells[i], 1, 4)
		}
	}
	title := s.String()
	if seed := s.Get("seed"); seed != "" {
		title += ", seed " + seed
	}
	return c.print(title + ", " + s.RulesInForce() + "\n" + columns(cells) + userTable(rows))
}
