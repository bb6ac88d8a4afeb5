// Package external makes an algorithm of another program. It is the only package that starts a
// process, and only the local command line's --external gives it a command.
package external

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"rislab/algos"
	"rislab/scenario"
)

// Program is a command that reads a problem and writes an estimate.
type Program struct {
	// Title is the name as it was typed, and Name is that in lower case.
	Name, Title, Command string

	limit   time.Duration
	sources sources
	outputs outputs
	results cache
	// ended is done, and running empty, once Close has returned.
	ended   context.Context
	end     context.CancelFunc
	mu      sync.Mutex
	running sync.WaitGroup
}

// Failure is a program that has given no usable result.
type Failure struct {
	Cause  string // what follows the program's name: "exited with status 1"
	Output string // an excerpt of its output, or ""

	outside bool // whether the cause is known not to be the program's own
	// explained is whether Cause gives the reason, so that the last line of Output may be mere progress.
	explained bool
	advice    string // a closing line, or ""
}

// Error has the likely cause in its first line, since a pane may have no room for more.
func (f *Failure) Error() string {
	text, cause := f.Cause, ""
	if !f.explained {
		cause = likelyCause(f.Output)
	}
	if cause != "" {
		text += ": " + cause
	}
	if cause != f.Output {
		text += "\nIts output ends:\n" + f.Output
	}
	if f.advice != "" {
		text += "\n" + f.advice
	}
	return text
}

// IsFailure reports whether an error is a program's.
func IsFailure(err error) bool {
	_, ok := errors.AsType[*Failure](err)
	return ok
}

// New reads NAME=COMMAND. The program may run for the limit, and its results are kept in up to cacheBytes.
func New(flag string, limit time.Duration, cacheBytes int64) (*Program, error) {
	name, command, _ := strings.Cut(flag, "=")
	name = strings.TrimSpace(name)
	p := &Program{Name: strings.ToLower(name), Title: name, Command: strings.TrimSpace(command), limit: limit, results: cache{room: cacheBytes}}
	if p.Command == "" {
		return nil, fmt.Errorf("--external %.60q must be NAME=COMMAND, as in --external 'mine=python3 mine.py'", flag)
	}
	p.sources = sources{paths: namedFiles(p.Command), large: checksums{}}
	p.outputs.among = &p.sources
	p.ended, p.end = context.WithCancel(context.Background())
	return p, nil
}

// Definition returns the program as an estimator of the given colour.
func (p *Program) Definition(color uint32) algos.Definition {
	return algos.Definition{
		Name: p.Name, Title: p.Title, Summary: "your program, " + p.Command, Color: color, Phases: []algos.PhaseInfo{{Name: "step"}},
		Direct: true, LatePhases: true, External: true, Start: p.start, Revision: p.revision,
	}
}

// Forget drops the results so far, so that each problem runs the program again.
func (p *Program) Forget() { p.results.clear() }

// Close ends the program's runs, and returns when their processes and files are gone.
func (p *Program) Close() {
	p.mu.Lock()
	p.end()
	p.mu.Unlock()
	p.running.Wait()
}

func (p *Program) start(ctx context.Context, in algos.Setup) (algos.Iterate, error) {
	var problem bytes.Buffer
	if err := scenario.WriteProblem(&problem, in); err != nil {
		return nil, fmt.Errorf("can't be given the problem: %w", err)
	}
	files, err := p.sources.read()
	if err != nil {
		return nil, outsideError{err}
	}
	key := sha256.Sum256(slices.Concat([]byte(p.digest(files)), problem.Bytes()))
	recording, err := p.results.get(ctx, key, func() (*algos.Recording, error) { return p.solve(ctx, problem.Bytes(), in) })
	if now, _ := p.sources.read(); p.digest(now) != p.digest(files) {
		p.results.drop(key) // the run may have been of either version
	}
	if err != nil {
		return nil, err
	}
	return algos.Replay(ctx, in, recording)
}

// enter counts a run, unless the program has been closed.
func (p *Program) enter() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ended.Err() == nil {
		p.running.Add(1)
	}
	return p.ended.Err()
}

// solve runs the program once, with its two files in a folder of their own.
func (p *Program) solve(ctx context.Context, problem []byte, in algos.Setup) (*algos.Recording, error) {
	if err := p.enter(); err != nil {
		return nil, err
	}
	defer p.running.Done()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(p.ended, cancel)()

	folder, err := os.MkdirTemp("", "rislab-"+p.Name+"-")
	if err != nil {
		return nil, outsideError{fmt.Errorf("needs a temporary folder: %w", err)}
	}
	defer func() { _ = os.RemoveAll(folder) }() // what is left is the system's to clean
	before := p.outputs.beginRun()
	recording, err := p.solveIn(ctx, folder, problem, in)
	p.outputs.endRun(before, err == nil)
	if failure, ok := errors.AsType[*Failure](err); ok {
		failure.blameMachine(folder, problem)
		failure.advice = pathsAdvice(p.Command)
	}
	return recording, err
}

func (p *Program) solveIn(ctx context.Context, folder string, problem []byte, in algos.Setup) (*algos.Recording, error) {
	input, result := filepath.Join(folder, "problem.mat"), filepath.Join(folder, "result.mat")
	if err := os.WriteFile(input, problem, 0o600); err != nil {
		return nil, outsideError{fmt.Errorf("can't be given the problem: %w", err)}
	}
	output, err := execute(ctx, p.Command, p.limit, runFiles{input, result})
	if err != nil {
		return nil, err
	}
	// numpy.savez adds its own ending.
	for _, path := range []string{result, result + ".npz"} {
		if _, err := os.Stat(path); err == nil {
			recording, err := scenario.ReadResult(path, in.Problem.Dims())
			if err != nil {
				return nil, &Failure{Cause: "wrote a result that can't be used: " + err.Error(), Output: output, explained: true}
			}
			return recording, nil
		}
	}
	return nil, &Failure{Cause: "wrote no result (it must save H_hat or H_steps to the path in its last argument, or in " + resultVariable + ")", Output: output}
}
