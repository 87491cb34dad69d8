reps: 50
baseline: {policy: la-dvs}
params:
  policy: [la-dvs, la-realloc, la-greedy]
  utilization: {from: 0.1, to: 0.5, step: 0.1}
