package scenario_test

import (
	"context"
	"fmt"
	"log"

	"rislab/model"
	"rislab/scenario"
)

func Example() {
	s, err := scenario.Load(scenario.Source{Preset: "classroom"})
	if err != nil {
		log.Fatal(err)
	}
	instance, err := s.Build()
	if err != nil {
		log.Fatal(err)
	}
	result, err := instance.Run(context.Background(), "sm-sbl", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.1f dB\n", result.Last.Stop, model.DB(result.NMSE))
	// Output: converged at -23.1 dB
}
