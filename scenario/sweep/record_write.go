package sweep

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"rislab/scenario/files"
)

// write stores the record. In a file that is there it changes only the keys whose values differ, so that the user's comments stay.
func (file stored) write(path string) error {
	if file.Data != "" {
		file.Data = files.Relative(path, file.Data)
	}
	file.Title = strings.ToValidUTF8(file.Title, "\ufffd")
	wanted, err := toml.Marshal(file)
	if err != nil {
		return err
	}
	old, err := files.ReadText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return files.WriteBytes(path, append([]byte(evenShardsMark), wanted...))
	} else if err != nil {
		return err
	}
	text, err := revise(old, string(wanted))
	if err != nil || text == old {
		return err
	}
	return files.WriteBytes(path, []byte(text))
}

// revise returns the old text with the values of the wanted one, which is as Marshal writes it.
func revise(old, wanted string) (string, error) {
	file, err := parse(old)
	if err != nil {
		return "", err
	}
	plain, err := toml.Marshal(file)
	if err != nil {
		return "", err
	}
	typed, before, after := keyValues(old), keyValues(string(plain)), keyValues(wanted)
	text := old
	for _, pair := range slices.Backward(typed) {
		if now := textOf(after, pair.key); now != textOf(before, pair.key) {
			text = text[:pair.offset] + now + text[pair.offset+len(pair.text):]
		}
	}
	for _, pair := range after {
		if textOf(typed, pair.key) == "" {
			text = strings.TrimSuffix(text, "\n") + "\n" + pair.text + "\n"
		}
	}
	return text, nil
}

// keyValue is a key of a TOML text with its value, as it is written there.
type keyValue struct {
	key, text string
	offset    int
}

func keyValues(text string) (all []keyValue) {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	for parser.NextExpression() {
		node := parser.Expression()
		if key := node.Key(); key.Next() {
			all = append(all, keyValue{strings.ToLower(string(key.Node().Data)), string(parser.Raw(node.Raw)), int(node.Raw.Offset)})
		}
	}
	return all
}

func textOf(pairs []keyValue, key string) string {
	if i := slices.IndexFunc(pairs, func(pair keyValue) bool { return pair.key == key }); i >= 0 {
		return pairs[i].text
	}
	return ""
}
