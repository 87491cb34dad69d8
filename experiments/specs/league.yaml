# Every policy on the same jobs, against the tight lower bound.
name: league
seed: 1
reps: 60
params:
  cores: [2, 4, 8, 16]
  utilization: [0.1, 0.2, 0.3, 0.5]
  horizon_ms: 5000
  bound: tight
studies:
  edf:
    baseline: {policy: la-dvs}
    params:
      policy: [full-speed, race-to-idle, static, pure-dvs, look-ahead, dra, repartition, core-scaling,
               la-dvs, la-realloc, la-realloc-listing, la-procrastinate, la-hybrid, la-gather, grub-pa]
  rm:
    baseline: {policy: static}
    params:
      scheduler: rm
      cores: 2
      policy: [full-speed, race-to-idle, static, cc-rm, la-procrastinate]
