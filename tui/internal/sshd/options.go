package sshd

import (
	"errors"
	"fmt"
	"net/netip"
	"path"
	"regexp"
	"strings"
	"time"
)

// options are those before a key in a key file, with the meanings that sshd(8) gives them.
type options struct {
	noTerminal bool
	noTouch    bool             // whether a security key may sign without being touched
	expiry     time.Time        // zero for never
	from       []addressPattern // nil for anywhere
}

// permit reports whether the key may log in from the address at that time.
func (o options) permit(from netip.Addr, at time.Time) bool {
	if !o.expiry.IsZero() && at.After(o.expiry) {
		return false
	}
	matched := o.from == nil
	for _, pattern := range o.from {
		if pattern.matches(from) {
			if pattern.negated {
				return false
			}
			matched = true
		}
	}
	return matched
}

// parseOptions applies the options in order, so that pty after restrict allows a terminal again.
func parseOptions(all []string) (o options, err error) {
	for _, option := range all {
		name, value, hasValue := strings.Cut(option, "=")
		if name = strings.ToLower(name); hasValue {
			err = o.setValue(name, value)
		} else {
			err = o.setFlag(name)
		}
		if err != nil {
			return o, fmt.Errorf("the option %.30q %w", name, err)
		}
	}
	return o, nil
}

var (
	errUnknownOption = errors.New("is not one that sshd(8) defines: check its spelling, or remove it")
	errNotEnforced   = errors.New("is one that rislab can't enforce: remove it")
	errNeedsValue    = errors.New(`needs a value in double quotes, as in from="192.0.2.0/24"`)
)

func (o *options) setFlag(name string) error {
	switch name {
	case "restrict", "no-pty":
		o.noTerminal = true
	case "pty":
		o.noTerminal = false
	case "agent-forwarding", "port-forwarding", "x11-forwarding", "user-rc",
		"no-agent-forwarding", "no-port-forwarding", "no-x11-forwarding", "no-user-rc":
		// No key can get these here, as on an sshd whose configuration turns them off.
	case "touch-required", "no-touch-required":
		o.noTouch = name == "no-touch-required"
	case "no-verify-required": // the default
	case "cert-authority", "verify-required":
		return errNotEnforced
	case "from", "expiry-time", "permitopen", "permitlisten", "command", "environment", "principals", "tunnel":
		return errNeedsValue
	default:
		return errUnknownOption
	}
	return nil
}

var quotedValue = regexp.MustCompile(`^"[^"]*"$`)

func (o *options) setValue(name, value string) (err error) {
	switch name {
	case "from", "expiry-time", "permitopen", "permitlisten":
	case "command", "environment", "principals", "tunnel":
		return errNotEnforced
	default:
		if errors.Is(new(options).setFlag(name), errUnknownOption) {
			return errUnknownOption
		}
		return errors.New("takes no value: remove the = and what follows it")
	}
	if !quotedValue.MatchString(value) {
		return errNeedsValue
	}
	// permitopen and permitlisten narrow the forwarding of ports, which no key can get.
	switch value = strings.Trim(value, `"`); name {
	case "from":
		return o.setFrom(value)
	case "expiry-time":
		return o.setExpiry(value)
	}
	return nil
}

var timespec = regexp.MustCompile(`(?i)^(\d{8}|\d{12}|\d{14})(Z|UTC)?$`)

// setExpiry keeps the earliest of several times.
func (o *options) setExpiry(value string) error {
	const layout = "20060102150405"
	if match := timespec.FindStringSubmatch(value); match != nil {
		zone := time.Local
		if match[2] != "" {
			zone = time.UTC
		}
		if expiry, err := time.ParseInLocation(layout[:len(match[1])], match[1], zone); err == nil && expiry.Unix() > 0 {
			if o.expiry.IsZero() || expiry.Before(o.expiry) {
				o.expiry = expiry
			}
			return nil
		}
	}
	return fmt.Errorf("has %.30q, which is no time: write YYYYMMDD or YYYYMMDDHHMM[SS], and add Z for UTC", value)
}

// addressPattern is one entry of a from option: a network, or else an address with * and ? in it.
type addressPattern struct {
	negated  bool
	network  netip.Prefix
	wildcard string
}

// wildcardAddress leaves out host names: those that have only hexadecimal letters have no colon.
var wildcardAddress = regexp.MustCompile(`^(?:[\d.*?]+|[\da-f.*?]*:[\da-f.:*?]*|[\da-f]{1,4}[*?]+)$`)

func (o *options) setFrom(list string) error {
	if o.from != nil {
		return errors.New("is given twice: join the lists with a comma")
	}
	for entry := range strings.SplitSeq(strings.ToLower(list), ",") {
		var p addressPattern
		entry, p.negated = strings.CutPrefix(entry, "!")
		if address, err := netip.ParseAddr(entry); err == nil && address.Zone() == "" {
			p.network = netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen())
		} else if network, err := netip.ParsePrefix(entry); err == nil && network == network.Masked() {
			p.network = network
		} else if strings.ContainsAny(entry, "*?") && wildcardAddress.MatchString(entry) {
			p.wildcard = entry
		} else {
			return fmt.Errorf("has %.60q, and rislab looks up no host names: write an address, a pattern such as 192.0.2.*, or a network such as 192.0.2.0/24", entry)
		}
		o.from = append(o.from, p)
	}
	return nil
}

func (p addressPattern) matches(address netip.Addr) bool {
	if p.wildcard == "" {
		return p.network.Contains(address)
	}
	matched, _ := path.Match(p.wildcard, address.String()) // wildcardAddress admits no malformed pattern
	return matched
}
