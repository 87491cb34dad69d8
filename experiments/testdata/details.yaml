# Runs in every loop of the engine, whose rows of tasks and jobs must add up to the stored ones.
params: {horizon_ms: 120, tasks: 7}
studies:
  first:
    params:
      policy: [la-dvs, la-realloc]
      response_times: [off, on]
      dvs_domain: [shared, per-core]
      utilization: [0.2, 0.9]
  periodic:
    params:
      task_file: details-periodic.csv
      policy: [la-dvs, la-realloc, la-procrastinate]
      cores: [1, 3]
      dvs_domain: [shared, per-core]
      exec_ratio: [0.6, 1]
      horizon_ms: 119.3
  policies:
    params:
      policy: [race-to-idle, static, look-ahead, dra, repartition, core-scaling, la-procrastinate, la-hybrid, la-gather]
      jitter_ratio: [0, 0.3]
      exec_model: bimodal
  schedulers:
    params:
      scheduler: [edf, rm, dm, edzl, llf]
      placement: [partitioned, global]
      on_miss: [continue, abort]
      preemption: [full, none]
      utilization: 0.98
      exec_ratio: 0.95
      deadline_spread: 0.5
  fair:
    params: {scheduler: [pd2, run], placement: global, utilization: 0.9, exec_model: normal}
  costs:
    params: {placement: global, utilization: 0.9, migration_cost_ms: 0.5, preemption_cost_ms: 0.2, arrival_spread: 0.4}
  file:
    params:
      task_file: details.csv
      scheduler: [edf, fp]
      cores: [1, 2]
      placement: [partitioned, global]
      on_miss: [continue, abort]
      exec_ratio: 1
  chips:
    params: {chip: [juno-r0, hikey960], policy: [race-to-idle, la-realloc, la-gather], wake_timing: late}
  scripts:
    params: {policy: scripts/margin.star, margin: 0.1, partition: scripts/first-fit.star}
  scripted-scheduler:
    params: {scheduler: scripts/edf-us.star, placement: global, utilization: 0.9, on_miss: abort}
