package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// screenSize is the value of a flag such as --screen 100x30.
type screenSize struct{ columns, rows int }

func (s *screenSize) String() string { return fmt.Sprintf("%dx%d", s.columns, s.rows) }
func (*screenSize) Type() string     { return "size" }

func (s *screenSize) Set(text string) error {
	first, second, _ := strings.Cut(strings.ToLower(text), "x")
	columns, err1 := strconv.Atoi(first)
	rows, err2 := strconv.Atoi(second)
	if err1 != nil || err2 != nil || columns < 60 || rows < 18 || columns > 400 || rows > 120 {
		return errors.New("give columns and rows, from 60x18 to 400x120")
	}
	s.columns, s.rows = columns, rows
	return nil
}
