version: "2"
run:
  tests: true
  build-tags: [slurm, invariants]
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
        # Both engine and sweep import the readers in internal, so those import nothing outside it.
        readers:
          files: ["${base-path}/internal/**"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep, desc: see docs/architecture.md}]
          allow: [github.com/rtsweep/rtsweep/internal/]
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
        # Each sweep rule lists the stages that come before one stage, and so must not import it.
        sweep-build:
          files: ["${base-path}/sweep/internal/usererr/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/build}]
        sweep-model:
          files: ["${base-path}/sweep/internal/{usererr,build}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/model}]
        sweep-expression:
          files: ["${base-path}/sweep/internal/{usererr,build,model}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/expression}]
        sweep-threshold:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/threshold}]
        sweep-spec:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/spec}]
        sweep-plan:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/plan}]
        sweep-stats:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec,plan}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/stats}]
        sweep-stored:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec,plan,stats}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/stored}]
        sweep-execute:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec,plan,stats,stored}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/execute}]
        sweep-detail:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec,plan,stats,stored,execute}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/detail}]
        sweep-query:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec,plan,stats,stored,execute,detail}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/query}]
        sweep-upgrade:
          files: ["${base-path}/sweep/internal/{usererr,build,model,expression,threshold,spec,plan,stats,stored,execute,detail,query}/**"]
          deny: [{pkg: github.com/rtsweep/rtsweep/sweep/internal/upgrade}]
        engine-state:
          files: ["${base-path}/engine/internal/{state,ledger}/**"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/engine/internal/}
        engine-calendar:
          files: ["${base-path}/engine/internal/{calendar,heat}/**"]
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
            - github.com/rtsweep/rtsweep/engine/internal/heat
        # The formats know nothing of the simulator. Among them, Go's ban on cycles keeps the order.
        formats:
          files: ["${base-path}/engine/internal/format/**", "!${base-path}/engine/internal/format/formattest/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/engine, desc: a format fills in a taskfile.File or a powerfile.File}]
          allow: [github.com/rtsweep/rtsweep/engine/internal/format/]
        formattest:
          files: ["$all", "!$test"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/engine/internal/format/formattest, desc: it is for tests alone}
            - {pkg: github.com/rtsweep/rtsweep/internal/xlsx/xlsxtest, desc: it is for tests alone}
        experiments-param:
          files: ["${base-path}/experiments/internal/{param,metric,claims,plugin}/**", "!$test"]
          list-mode: lax
          deny: [{pkg: github.com/rtsweep/rtsweep/experiments/internal/}]
          allow: [github.com/rtsweep/rtsweep/experiments/internal/plugin]
        experiments-workload:
          files: ["${base-path}/experiments/internal/{workload,platform,scheduling,correction}/**", "!$test"]
          deny:
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/workload}
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/platform}
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/scheduling}
            - {pkg: github.com/rtsweep/rtsweep/experiments/internal/correction}
        plug-ins:
          files: ["${base-path}/engine/{policy,scheduler,script}/**", "${base-path}/docs/examples/**"]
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
