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
        syntax:
          files: ["${base-path}/internal/syntax/**"]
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
        # Inside a folder, a stage imports only earlier ones.
        sweep-words:
          files: ["${base-path}/sweep/internal/{words,badinput,cpus,stats,build}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/}
        sweep-model:
          files: ["${base-path}/sweep/internal/{model,formula}/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/}]
          allow:
            - github.com/rtsweep/rtsweep/sweep/internal/words
            - github.com/rtsweep/rtsweep/sweep/internal/badinput
            - github.com/rtsweep/rtsweep/sweep/internal/cpus
            - github.com/rtsweep/rtsweep/sweep/internal/stats
            - github.com/rtsweep/rtsweep/sweep/internal/build
        sweep-where:
          files: ["${base-path}/sweep/internal/where/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/}]
          allow:
            - github.com/rtsweep/rtsweep/sweep/internal/words
            - github.com/rtsweep/rtsweep/sweep/internal/badinput
            - github.com/rtsweep/rtsweep/sweep/internal/cpus
            - github.com/rtsweep/rtsweep/sweep/internal/stats
            - github.com/rtsweep/rtsweep/sweep/internal/build
            - github.com/rtsweep/rtsweep/sweep/internal/model
            - github.com/rtsweep/rtsweep/sweep/internal/formula
        sweep-spec:
          files: ["${base-path}/sweep/internal/spec/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/}]
          allow:
            - github.com/rtsweep/rtsweep/sweep/internal/words
            - github.com/rtsweep/rtsweep/sweep/internal/badinput
            - github.com/rtsweep/rtsweep/sweep/internal/cpus
            - github.com/rtsweep/rtsweep/sweep/internal/stats
            - github.com/rtsweep/rtsweep/sweep/internal/build
            - github.com/rtsweep/rtsweep/sweep/internal/model
            - github.com/rtsweep/rtsweep/sweep/internal/formula
            - github.com/rtsweep/rtsweep/sweep/internal/where
        sweep-plan:
          files: ["${base-path}/sweep/internal/{plan,stock}/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/}]
          allow:
            - github.com/rtsweep/rtsweep/sweep/internal/words
            - github.com/rtsweep/rtsweep/sweep/internal/badinput
            - github.com/rtsweep/rtsweep/sweep/internal/cpus
            - github.com/rtsweep/rtsweep/sweep/internal/stats
            - github.com/rtsweep/rtsweep/sweep/internal/build
            - github.com/rtsweep/rtsweep/sweep/internal/model
            - github.com/rtsweep/rtsweep/sweep/internal/formula
            - github.com/rtsweep/rtsweep/sweep/internal/where
            - github.com/rtsweep/rtsweep/sweep/internal/spec
        sweep-shard:
          files: ["${base-path}/sweep/internal/{shard,measure}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/shard}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/measure}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/pool}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/precision}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/replay}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/outdated}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/runner}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/results}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/summary}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        sweep-pool:
          files: ["${base-path}/sweep/internal/{pool,precision}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/pool}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/precision}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/replay}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/outdated}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/runner}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/results}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/summary}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        sweep-replay:
          files: ["${base-path}/sweep/internal/replay/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/outdated}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/runner}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/results}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/summary}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        sweep-outdated:
          files: ["${base-path}/sweep/internal/outdated/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/runner}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/results}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/summary}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        sweep-runner:
          files: ["${base-path}/sweep/internal/{runner,results}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/runner}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/results}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/summary}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        sweep-summary:
          files: ["${base-path}/sweep/internal/{summary,upgrade}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/summary}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        sweep-effects:
          files: ["${base-path}/sweep/internal/{effects,worst,compare}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/effects}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/worst}
            - {pkg: github.com/rtsweep/rtsweep/sweep/internal/compare}
        engine-state:
          files: ["${base-path}/engine/internal/{state,ledger,table}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/engine/internal/}
        engine-calendar:
          files: ["${base-path}/engine/internal/calendar/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/engine/internal/}]
          allow:
            - github.com/rtsweep/rtsweep/engine/internal/state
            - github.com/rtsweep/rtsweep/engine/internal/ledger
        engine-event:
          files: ["${base-path}/engine/internal/{event,lazy,kernel,partition,bound}/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/engine/internal/}]
          allow:
            - github.com/rtsweep/rtsweep/engine/internal/state
            - github.com/rtsweep/rtsweep/engine/internal/ledger
            - github.com/rtsweep/rtsweep/engine/internal/calendar
        experiments-param:
          files: ["${base-path}/experiments/internal/{param,metric,claims,plugin}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/}
        experiments-workload:
          files: ["${base-path}/experiments/internal/{workload,platform,scheduling,correction}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/workload}
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/platform}
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/scheduling}
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/correction}
        plug-ins:
          files: ["${base-path}/engine/{policy,scheduler}/**", "${base-path}/docs/examples/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/engine/internal, desc: the built-in ones use the public interfaces alone}
    errcheck:
      # Messages to a terminal or a buffer; writes of results are checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
