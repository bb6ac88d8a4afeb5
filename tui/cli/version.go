package cli

import "runtime/debug"

// release is set by the linker in release builds.
var release string

// version returns the release, or else what the Go tool recorded of the source.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
