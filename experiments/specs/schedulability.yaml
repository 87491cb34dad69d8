# The share of task sets that each test accepts, beside the share in which a simulation
# from a synchronous start, at WCET, saw no miss.
name: schedulability
seed: 1
reps: 500
params:
  utilization: {from: 0.5, to: 1, step: 0.025}
  exec_ratio: 1
  period_distribution: log-uniform
  horizon_ms: 1000
  cores: 1
  tasks: 10
studies:
  rm:
    params:
      scheduler: rm
      test: [liu-layland, hyperbolic, rta]
  edf:
    params:
      deadline_spread: 0.5
      test: [density, qpa]
  global-edf:
    params:
      utilization: {from: 0.2, to: 1, step: 0.05}
      cores: 4
      placement: global
      test: [gfb, global-rta]
