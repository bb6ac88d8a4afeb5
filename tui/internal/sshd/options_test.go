package sshd

import (
	"context"
	"crypto/ed25519"
	"crypto/sha256"
	"io"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

// securityKey signs as a FIDO token does that nobody has touched.
type securityKey struct {
	private ed25519.PrivateKey
	public  ssh.PublicKey
}

func newSecurityKey(t *testing.T) securityKey {
	private := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	public, err := ssh.ParsePublicKey(ssh.Marshal(struct{ Type, Key, Application string }{ssh.KeyAlgoSKED25519, string(private[ed25519.SeedSize:]), "ssh:"}))
	if err != nil {
		t.Fatal(err)
	}
	return securityKey{private, public}
}

func (k securityKey) PublicKey() ssh.PublicKey { return k.public }

func (k securityKey) Sign(_ io.Reader, data []byte) (*ssh.Signature, error) {
	application, message, flagsAndCounter := sha256.Sum256([]byte("ssh:")), sha256.Sum256(data), make([]byte, 5)
	blob := ed25519.Sign(k.private, slices.Concat(application[:], flagsAndCounter, message[:]))
	return &ssh.Signature{Format: ssh.KeyAlgoSKED25519, Blob: blob, Rest: flagsAndCounter}, nil
}

func keyFile(t *testing.T, options string) string {
	path := filepath.Join(t.TempDir(), "keys")
	if err := os.WriteFile(path, append([]byte("# the class\n"+options+" "), ssh.MarshalAuthorizedKey(newSecurityKey(t).public)...), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAnOptionThatIsNotEnforcedIsRefusedByName(t *testing.T) {
	for options, want := range map[string]string{
		`no-such-thing`:                 `"no-such-thing" is not one that sshd(8) defines`,
		`restrict,colour="red"`:         `"colour" is not one that sshd(8) defines`,
		`no-restrict`:                   `"no-restrict" is not one`,
		`Command="run --json"`:          `"command" is one that rislab can't enforce`,
		`environment="A=b"`:             `"environment" is one that rislab can't enforce`,
		`cert-authority`:                `"cert-authority" is one that rislab can't enforce`,
		`principals="a"`:                `"principals" is one that rislab can't enforce`,
		`tunnel="1"`:                    `"tunnel" is one that rislab can't enforce`,
		`verify-required`:               `"verify-required" is one that rislab can't enforce`,
		`no-pty="yes"`:                  `"no-pty" takes no value`,
		`from`:                          `"from" needs a value`,
		`from=127.0.0.1`:                `"from" needs a value in double quotes`,
		`from=""`:                       `write an address`,
		`from="*,!*.example.org"`:       `looks up no host names`,
		`from="192.0.2.1/24"`:           `a network such as`,
		`from="::1",from="127.0.0.1"`:   `"from" is given twice`,
		`expiry-time="20301301"`:        `which is no time`,
		`expiry-time="2030-01-01"`:      `which is no time`,
		`expiry-time="00010101000000Z"`: `which is no time`,
	} {
		if _, err := readKeys(keyFile(t, options)); err == nil || !strings.Contains(err.Error(), "keys:2: the option") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", options, err, want)
		}
	}
}

// The addresses are only compared. Nothing connects to them.
func TestFromAndExpiry(t *testing.T) {
	noon := time.Date(2030, 6, 15, 12, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		options, address string
		want             bool
	}{
		{`from="192.0.2.0/25"`, "192.0.2.127", true},
		{`from="192.0.2.0/25"`, "192.0.2.128", false},
		{`from="192.0.2.?"`, "192.0.2.7", true},
		{`from="192.0.2.?"`, "192.0.2.77", false},
		{`from="192.0.2.*,!192.0.2.7"`, "192.0.2.7", false},
		{`from="!192.0.2.7"`, "192.0.2.8", false},
		{`from="!192.0.2.7,*"`, "2001:db8::1", true},
		{`FROM="2001:DB8::/32"`, "2001:db8::1", true},
		{`from="2001:db8:*"`, "2001:db8::1", true},
		{`from="0.0.0.0/0"`, "2001:db8::1", false},
		{`expiry-time="203006151200Z"`, "::1", true},
		{`expiry-time="20300615115959Z"`, "::1", false},
		{`expiry-time="20300615Z"`, "::1", false},
		{`expiry-time="20300617"`, "::1", true},
		{`expiry-time="20300101",expiry-time="20400101"`, "::1", false},
	} {
		keys, err := readKeys(keyFile(t, c.options))
		if err != nil || keys[0].permit(netip.MustParseAddr(c.address), noon) != c.want {
			t.Errorf("%s from %s: %v, want %v", c.options, c.address, err, c.want)
		}
	}
}

func TestASecurityKeyMustBeTouchedUnlessItsLineSaysOtherwise(t *testing.T) {
	for options, want := range map[string]bool{"pty": false, "no-touch-required": true, "no-touch-required,touch-required": false} {
		s, err := Listen(Config{
			Listen: "127.0.0.1:0", HostKey: filepath.Join(t.TempDir(), "key"), AuthorizedKeys: keyFile(t, options), Visitors: 1, PerAddress: 1,
			Login: time.Minute, Idle: time.Minute, Log: slog.New(slog.DiscardHandler),
		})
		if err != nil {
			t.Fatal(err)
		}
		go func() { _ = s.Serve(t.Context(), func(context.Context, *Visit) int { return 0 }) }()
		client, err := ssh.Dial("tcp", s.Addr().String(), &ssh.ClientConfig{
			HostKeyCallback: ssh.InsecureIgnoreHostKey(), Auth: []ssh.AuthMethod{ssh.PublicKeys(newSecurityKey(t))},
		})
		if (err == nil) != want {
			t.Errorf("%s: %v", options, err)
		}
		if err == nil {
			_ = client.Close()
		}
	}
}
