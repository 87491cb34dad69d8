reps: 10
baseline: {scheduler: EDF}
params:
  scheduler: [EDF, LLREF, DP_WRAP]
  utilization: [0.5, 0.9]
