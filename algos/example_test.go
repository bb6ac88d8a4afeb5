package algos_test

import (
	"context"
	"fmt"
	"log"

	"rislab/algos"
	"rislab/model"
)

// Draw a channel, measure it, and take the first iteration of SM-SBL phase by phase.
func Example() {
	array := model.Shape{Rows: 4, Cols: 4}
	channel, err := model.Geometry{BS: array, RIS: array, Users: 3, Paths: model.PathCounts{BS: 4, User: 4, Common: 2}}.Draw(2)
	if err != nil {
		log.Fatal(err)
	}
	ctx, problem := context.Background(), model.Observe(channel.H, array, 12, 0.03, 2)
	estimator, err := algos.New(ctx, "sm-sbl", algos.Input{Problem: problem, Rules: algos.Tuned()})
	if err != nil {
		log.Fatal(err)
	}
	state := estimator.Init()
	for range 3 {
		if state, err = estimator.Step(ctx, state); err != nil {
			log.Fatal(err)
		}
		fmt.Println(state.Iteration, state.Phase)
	}
	// Output:
	// 1 e-step
	// 1 support
	// 1 precision
}
