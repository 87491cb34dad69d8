# The paper's four experiments under other readings of what it leaves open.
name: sensitivity
seed: 1
reps: 100
baseline: {policy: la-dvs}
params:
  policy: [pure-dvs, la-dvs, la-realloc, la-realloc-listing]
  cores: 2
  utilization: 0.3
  exec_ratio: 0.5
  switch_energy_mj: 0.5
  # One reading in each column; the first is the usual one.
  tasks:          [default, 10,      80,      default, default, default, default]
  generator:      [default, default, default, fill,    default, default, default]
  idle_speed:     [default, default, default, default, min,     default, default]
  always_on_w:    [default, default, default, default, default, 0.1,     default]
  critical_speed: [default, default, default, default, default, default, auto]
zip: [[tasks, generator, idle_speed, always_on_w, critical_speed]]
studies:
  fig3:
    params:
      utilization: {from: 0.1, to: 1, step: 0.1}
  fig4:
    params:
      switch_energy_mj: {from: 0, to: 1, step: 0.1}
  fig5:
    params:
      exec_ratio: {from: 0.05, to: 1, step: 0.05}
  fig6:
    params:
      cores: {from: 2, to: 16, step: 2}
