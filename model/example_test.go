package model_test

import (
	"fmt"
	"log"

	"rislab/model"
)

// Each of 3 users has 5 entries in each of 2 columns.
func ExampleGeometry_Draw() {
	array := model.Shape{Rows: 4, Cols: 4}
	channel, err := model.Geometry{BS: array, RIS: array, Users: 3, Paths: model.PathCounts{BS: 2, User: 5, Common: 1}}.Draw(1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.TrueSupport(channel.H).Size())
	// Output: 30
}
