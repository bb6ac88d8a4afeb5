// Rislab is a terminal workbench for variational Bayesian channel estimation in
// mmWave systems with a reconfigurable intelligent surface.
package main

import (
	"os"

	"rislab/tui/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
