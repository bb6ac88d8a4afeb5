name: rislab
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
maintainer: The rislab authors
license: MIT
description: |
  terminal workbench for variational channel estimation
  Step through SM-SBL and FM-SBL for RIS-assisted mmWave systems, with lessons,
  a debugger, Monte Carlo sweeps and an SSH server for a class.
contents:
  - {src: dist/stage/rislab, dst: /usr/bin/rislab}
  - {src: dist/stage/rislab.1.gz, dst: /usr/share/man/man1/rislab.1.gz}
  - {src: dist/stage/completions/rislab.bash, dst: /usr/share/bash-completion/completions/rislab}
  - {src: dist/stage/completions/rislab.zsh, dst: /usr/share/zsh/vendor-completions/_rislab}
  - {src: dist/stage/completions/rislab.fish, dst: /usr/share/fish/vendor_completions.d/rislab.fish}
  - {src: docs/rislab.service, dst: /lib/systemd/system/rislab.service}
  - {src: LICENSE, dst: /usr/share/doc/rislab/copyright}
  - {src: README.md, dst: /usr/share/doc/rislab/README.md}
  - {src: docs, dst: /usr/share/doc/rislab/docs, type: tree}
