package cmat

import (
	"math/rand/v2"
	"os"
	"syscall"
	"testing"
	"unsafe"
)

// guarded returns a page of numbers that is followed by a page which faults when it is touched.
func guarded(t *testing.T) []float64 {
	page := os.Getpagesize()
	memory, err := syscall.Mmap(-1, 0, 2*page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(memory) })
	if err := syscall.Mprotect(memory[page:], syscall.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[0])), page/8)
}

func TestKernelsReadNothingPastAMatrix(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	var pages [3][2][]float64
	for i := range pages {
		pages[i] = [2][]float64{guarded(t), guarded(t)}
	}
	atTheEnd := func(page int, m Matrix) Matrix {
		first := len(pages[page][0]) - m.Rows*m.Cols
		moved := Matrix{m.Rows, m.Cols, m.Cols, pages[page][0][first:], pages[page][1][first:]}
		moved.Copy(m)
		return moved
	}
	for rows := 1; rows <= 8; rows++ {
		for cols := 1; cols <= 33; cols++ {
			a, b, c := atTheEnd(0, random(r, rows, 2)), atTheEnd(1, random(r, 2, cols)), atTheEnd(2, New(rows, cols))
			AddMul(c, 1, a, b)
			wantClose(t, "AddMul", c, naive(a, b))
			last := c.Row(rows - 1)
			if last.Combine(2, b.Row(1), -1, b.Row(1)); last.Dot(b.Row(1)) != b.Row(1).Dot(b.Row(1)) {
				t.Errorf("2x − x of %d is not x", cols)
			}

			m := random(r, rows, 2*rows+cols)
			Gram(m.View(0, 0, rows, rows), random(r, 2*rows+4, rows))
			moved := atTheEnd(0, m)
			Invert(m)
			Invert(moved)
			wantClose(t, "Invert", moved.View(0, rows, rows, rows+cols), m.View(0, rows, rows, rows+cols))
		}
	}
}
