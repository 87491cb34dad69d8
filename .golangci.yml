version: "2"
run:
  tests: true
  build-tags: [slurm]
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, revive, unconvert]
  settings:
    depguard:
      rules:
        rng:
          files: ["${base-path}/rng/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep, desc: see docs/architecture.md}
        engine:
          files: ["${base-path}/engine/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/output, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/sweep, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/experiments, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/cmd, desc: see docs/architecture.md}
        output:
          files: ["${base-path}/output/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/rng, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/engine, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/sweep, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/experiments, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/cmd, desc: see docs/architecture.md}
        sweep:
          files: ["${base-path}/sweep/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/engine, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/experiments, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/cmd, desc: see docs/architecture.md}
        experiments:
          files: ["${base-path}/experiments/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/rng, desc: see docs/architecture.md}
            - {pkg: github.com/rtsweep/rtsweep/cmd, desc: see docs/architecture.md}
        arrow:
          files: ["$all", "!${base-path}/output/**"]
          deny:
            - {pkg: github.com/apache/arrow-go, desc: see docs/architecture.md}
    errcheck:
      # Messages to a terminal or a buffer; writes of results are checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
