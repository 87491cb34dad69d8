# The paper's four experiments with the policies that go past it.
name: beyond
seed: 1
reps: 100
baseline: {policy: la-dvs}
params:
  policy: [pure-dvs, la-dvs, la-realloc, la-procrastinate, la-hybrid]
  cores: 2
  utilization: 0.3
  exec_ratio: 0.5
  switch_energy_mj: 0.5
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
