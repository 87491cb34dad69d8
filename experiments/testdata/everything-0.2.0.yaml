# What 0.2.0 added, at points that no correction concerns. Release 0.2.0 made the golden file.
seed: 21
reps: 4
params: {horizon_ms: 400}
studies:
  classics:
    params:
      policy: [full-speed, race-to-idle, static, look-ahead, dra, repartition, core-scaling]
      cores: [1, 3]
      tasks: 9
      utilization: [0.15, 0.8]
      power_model: [cmos-70nm, chip.csv]
      arrival_spread: [0, 0.3]
  gather:
    reps: 12
    params: {policy: la-gather, cores: [2, 4], tasks: [5, 24], utilization: [0.2, 0.45, 0.7], exec_ratio: [0.1, 0.6], wake_latency_ms: [0, 5]}
  schedulers:
    params:
      scheduler: [edf, rm, dm, edzl, llf, pd2, run]
      placement: [partitioned, global]
      cores: 3
      tasks: 7
      utilization: 0.95
      exec_ratio: 0.95
      deadline_spread: [0, 0.3]
      on_miss: [continue, abort]
      migration_cost_ms: [0, 0.2]
      horizon_ms: 200
  irregular:
    params:
      policy: [la-dvs, la-realloc, la-procrastinate, la-hybrid, look-ahead, dra]
      tasks: 8
      jitter_ratio: 0.3
      preemption_cost_ms: [0, 0.1]
      speed_change_ms: [0, 0.2]
  chips:
    where: wake_timing == "ahead" or policy not in ["la-realloc", "la-gather"]  # those runs are corrected
    params:
      policy: [race-to-idle, la-dvs, la-realloc, la-procrastinate, la-hybrid, la-gather]
      chip: [juno-r0, hikey960]
      wake_timing: [ahead, late]
      partition: [worst-fit, efficient]
      utilization: 0.25
  fixed:
    params: {scheduler: [rm, dm], policy: [static, la-procrastinate], tasks: 8, utilization: [0.2, 0.6], deadline_spread: 0.2}
  tests:
    reps: 20
    params:
      scheduler: [rm, rm, rm, edf, edf]
      test: [liu-layland, hyperbolic, rta, density, qpa]
      tasks: 6
      utilization: [0.75, 0.9]
      partition: [worst-fit, best-fit]
      horizon_ms: 0
    zip: [[scheduler, test]]
  bound:
    reps: 2
    params: {policy: la-dvs, bound: tight, cores: [1, 2], tasks: 5, dvs_domain: [shared, per-core], horizon_ms: 200}
