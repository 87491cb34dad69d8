# Scripts of every kind, for comparing bits between machines.
reps: 5
params: {horizon_ms: 200, cores: 4, tasks: 10, utilization: [0.3, 0.8]}
studies:
  policies:
    params: {policy: [margin.star, curved.star], margin: [0, 0.1], partition: [worst-fit, first-fit.star]}
  schedulers:
    params: {scheduler: edf-us.star, heavy: [0.3, 0.5], placement: global}
  tests:
    params: {scheduler: rm, test: hyperbolic.star, policy: [full-speed, static]}
