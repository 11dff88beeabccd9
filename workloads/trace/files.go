package trace

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Files is the only way by which a run reaches the files of a trace, so that a
// remote worker can be given them without being given a disk. It must be safe
// for concurrent use.
type Files interface {
	// Glob returns the names of the files that a pattern of the scenario
	// matches, in lexical order. No match is not an error.
	Glob(pattern string) ([]string, error)
	// Open opens a file by a name that Glob returned.
	Open(name string) (File, error)
}

// Digest identifies a file that a run read.
type Digest struct {
	// Name is as [Files.Glob] gave it.
	Name string
	// SHA256 is the hash of the file's bytes, in hexadecimal.
	SHA256 string
}

// LocalFiles returns the files of the local disk. Relative patterns start in
// folder, which is normally the scenario's, and match as relative names.
func LocalFiles(folder string) Files { return localFiles(folder) }

type localFiles string

func (folder localFiles) path(name string) string {
	if folder == "" || filepath.IsAbs(name) {
		return name
	}
	// Join would cancel a ".." against a folder that is a symbolic link.
	return string(folder) + string(filepath.Separator) + name
}

func (folder localFiles) Glob(pattern string) ([]string, error) {
	// A name such as "jobs [1].csv" means itself.
	if _, err := os.Stat(folder.path(pattern)); err == nil {
		return []string{pattern}, nil
	}
	parent, last := filepath.Split(pattern)
	if _, err := filepath.Match(last, ""); err != nil {
		return nil, fmt.Errorf("%s: %w", pattern, err)
	}
	parents := []string{"."}
	if parent != "" {
		if parent = filepath.Clean(parent); parent == pattern {
			return nil, nil
		}
		var err error
		if parents, err = folder.Glob(parent); err != nil {
			return nil, err
		}
	}
	var names []string
	for _, parent := range parents {
		entries, err := os.ReadDir(folder.path(parent))
		if errors.Is(err, fs.ErrPermission) {
			return nil, err
		}
		for _, entry := range entries {
			// As in a shell, a wildcard passes over hidden files, such as
			// the ._ companions that macOS leaves.
			hidden := entry.Name()[0] == '.' && (last == "" || last[0] != '.')
			if matches, _ := filepath.Match(last, entry.Name()); matches && !hidden {
				names = append(names, filepath.ToSlash(filepath.Join(parent, entry.Name())))
			}
		}
	}
	slices.Sort(names)
	return names, nil
}

func (folder localFiles) Open(name string) (File, error) {
	// Checked before opening, which would wait for ever on a named pipe.
	info, err := os.Stat(folder.path(name))
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, fmt.Errorf("this is a folder; name its files, as in %q", filepath.ToSlash(filepath.Join(name, "*")))
	case !info.Mode().IsRegular():
		return nil, errors.New("this is not a regular file; save the trace to one first")
	}
	file, err := os.Open(folder.path(name))
	if err != nil {
		return nil, err
	}
	return localFile{file, info.Size()}, nil
}

type localFile struct {
	*os.File
	size int64
}

func (f localFile) Size() int64 { return f.size }
