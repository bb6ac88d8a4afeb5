package command

import (
	"fmt"
	"regexp"
	"strconv"
)

var overSeeds = regexp.MustCompile(`(?i)^(.*\S)\s+in\s+(\d{1,9})\s+of\s+(\d{1,9})\s+seeds$`)

const (
	// firstClaimSeed is far from the seeds that a lesson's author picks for its pictures.
	firstClaimSeed = 1001
	mostClaimSeeds = 1000
)

func claim(c *call) error {
	condition, err := c.rest()
	if err != nil {
		return err
	}
	if match := overSeeds.FindStringSubmatch(condition); match != nil {
		least, _ := strconv.Atoi(match[2]) // the pattern admits only short numbers
		seeds, _ := strconv.Atoi(match[3])
		return c.claimOverSeeds(match[1], least, seeds)
	}
	holds, err := c.Engine.Holds(c.ctx, c.State, condition)
	if err == nil && !holds {
		return fmt.Errorf("the claim is false: %s", condition)
	}
	return c.locate(err)
}

// claimOverSeeds tests a condition at the same step of other draws, which is what a general statement needs.
func (c *call) claimOverSeeds(condition string, least, seeds int) error {
	if least < 1 || least > seeds || seeds > mostClaimSeeds {
		return c.failf("N must be from 1 to M, and M at most %d: write %s", mostClaimSeeds, c.usage)
	}
	state, held := c.State, 0
	for i := range seeds {
		var err error
		if state.Scenario, err = c.State.Scenario.With(fmt.Sprint("seed=", firstClaimSeed+i)); err != nil {
			return c.fail(err)
		}
		holds, err := c.Engine.Holds(c.ctx, state, condition)
		if err != nil {
			return c.locate(err)
		}
		if holds {
			held++
		}
	}
	if held < least {
		return fmt.Errorf("the claim holds in only %d of %d seeds: %s", held, seeds, condition)
	}
	c.say("It holds in %d of %d seeds.", held, seeds)
	return nil
}
