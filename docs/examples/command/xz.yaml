reps: 3
params:
  preset: [0, 6]
  finder: [hc4, bt4]
outputs:
  bytes: {pattern: '\d+', type: int}
  time_s: {file: stderr, pattern: 'took (\S+)', unit: s, volatile: true}
