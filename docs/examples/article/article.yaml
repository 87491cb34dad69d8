# Every figure and table of article.tex comes from this spec.
reps: 100
studies:
  load:
    title: Energy against load
    baseline: {policy: la-dvs}
    params:
      policy: [la-dvs, la-realloc, la-hybrid, la-gather]
      utilization: {from: 0.1, to: 0.7, step: 0.1}
  sizing:
    title: The same load on more cores
    params: {policy: [full-speed, race-to-idle], placement: global, cores: [4, 5, 6, 7, 8], tasks: 6, exec_ratio: 1}
    derive: {utilization: 3.8 / cores}
labels:
  la-dvs: LA-DVS
  la-realloc: Reallocation
  la-hybrid: Hybrid
  la-gather: Gather
  full-speed: Full speed
  race-to-idle: Race to idle
  utilization: Utilization
  cores: Cores
  energy_mj: Energy (mJ)
  energy_mj_ratio: Normalized energy
  deadline_misses: Deadline misses
figures:
  curve: {study: load, x: utilization, y: energy_mj_ratio, y_range: [0.3, 1.1]}
  box: {study: load, kind: box, x: utilization, y: energy_mj_ratio, where: policy != "la-dvs", width: page}
  cdf: {study: load, kind: cdf, y: energy_mj, where: utilization == 0.3, y_label: Share of task sets}
  front: {study: sizing, kind: pareto, x: energy_mj, y: deadline_misses, series: policy}
