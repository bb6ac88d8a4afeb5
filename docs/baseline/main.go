//go:build unix

// This program is rislab's side of compare.py. It runs one algorithm at the paper preset, and prints the NMSE in dB and the
// processor time of what `rislab run` counts in its seconds: the set-up and the iterations.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"syscall"
	"time"

	"rislab/model"
	"rislab/scenario"
)

func main() {
	if len(os.Args) < 2 {
		log.Fatal("give an algorithm, and then any settings as KEY=VALUE")
	}
	ctx := context.Background()
	instance := must(must(scenario.Load(scenario.Source{Preset: "paper", Set: os.Args[2:]})).Build())
	began := processorTime()
	last := must(must(instance.Estimator(ctx, os.Args[1])).Run(ctx, nil))
	spent := processorTime() - began
	nmse, _ := instance.Truth.Score(last)
	fmt.Println(model.DB(nmse), spent.Seconds())
}

// processorTime returns the user and system time of all threads, the garbage collector's included.
func processorTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
