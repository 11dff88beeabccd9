package experiments

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/losslab/losslab/workloads/trace"
)

// traceCache lets the points of a sweep share the work on their traces. It is
// safe for concurrent use.
type traceCache struct {
	files    Files
	fleets   onceEach[*recordedFleet]
	traces   onceEach[*recordedTrace]
	rescaled onceEach[*trace.Trace]
	windows  onceEach[*fittedWindow]
}

func newTraceCache(files Files) *traceCache { return &traceCache{files: files} }

// onceEach keeps what was built for each key, and builds it once however many
// goroutines ask. A failure is not kept, as it may be only a cancellation.
type onceEach[V any] struct {
	mu      sync.Mutex
	entries map[string]*onceEntry[V]
}

type onceEntry[V any] struct {
	mu    sync.Mutex
	built bool
	value V
}

// maxKept bounds the memory of a sweep over very many windows.
const maxKept = 4096

// get takes as its key any values that print the same when they are the same.
func (o *onceEach[V]) get(build func() (V, error), key ...any) (V, error) {
	name := fmt.Sprintf("%#v", key)
	o.mu.Lock()
	entry := o.entries[name]
	if entry == nil {
		if o.entries == nil || len(o.entries) >= maxKept {
			o.entries = map[string]*onceEntry[V]{}
		}
		entry = &onceEntry[V]{}
		o.entries[name] = entry
	}
	o.mu.Unlock()

	entry.mu.Lock()
	defer entry.mu.Unlock()
	var err error
	if !entry.built {
		entry.value, err = build()
		entry.built = err == nil
	}
	return entry.value, err
}

type recordedTrace struct {
	*trace.Trace
	// key tells this way of reading from every other.
	key   string
	files []FileDigest
}

type recordedFleet struct {
	*trace.Fleet
	files []FileDigest
}

func (c *traceCache) trace(ctx context.Context, patterns []string, options trace.Options) (*recordedTrace, error) {
	key := fmt.Sprintf("%q %#v", patterns, options)
	return c.traces.get(func() (*recordedTrace, error) {
		in, digests, err := c.input(ctx, "trace.files", patterns)
		if err != nil {
			return nil, err
		}
		read, err := trace.Read(ctx, in, options)
		return &recordedTrace{read, key, digests}, err
	}, key)
}

func (c *traceCache) fleet(ctx context.Context, patterns []string) (*recordedFleet, error) {
	return c.fleets.get(func() (*recordedFleet, error) {
		in, digests, err := c.input(ctx, "trace.machines", patterns)
		if err != nil {
			return nil, err
		}
		read, err := trace.ReadFleet(ctx, in)
		return &recordedFleet{read, digests}, err
	}, patterns)
}

// input finds and hashes the files of the patterns under a key.
func (c *traceCache) input(ctx context.Context, key string, patterns []string) (trace.Input, []FileDigest, error) {
	in := trace.Input{Open: func(name string) (trace.File, error) { return c.files.Open(name) }}
	var digests []FileDigest
	for _, pattern := range patterns {
		names, err := c.files.Glob(pattern)
		if err != nil {
			return in, nil, fmt.Errorf("%s: %w", key, err)
		}
		if len(names) == 0 {
			return in, nil, fmt.Errorf("%s: no file matches %q; a relative path starts in the scenario's folder", key, pattern)
		}
		for _, name := range names {
			if slices.Contains(in.Names, name) {
				return in, nil, fmt.Errorf("%s: %s is named twice, so its rows would count twice", key, name)
			}
			sum, err := c.hash(ctx, name)
			if pathError, ok := errors.AsType[*fs.PathError](err); ok {
				err = pathError.Err
			}
			if err != nil {
				return in, nil, fmt.Errorf("%s: %s: %w", key, name, err)
			}
			in.Names, digests = append(in.Names, name), append(digests, FileDigest{name, sum})
		}
	}
	return in, digests, nil
}

func (c *traceCache) hash(ctx context.Context, name string) (sum string, err error) {
	file, err := c.files.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	const step = 16 << 20 // between looks at the context
	hash := sha256.New()
	for at := int64(0); at < file.Size() && ctx.Err() == nil; at += step {
		if _, err := io.Copy(hash, io.NewSectionReader(file, at, min(step, file.Size()-at))); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), ctx.Err()
}
