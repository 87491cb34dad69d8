# The four experiments of the paper, with the settings in the captions of its figures 3 to 6.
name: paper
seed: 1
reps: 100
baseline: {policy: la-dvs}
params:
  policy: [pure-dvs, la-dvs, la-realloc]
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
