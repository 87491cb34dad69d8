name: half
seed: 11
reps: 4
baseline: {policy: la-dvs}
params:
  policy: [la-dvs, la-realloc, la-hybrid]
  horizon_ms: 300
studies:
  files:
    params: {task_file: mixed.csv, power_model: [cmos-70nm, chip.csv]}
  sampled:
    seeding: independent
    sample: {method: sobol, points: 3, params: {utilization: [0.1, 0.9], exec_ratio: [0.1, 1]}}
