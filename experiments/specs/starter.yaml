seed: 1                      # with the rep, it decides every random number
reps: 100                    # task sets for each point
baseline: {policy: la-dvs}   # ratios pair each run with this policy's run on the same jobs

# Every combination is a point. What is left out takes its default: see "sweep params".
params:
  policy: [pure-dvs, la-dvs, la-realloc]
  utilization: {from: 0.1, to: 0.6, step: 0.1}   # or {from, to, count}, with log: true if you like
  cores: 2
  # task_file: tasks/*.csv   # your own task sets, relative to this file

# Named grids, each laid over the keys above:
# studies:
#   scale:
#     params: {cores: [2, 4, 8], tasks: [20, 40, 80]}
#     zip: [[cores, tasks]]  # these move together
#   explore:
#     sample: {method: lhs, points: 200, params: {utilization: [0.1, 0.9], exec_ratio: [0.1, 1]}}
#     where: utilization * exec_ratio < 0.6
