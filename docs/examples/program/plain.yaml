reps: 50
params:
  load: [0.2, 0.5, 0.8]
