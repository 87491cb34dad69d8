reps: 200
params:
  scheduler: [edf, edf-us, edzl]
  placement: global
  cores: 4
  tasks: 10
  utilization: {from: 0.6, to: 0.9, step: 0.1}
  exec_ratio: 1
