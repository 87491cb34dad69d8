reps: 20
params:
  service: [exponential, constant]
  load: {from: 0.2, to: 0.8, step: 0.2}
