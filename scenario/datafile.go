package scenario

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

var variableNames = []string{"Y", "Theta", "H", "sigma2", "L_C", "L_Rk", "L_R", "bs", "ris"}

// variables are the arrays of a data file, by name.
type variables map[string]arrayfile.Array

// readData reads Y (Q×M×K) and Theta (Q×N), and whatever else of ours is there.
func readData(path string) (*dataset, error) {
	found, err := readVariables(path)
	if err != nil {
		return nil, err
	}
	d := &dataset{path: path}
	y, theta := found["Y"], found["Theta"]
	if len(theta.Shape) != 2 || len(y.Shape) > 3 || y.Shape[0] != theta.Shape[0] {
		return nil, fmt.Errorf("the sizes disagree: Y must be QxMxK and Theta QxN, but they are %v and %v", y.Shape, theta.Shape)
	}
	d.problem.A, d.problem.Y = pages(theta)[0], pages(y)
	d.dims = d.problem.Dims()
	if h, ok := found["H"]; ok {
		if d.truth = pages(h); len(d.truth) != d.dims.K || h.Shape[0] != d.dims.N || h.Shape[1] != d.dims.M {
			return nil, fmt.Errorf("the sizes disagree: H must be NxMxK = %dx%dx%d, but it is %v", d.dims.N, d.dims.M, d.dims.K, h.Shape)
		}
	}
	if sigma2, ok := found["sigma2"]; ok {
		if len(sigma2.Re) != 1 || sigma2.Re[0] < 0 {
			return nil, errors.New("sigma2 must be one positive number, the noise variance")
		}
		d.problem.Sigma2 = sigma2.Re[0]
	}
	d.measureSNR()
	return d, found.describe(d)
}

func readVariables(path string) (variables, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	file, err := arrayfile.Read(f, info.Size(), func(name string) bool { return slices.Contains(variableNames, name) })
	if err != nil {
		return nil, err
	}
	found := variables{}
	var names []string
	for _, a := range file.Arrays {
		names = append(names, a.Name)
		if a.Unread != "" || len(a.Re) == 0 {
			continue
		}
		if slices.ContainsFunc(slices.Concat(a.Re, a.Im), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			return nil, fmt.Errorf("%s holds a NaN or an infinity: remove it and save the file again", a.Name)
		}
		found[a.Name] = a
	}
	if found["Y"].Re == nil || found["Theta"].Re == nil {
		return nil, fmt.Errorf("it must hold the arrays Y (QxMxK) and Theta (QxN), but it has: %s", strings.Join(names, ", "))
	}
	return found, nil
}

// describe reads the optional counts and shapes.
func (v variables) describe(d *dataset) error {
	s := Scenario{geometry: model.Geometry{Paths: model.PathCounts{BS: unknown, User: unknown, Common: unknown}}}
	for _, pair := range [][2]string{{"L_C", "bs_paths"}, {"L_Rk", "ue_paths"}, {"L_R", "common_paths"}, {"bs", "bs"}, {"ris", "ris"}} {
		var parts []string
		for _, x := range v[pair[0]].Re {
			parts = append(parts, formatNumber(x))
		}
		if parts != nil {
			if err := s.assign(pair[1], strings.Join(parts, "x")); err != nil {
				return fmt.Errorf("%s: %s", pair[0], err.Error())
			}
		}
	}
	d.paths, d.bs, d.problem.RIS = s.geometry.Paths, s.geometry.BS, s.geometry.RIS
	return nil
}

// pages splits a column-major array into its matrices.
func pages(a arrayfile.Array) []*mat.CDense {
	rows, cols := a.Shape[0], a.Shape[1]
	all := make([]*mat.CDense, len(a.Re)/(rows*cols))
	for k := range all {
		all[k] = mat.NewCDense(rows, cols, nil)
	}
	for i, re := range a.Re {
		z := complex(re, 0)
		if a.Im != nil {
			z = complex(re, a.Im[i])
		}
		all[i/(rows*cols)].Set(i%rows, i/rows%cols, z)
	}
	return all
}
