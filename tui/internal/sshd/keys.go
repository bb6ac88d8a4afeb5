package sshd

import (
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"rislab/scenario/files"
)

// keyLine is one line of a key file.
type keyLine struct {
	key ssh.PublicKey
	options
}

type keyring []keyLine

func (k keyring) has(key ssh.PublicKey) bool {
	return key != nil && slices.ContainsFunc(k, func(line keyLine) bool { return ssh.KeysEqual(line.key, key) })
}

// find returns the options of the first line that lets the key log in on the connection, as sshd does.
func (k keyring) find(key ssh.PublicKey, c *connection) (o options, found bool) {
	from := c.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap().WithZone("")
	for _, line := range k {
		if key != nil && ssh.KeysEqual(line.key, key) && line.permit(from, c.opened) {
			return line.options, true
		}
	}
	return options{}, false
}

// rights are what the key files give a key on one connection.
type rights struct{ listed, presenter, terminal, noTouch bool }

// rightsOf gives a key that is in both files only what both lines allow.
func (s *Server) rightsOf(ctx ssh.Context, key ssh.PublicKey) rights {
	c := ctx.Value(connectionKey{}).(*connection)
	asVisitor, visitor := s.visitors.find(key, c)
	asPresenter, presenter := s.presenters.find(key, c)
	return rights{
		listed: visitor || presenter, presenter: presenter, terminal: !asVisitor.noTerminal && !asPresenter.noTerminal,
		noTouch: (visitor || presenter) && asVisitor.noTouch == visitor && asPresenter.noTouch == presenter,
	}
}

// readKeys reads a file in the format of authorized_keys. No path gives no keys.
func readKeys(path string) (keys keyring, err error) {
	if path == "" {
		return nil, nil
	}
	text, err := files.ReadText(path)
	if err != nil {
		return nil, err
	}
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		key, _, options, _, err := gossh.ParseAuthorizedKey([]byte(line))
		if err != nil {
			return nil, fmt.Errorf("%s:%d: this is not a public key: it should be the line from a .pub file", path, i+1)
		}
		parsed, err := parseOptions(options)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
		keys = append(keys, keyLine{key, parsed})
	}
	if keys == nil {
		return nil, fmt.Errorf("%s holds no keys: add the line from a .pub file", path)
	}
	return keys, nil
}

// hostKey reads the server's private key, or makes it on the first start.
func hostKey(path string) (gossh.Signer, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = makeHostKey(path)
	} else if err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
		err = errors.New("others can read it: run chmod 600 on it")
	}
	var text []byte
	if err == nil {
		text, err = os.ReadFile(path)
	}
	var signer gossh.Signer
	if err == nil {
		signer, err = gossh.ParsePrivateKey(text)
	}
	if err != nil {
		return nil, fmt.Errorf("the host key %s: %w", path, err)
	}
	return signer, nil
}

func makeHostKey(path string) error {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	block, err := gossh.MarshalPrivateKey(key, "rislab host key")
	if err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	// A temporary file has mode 0600 from its first moment.
	f, err := os.CreateTemp(filepath.Dir(path), ".rislab-key-")
	if err != nil {
		return err
	}
	if err := errors.Join(pem.Encode(f, block), f.Sync(), f.Close()); err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return os.Rename(f.Name(), path)
}
