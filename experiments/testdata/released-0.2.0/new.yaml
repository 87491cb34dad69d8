# Reaches what 0.2.0 added. Its folder half-done has shard 0 of 2.
name: new
seed: 20
reps: 2
params: {horizon_ms: 300, tasks: 8}
metrics: {miss_share: deadline_misses / jobs_released, safe: deadline_misses == 0}
figures:
  saving: {study: precise, y: wakeups_ratio, width: column, y_label: Wake-ups}
studies:
  schedulers:
    params:
      scheduler: [edf, rm, dm, edzl, llf, pd2, run]
      placement: [partitioned, global]
      on_miss: [default, abort]
      cores: 3
      utilization: 0.9
      exec_ratio: 0.9
  arrivals:
    params:
      scheduler: [edf, rm]
      placement: clustered
      cores: 4
      cluster_cores: 2
      utilization: 0.7
      preemption: [full, none]
      arrival_spread: [0, 0.5]
      jitter_ratio: 0.1
      deadline_spread: 0.5
      migration_cost_ms: [0, 0.1]
  tests:
    params: {scheduler: [rm, rm, rm, edf, edf], test: [liu-layland, hyperbolic, rta, density, qpa], utilization: 0.75, partition: first-fit}
    zip: [[scheduler, test]]
  automotive:
    params: {generator: automotive, tasks: default, horizon_ms: 50}
  policies:
    params:
      policy: [full-speed, race-to-idle, static, look-ahead, dra, repartition, core-scaling, la-gather, la-hybrid, la-realloc]
      response_times: "on"
      utilization: [0.2, 0.6]
      bound: tight
  fixed:
    params: {scheduler: rm, policy: [cc-rm, la-procrastinate], power_model: jejurikar-70nm}
  chips:
    params: {chip: [juno-r0, hikey960, chip.yaml], policy: [la-dvs, la-realloc, la-hybrid, la-gather], partition: efficient}
  latencies:
    params:
      policy: [la-dvs, la-procrastinate]
      cores: 4
      cores_per_domain: 2
      wake_latency_ms: 1
      wake_timing: [ahead, late]
      speed_change_ms: 0.2
  precise:
    reps: 10
    baseline: {policy: la-dvs}
    params: {policy: [la-dvs, la-realloc]}
    precision: {metric: energy_mj_ratio, ci95: 0.01, max_reps: 40}
  effects:
    sample: {method: saltelli, points: 4, params: {utilization: [0.1, 0.9], exec_ratio: [0.1, 1]}}
