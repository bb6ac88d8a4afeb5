package cli

import (
	"fmt"
	"math"
	"slices"
)

const (
	// unevenUsers is the distance in dB between the best and the worst user from which run lists them all.
	unevenUsers = 10
	// usersInARow fit in 80 columns.
	usersInARow = 6
)

// userTable lists each user's error for the algorithms whose users differ much, or is empty.
// The total weighs users by their power, so it hides a weak user whose estimate is worthless.
func userTable(rows []resultRow) (text string) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r resultRow) bool { return !usersDiffer(r.ByUser) })
	if len(rows) == 0 {
		return ""
	}
	text = fmt.Sprintf("\n\nNMSE dB of each user, where they differ by %d dB or more:", unevenUsers)
	for first, users := 0, len(rows[0].ByUser); first < users; first += usersInARow {
		cells := [][]string{{"algorithm"}}
		for _, r := range rows {
			cells = append(cells, []string{r.Algo})
		}
		for k := first; k < min(first+usersInARow, users); k++ {
			cells[0] = append(cells[0], fmt.Sprintf("user %d", k+1))
			for i, r := range rows {
				cells[i+1] = append(cells[i+1], r.ByUser[k].fixed(2))
			}
		}
		text += "\n" + columns(cells)
	}
	return text
}

func usersDiffer(errors []number) bool {
	// A user without a channel has no error.
	errors = slices.DeleteFunc(slices.Clone(errors), func(e number) bool { return math.IsNaN(float64(e)) })
	return len(errors) > 1 && slices.Max(errors)-slices.Min(errors) >= unevenUsers
}
