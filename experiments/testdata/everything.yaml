# Every feature that computes a number, for comparing bits between releases and machines.
seed: 20
reps: 3
baseline: {policy: la-dvs}
params:
  policy: [pure-dvs, la-dvs, la-realloc, la-realloc-listing, la-procrastinate, la-hybrid]
  horizon_ms: 400
studies:
  load:
    params: {cores: [1, 2, 16], utilization: [0.3, 0.7, 1]}
  shapes:
    seeding: independent
    params: {generator: fill, exec_model: [uniform, fixed, normal, bimodal], period_distribution: log-uniform, period_step_ms: 0.001}
  chips:
    params:
      task_file: mixed.csv
      power_model: [cmos-70nm, chip.csv, constants.txt]
      critical_speed: auto
      dvs_domain: [shared, per-core]
      idle_speed: [global, min]
      always_on_w: 0.1
      sleep_power_w: 0.01
      migration_energy_mj: 0.05
  packing:
    params: {cores: 4, partition: [first-fit, best-fit], partition_capacity: 0.45, period_menu_ms: [1, 2, 5, 10], horizon_ms: 50}
  ranges:
    params: {switch_energy_mj: {from: 0.01, to: 3, count: 4, log: true}}
  lhs:
    sample: {method: lhs, points: 3, params: {utilization: [0.1, 0.9], tasks: {from: 3, to: 200, log: true}}}
  sobol:
    sample: {method: sobol, points: 3, params: {utilization: [0.1, 0.9], exec_ratio: [0.1, 1]}}
  windows:
    reps: 1
    params: {tasks: 300, horizon_ms: 10000, policy: [la-dvs, la-realloc]}
