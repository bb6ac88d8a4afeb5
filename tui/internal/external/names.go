package external

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const (
	shellQuote       = `'[^']*'|"(?s:\\.|[^"\\])*"|\\.`
	shellWord        = `(?:` + shellQuote + `|[^\s;&|<>()'"])+`
	shellRedirection = `(?:>|\btee\s+(?:-a\s)?)\s*` + shellWord
)

var (
	wordPattern        = regexp.MustCompile(shellWord)
	quotePattern       = regexp.MustCompile(shellQuote)
	redirectionPattern = regexp.MustCompile(shellRedirection)
	// argumentPattern's group is a word outside redirections, arithmetic, comments and here-documents.
	argumentPattern = regexp.MustCompile(shellRedirection + `|\(\(.*?\)\)|#.*|<<(?s:.*)|(` + shellWord + `)`)
	// A word may hold a name among other text, as in --config=a.toml or "run('mine.m')".
	namePattern = regexp.MustCompile(`[^\s;&|<>()'"=,]+`)
	// shortOptionPattern's group is a value that is joined to its option, as in -mpkg.
	shortOptionPattern = regexp.MustCompile(`^-[a-zA-Z](.+)`)
)

var (
	// searchVariables list the folders in which Python, MATLAB and Octave look for code.
	searchVariables = []string{"PYTHONPATH", "MATLABPATH", "OCTAVE_PATH"}
	// systemFolders hold programs that are not the user's, and that differ between the machines of one sweep.
	systemFolders = []string{"/bin", "/usr/bin"}
)

// namedFiles returns the files that a command may read by name. Taking too many only runs trials
// again, so it tries each word in every way. It leaves out what the command writes, as far as that shows.
func namedFiles(command string) (paths []string) {
	names := namesIn(command)
	folders := searchFolders(names)
	var candidates []string
	for _, name := range names {
		candidates = append(candidates, pathsFor(name, folders)...)
	}
	for _, path := range append(candidates, matchedFiles(command)...) {
		info, err := os.Stat(path)
		if err == nil && info.Mode().IsRegular() && filepath.Ext(path) != ".log" && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// matchedFiles returns what the shell would make of a command's patterns. A * in quotes, as in "a * b", is none.
func matchedFiles(command string) (paths []string) {
	folders := []string{"."}
	var previous string
	for _, match := range argumentPattern.FindAllStringSubmatch(command, -1) {
		word := match[1]
		name := expand(unquote(word))
		if previous == "cd" {
			folders = append(folders, within(folders, name)...)
		}
		previous = word
		unquotedPart := expandVariables(quotePattern.ReplaceAllString(word, ""))
		if strings.ContainsAny(unquotedPart, "*?[") {
			for _, pattern := range within(folders, name) {
				paths = append(paths, glob(pattern)...)
			}
		}
	}
	return paths
}

// glob passes over hidden files, such as an editor's, as the shell does.
func glob(pattern string) []string {
	isHidden := func(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }
	matches, _ := filepath.Glob(pattern) // a malformed pattern has no matches
	if isHidden(pattern) {
		return matches
	}
	return slices.DeleteFunc(matches, isHidden)
}

var unquote = strings.NewReplacer(`'`, "", `"`, "", `\ `, " ").Replace

// expand replaces a name's ~ and its variables.
func expand(name string) string {
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		home, _ := os.UserHomeDir() // without one, the name leads to no file
		name = filepath.Join(home, rest)
	}
	return expandVariables(name)
}

// namesIn returns a command's words as the shell would expand them, and their parts.
func namesIn(command string) (names []string) {
	for _, word := range wordPattern.FindAllString(redirectionPattern.ReplaceAllString(command, " "), -1) {
		whole := unquote(word)
		_, value, _ := strings.Cut(whole, "=")
		if option := shortOptionPattern.FindStringSubmatch(whole); option != nil && value == "" {
			value = option[1]
		}
		for _, name := range slices.Concat([]string{whole, value}, namePattern.FindAllString(word, -1)) {
			if name = expand(name); name != "" {
				names = append(names, name)
			}
		}
	}
	return slices.Compact(names)
}

// searchFolders returns the present folder, and those that the names or the search variables lead to.
// Each may lie in an earlier one, as after cd.
func searchFolders(names []string) []string {
	lists := slices.Clone(names)
	for _, variable := range searchVariables {
		lists = append(lists, os.Getenv(variable))
	}
	folders := []string{"."}
	for i, list := range lists {
		for _, name := range filepath.SplitList(list) {
			found := slices.Concat(within(folders, name), within(folders, modulePath(name)))
			if i > 0 && lists[i-1] == "genpath" {
				found = withSubfolders(found)
			}
			for _, folder := range found {
				if isFolder(folder) && !slices.Contains(systemFolders, folder) && !slices.Contains(folders, folder) {
					folders = append(folders, folder)
				}
			}
		}
	}
	return folders
}

// withSubfolders returns the folders at any depth of the roots, as MATLAB's genpath does.
func withSubfolders(roots []string) (folders []string) {
	for _, root := range roots {
		_ = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
			if err == nil && entry.IsDir() { // the program can't search what can't be listed either
				folders = append(folders, filepath.Join(root, path))
			}
			return nil
		})
	}
	return folders
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// within returns the paths that a name has in the folders.
func within(folders []string, name string) (paths []string) {
	if filepath.IsAbs(name) {
		return []string{filepath.Clean(name)}
	}
	for _, folder := range folders {
		paths = append(paths, filepath.Join(folder, name))
	}
	return paths
}

// modulePath turns Python's a.b into a/b. It leaves a path as it is.
func modulePath(name string) string {
	if strings.HasPrefix(name, ".") || strings.Contains(name, "/") {
		return name
	}
	return strings.ReplaceAll(name, ".", "/")
}

// functionPath turns MATLAB's a.b into +a/b.m.
func functionPath(name string) string {
	parts := strings.Split(modulePath(name), "/")
	for i := range len(parts) - 1 {
		parts[i] = "+" + parts[i]
	}
	return filepath.Join(parts...) + ".m"
}

// pathsFor returns what a name may stand for in the folders: a file, a module or package of
// Python, a function of MATLAB, or a program on the PATH that is not the system's own.
func pathsFor(name string, folders []string) (paths []string) {
	module := modulePath(name)
	for _, file := range []string{name, name + ".m", functionPath(name), name + "/__main__.py", module + ".py", module + "/__main__.py", module + "/__init__.py"} {
		paths = append(paths, within(folders, file)...)
	}
	if path, err := exec.LookPath(name); err == nil && !slices.Contains(systemFolders, filepath.Dir(path)) {
		paths = append(paths, path)
	}
	return paths
}
