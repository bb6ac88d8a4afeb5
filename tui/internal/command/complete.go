package command

import "strings"

func withSuffix(words []string, suffix string) (out []string) {
	for _, word := range words {
		out = append(out, word+suffix)
	}
	return out
}

// Complete extends the last word of a line as far as it is certain, and returns
// a hint: the words that could follow, or how the command is used.
func Complete(line string) (completed, hint string) {
	start := strings.LastIndexFunc(line, func(r rune) bool { return r < 0x80 && !strings.ContainsRune(wordCharacters, r) }) + 1
	name, _, hasArguments := strings.Cut(strings.TrimLeft(line, " "), " ")
	words := withSuffix(names(), " ")
	if !hasArguments {
		start = len(line) - len(name)
	} else if command, err := find(name); err != nil {
		return line, ""
	} else if words, hint = nil, command.Usage()+": "+command.Help+"\n"; command.words != nil {
		words = command.words()
	}
	var matches []string
	for _, word := range words {
		if strings.HasPrefix(word, line[start:]) && !strings.HasSuffix(line[:start], "=") {
			matches = append(matches, word)
		}
	}
	if matches == nil {
		return line, hint
	}
	common := matches[0]
	for _, word := range matches {
		for !strings.HasPrefix(word, common) {
			common = common[:len(common)-1]
		}
	}
	if before, _, isCall := strings.Cut(common, "("); isCall {
		common = before + "("
	}
	return line[:start] + common, hint + strings.Join(strings.Fields(strings.Join(matches, " ")), " ")
}

const wordCharacters = "abcdefghijklmnopqrstuvwxyz0123456789_-"
