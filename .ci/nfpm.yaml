# The sources are in an archive's folder, to which .ci/release has added Debian's own files.
name: rislab
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
maintainer: ${MAINTAINER}
license: MIT
description: |
  terminal workbench for variational channel estimation
  Step through SM-SBL and FM-SBL for RIS-assisted mmWave systems, with lessons,
  a debugger, Monte Carlo sweeps and an SSH server for a class.
umask: 0o022
contents:
  - {src: rislab, dst: /usr/bin/rislab}
  - {src: rislab.1.gz, dst: /usr/share/man/man1/rislab.1.gz}
  - {src: completions/rislab.bash, dst: /usr/share/bash-completion/completions/rislab}
  - {src: completions/rislab.zsh, dst: /usr/share/zsh/vendor-completions/_rislab}
  - {src: completions/rislab.fish, dst: /usr/share/fish/vendor_completions.d/rislab.fish}
  - {src: docs/rislab.service, dst: /lib/systemd/system/rislab.service}
  - {src: lintian-overrides, dst: /usr/share/lintian/overrides/rislab}
  - {src: copyright, dst: /usr/share/doc/rislab/copyright}
  - {src: NOTICES, dst: /usr/share/doc/rislab/NOTICES}
  - {src: changelog.gz, dst: /usr/share/doc/rislab/changelog.gz}
  - {src: README.md, dst: /usr/share/doc/rislab/README.md}
  - {src: docs, dst: /usr/share/doc/rislab/docs, type: tree}
