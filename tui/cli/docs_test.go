package cli

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
	"rislab/tui/internal/workbench"
)

var update = flag.Bool("update", false, "rewrite the generated parts of the docs")

const marker = "<!-- The rest is generated: go test ./tui/cli -run Docs -update -->\n"

type page struct{ strings.Builder }

func (p *page) table(title string, header ...string) {
	p.WriteString("\n## " + title + "\n\n")
	p.row(header...)
	p.WriteString(strings.Repeat("|---", len(header)) + "|\n")
}

func (p *page) row(cells ...string) {
	for _, cell := range cells {
		p.WriteString("| " + strings.ReplaceAll(cell, "|", `\|`) + " ")
	}
	p.WriteString("|\n")
}

func code(text string) string { return "`" + strings.TrimSpace(text) + "`" }

func keysPage(p *page) {
	for _, group := range workbench.Keys() {
		p.table(group.Title, "keys", "what they do")
		for _, key := range group.Keys {
			p.row(code(key.Label()), key.Help)
		}
	}
	p.table("Views", "name", "key", "what it shows")
	for _, v := range screen.Views() {
		p.row(code(v.Name), code(workbench.ViewKey(v)), v.Help)
	}
}

func parametersPage(p *page) {
	base, _ := scenario.Preset(scenario.DefaultPreset)
	paper, _ := scenario.Preset("paper")
	group := ""
	for _, parameter := range scenario.Parameters() {
		if parameter.Group != group {
			group = parameter.Group
			p.table(group, "key", "symbol", "classroom", "paper", "range (at classroom)", "what it does")
		}
		p.row(code(parameter.Key), parameter.Symbol, base.Get(parameter.Key), paper.Get(parameter.Key), parameter.Range(base), parameter.Help)
	}
	p.table("Presets", "name", "what it shows")
	for _, preset := range scenario.Presets() {
		p.row(code(preset.Name), preset.Summary)
	}
	p.table("Algorithms", "name", "what it is")
	for _, a := range algos.Algorithms() {
		p.row(code(a.Name), a.Summary)
	}
}

func TestDocsMatchTheTables(t *testing.T) {
	for name, generate := range map[string]func(*page){"keys.md": keysPage, "parameters.md": parametersPage, "commands.md": commandsPage} {
		path := "../../docs/" + name
		old, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var p page
		written, _, _ := strings.Cut(string(old), marker)
		p.WriteString(written + marker)
		generate(&p)
		if *update {
			err = os.WriteFile(path, []byte(p.String()), 0o644)
		} else if p.String() != string(old) {
			t.Errorf("docs/%s is stale: run go test ./tui/cli -run Docs -update", name)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func commandsPage(p *page) {
	p.table("Debugger commands", "command", "what it does")
	for _, c := range command.Commands() {
		p.row(code(c.Usage()), c.Help)
	}
	root := localConsole().root()
	for _, cmd := range slices.Insert(root.Commands(), 0, root) {
		p.WriteString("\n## " + code(strings.TrimSuffix(cmd.UseLine(), " [flags]")) + "\n\n" + cmd.Short + ".\n")
		first := true
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if first {
				p.WriteString("\n| flag | what it does |\n|---|---|\n")
			}
			first = false
			if f.DefValue != "" && f.Value.Type() != "bool" && f.DefValue != "[]" && f.DefValue != "0" {
				f.Usage += " (default " + f.DefValue + ")"
			}
			p.row(code("--"+f.Name), f.Usage)
		})
	}
}
