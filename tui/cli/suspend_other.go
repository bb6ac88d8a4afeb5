//go:build !unix

package cli

import (
	"context"

	"rislab/tui/internal/workbench"
)

// allowSuspending does nothing where there is no job control.
func allowSuspending(context.Context, *workbench.Options) (undo func()) { return func() {} }
