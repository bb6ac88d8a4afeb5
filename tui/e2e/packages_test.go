//go:build unix

package e2e

import (
	"debug/buildinfo"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// packagingLab returns a lab and the folder of the packaging scripts, or skips without the tools.
func packagingLab(t *testing.T, tools ...string) (l lab, scripts string) {
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool, " is not installed")
		}
	}
	t.Parallel()
	scripts, err := filepath.Abs("../../.ci")
	check(t, err)
	return lab{t, t.TempDir()}, scripts
}

func TestVersionsSortAsTheHistoryRuns(t *testing.T) {
	l, scripts := packagingLab(t, "git", "dpkg")
	commit := func(date string) string {
		return fmt.Sprintf("echo >>file; git add file; GIT_COMMITTER_DATE=%s git -c user.name=test -c user.email=test@example.org commit -qm change", date)
	}
	const noon = "2027-01-01T12:00:00Z"
	earlier := []string{"0.0.0+e9a5007", "0.0.0+6eeeec6", "0.0.0+fffffff", "0.0.0+9999999"}
	for _, change := range []string{
		"git init -q; " + commit(noon), commit(noon), commit(noon), commit(noon), "echo >>file",
		commit("2027-01-01T05:00:00-08:00"), "git tag v0.0.1", commit("2027-01-02T00:00:00Z"),
		"git tag v1.0.0-rc1", commit("2027-01-03T00:00:00Z"), "git tag v1.0.0", commit("2027-01-04T00:00:00Z"), "git tag v1.0.1",
	} {
		l.run("env", "GIT_CONFIG_GLOBAL=/dev/null", "sh", "-ec", change)
		version := strings.TrimSpace(l.run(filepath.Join(scripts, "version")))
		for _, old := range earlier {
			if _, problems, err := l.try("dpkg", "--compare-versions", version, "gt", old); err != nil || problems != "" {
				t.Errorf("%s does not sort after %s. %s", version, old, problems)
			}
		}
		earlier = append(earlier, version)
	}
	if last := earlier[len(earlier)-1]; last != "1.0.1" {
		t.Errorf("the tag v1.0.1 gives %s", last)
	}
}

// expectNotices checks that the notices have the whole licence of each module in the program.
func (l lab) expectNotices(notices, program string) {
	l.Helper()
	info, err := buildinfo.ReadFile(program)
	check(l, err)
	args := []string{"list", "-m", "-f", "{{.Dir}}"}
	for _, module := range info.Deps {
		args = append(args, module.Path)
	}
	folders, err := exec.Command("go", args...).Output()
	check(l, err)
	for folder := range strings.Lines(string(folders)) {
		paths, _ := filepath.Glob(filepath.Join(strings.TrimSpace(folder), "L[Ii][Cc][Ee][Nn][Ss][Ee]*"))
		if paths == nil {
			l.Errorf("%s has no licence", folder)
		}
		for _, path := range paths {
			if text, err := os.ReadFile(path); err != nil || !strings.Contains(notices, string(text)) {
				l.Errorf("%s is missing (%v)", path, err)
			}
		}
	}
	for _, want := range []string{"Go " + strings.Fields(info.GoVersion)[0] + ": LICENSE", "work of the FreeType Team", "The FreeType Project LICENSE", "Cephes", "SIL OPEN FONT LICENSE", "Bitstream"} {
		if !strings.Contains(notices, want) {
			l.Errorf("the notices lack %q", want)
		}
	}
}

func TestTheNoticesHaveEveryLinkedModule(t *testing.T) {
	l, scripts := packagingLab(t, "bash", "iconv")
	l.expectNotices(l.run(filepath.Join(scripts, "notices"), binary), binary)
}

func TestThePackagesPassLintian(t *testing.T) {
	if !*long {
		t.Skip("it builds a release: use -long")
	}
	l, scripts := packagingLab(t, "git", "dpkg-deb", "lintian", "shasum")
	l.run("env", "DIST="+l.folder, filepath.Join(scripts, "release"), "linux/amd64")
	l.run("sh", "-ec", "shasum -c SHA256SUMS; dpkg-deb -x *.deb deb; mkdir archive; tar -C archive --strip-components 1 -xf *.tar.gz")
	l.expectNotices(l.read("archive/NOTICES"), filepath.Join(l.folder, "archive/rislab"))
	l.expectNotices(l.read("deb/usr/share/doc/rislab/NOTICES"), filepath.Join(l.folder, "deb/usr/bin/rislab"))
	l.run("sh", "-ec", "dpkg --compare-versions $(dpkg-deb -f *.deb Version) gt 0.0.0+e9a5007")
	if out, problems, err := l.try("sh", "-c", "lintian --fail-on error,warning *.deb"); err != nil {
		t.Errorf("%v\n%s%s", err, out, problems)
	}
}
