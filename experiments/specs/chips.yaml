# The paper's figure 3 on cores that take time to wake, and on two real chips.
name: chips
seed: 1
reps: 100
baseline: {policy: la-dvs}
params:
  policy: [pure-dvs, la-dvs, la-realloc, la-procrastinate, la-hybrid]
  utilization: {from: 0.1, to: 1, step: 0.1}
  exec_ratio: 0.5
studies:
  ahead:
    params:
      wake_latency_ms: [0, 0.5, 1, 2]
  late:
    params:
      wake_latency_ms: [0, 0.5, 1, 2]
      wake_timing: late
  juno-r0:
    params:
      chip: juno-r0
      partition: [worst-fit, efficient]
  hikey960:
    params:
      chip: hikey960
      partition: [worst-fit, efficient]
  jejurikar-70nm:
    params:
      power_model: jejurikar-70nm
