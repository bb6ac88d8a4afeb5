package sweep

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// keys are those of a sweep's file, each with its kind of value and an example.
var keys = map[string]struct {
	kind    unstable.Kind
	example string
}{
	"format":           {unstable.String, `"rislab sweep"`},
	"version":          {unstable.Integer, "1"},
	"rislab":           {unstable.String, `"devel"`},
	"data_sha256":      {unstable.String, `""`},
	"scenario":         {unstable.Array, `["snr_db=15"]`},
	"programs":         {unstable.Array, `[]`},
	"begun_in_version": {unstable.Integer, "1"},
	"title":            {unstable.String, `"Error against SNR"`},
	"preset":           {unstable.String, `"paper"`},
	"data":             {unstable.String, `"channels.mat"`},
	"read":             {unstable.Array, `["users=1,5,9"]`},
	"set":              {unstable.Array, `["snr_db=15", "pilots=100"]`},
	"algo":             {unstable.Array, `["sm-sbl", "fm-sbl"]`},
	"vary":             {unstable.Array, `["snr_db=0:5:20"]`},
	"trials":           {unstable.Integer, "20"},
	"plot":             {unstable.String, `"nmse"`},
}

var kindNames = map[unstable.Kind]string{
	unstable.String: "a text in quotes", unstable.Integer: "a whole number without quotes", unstable.Array: "a list of texts in quotes",
}

// checkKeys returns the first key that is unknown or has the wrong kind of value. The
// decoder would name Go's types, and takes quadratic time over unknown keys. Faults
// of syntax are left to it.
func checkKeys(text string) (fault error) {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	for parser.NextExpression() {
		node := parser.Expression()
		var parts []string
		var place unstable.Range
		for key := node.Key(); key.Next(); {
			parts, place = append(parts, string(key.Node().Data)), key.Node().Raw
		}
		name := strings.Join(parts, ".")
		// A newer version explains every other fault, wherever it stands.
		if node.Kind == unstable.KeyValue && strings.EqualFold(name, "version") && node.Value().Kind == unstable.Integer {
			if v, _ := strconv.ParseInt(string(node.Value().Data), 0, 64); v > version {
				return fmt.Errorf("version %d needs a newer rislab: this one reads up to %d", v, version)
			}
		}
		if fault != nil {
			continue
		}
		switch key, known := keys[strings.ToLower(name)]; {
		case !known:
			fault = fmt.Errorf("unknown key %.40q: a sweep has title, preset, data, read, set, algo, vary, trials and plot", name)
		case node.Kind != unstable.KeyValue || !hasKind(node.Value(), key.kind):
			fault = fmt.Errorf("%s must be %s, as in %[1]s = %[3]s", strings.ToLower(name), kindNames[key.kind], key.example)
		default:
			continue
		}
		fault = fmt.Errorf("line %d: %w", parser.Shape(place).Start.Line, fault)
	}
	return fault
}

func hasKind(value *unstable.Node, kind unstable.Kind) bool {
	for item := value.Children(); item.Next(); {
		if item.Node().Kind != unstable.String {
			return false
		}
	}
	return value.Kind == kind
}
