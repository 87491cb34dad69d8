# One figure of each kind. docs/reports.md shows them.
reps: 40
params: {horizon_ms: 500}
studies:
  load:
    baseline: {policy: la-dvs}
    params: {policy: [pure-dvs, la-dvs, la-realloc], utilization: [0.1, 0.2, 0.3, 0.4], cores: [2, 4]}
  map:
    baseline: {policy: la-dvs}
    params: {policy: [la-dvs, la-realloc], utilization: [0.1, 0.2, 0.3, 0.4], exec_ratio: [0.25, 0.5, 0.75, 1]}
  sizing:
    params: {policy: [full-speed, race-to-idle], placement: global, cores: [4, 5, 6, 7, 8], tasks: 6, exec_ratio: 1}
    derive: {utilization: 3.8 / cores}
  tests:
    params:
      scheduler: rm
      test: [liu-layland, hyperbolic, rta]
      cores: 1
      horizon_ms: 0
      tasks: [2, 4, 8, 16]
      utilization: {from: 0.5, to: 1, step: 0.1}
figures:
  line:
    study: load
    x: utilization
    y: energy_mj_ratio
    where: cores == 2
    labels:
      la-realloc: Reallocation
      pure-dvs: Pure DVS
  weighted:
    study: tests
    x: tasks
    y: schedulable
    over: utilization
    weight: utilization
    x_scale: log
    y_label: Weighted schedulability
  bar:
    study: load
    kind: bar
    x: utilization
    y: energy_mj
    where: cores == 4
  box:
    study: load
    kind: box
    x: utilization
    y: energy_mj_ratio
    where: cores == 4 and policy != "la-dvs"
  cdf:
    study: load
    kind: cdf
    y: energy_mj
    where: cores == 4 and utilization == 0.2
  heat:
    study: map
    kind: heat
    x: utilization
    y: energy_mj_ratio
  pareto:
    study: sizing
    kind: pareto
    x: energy_mj
    y: deadline_misses
    series: policy
