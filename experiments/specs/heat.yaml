# Leakage that grows with heat, tasks that stall or differ in power, and Linux's governor.
name: heat
seed: 1
reps: 40
baseline: {policy: la-dvs}
params:
  horizon_ms: 5000
studies:
  # The paper's central setting, on ever worse cooling. The package has a third of a core's resistance.
  cooling:
    params:
      policy: [la-dvs, la-realloc, la-hybrid, la-gather]
      core_resistance_k_per_w: {from: 0, to: 36, step: 3}
      horizon_ms: 10000
    derive: {package_resistance_k_per_w: core_resistance_k_per_w / 3}
  stalls:
    params:
      policy: [pure-dvs, look-ahead, grub-pa, la-dvs, la-realloc, la-procrastinate, la-hybrid, la-gather]
      stall_ratio: {from: 0, to: 0.8, step: 0.2}
  # The load is light, so that the floor is what sets the speed.
  floor:
    baseline: {critical_speed: 0.4}
    params:
      policy: [la-dvs, la-procrastinate]
      utilization: 0.1
      critical_speed: [0.13, 0.16, 0.19, 0.22, 0.25, 0.28, 0.31, 0.34, 0.37, 0.4]
      stall_ratio: {from: 0, to: 0.8, step: 0.2}
  # The settings of the spec league.
  linux:
    reps: 60
    params:
      policy: [pure-dvs, grub-pa, la-dvs, la-realloc, la-gather]
      cores: [2, 4, 8, 16]
      utilization: [0.1, 0.2, 0.3, 0.5]
  linux-chips:
    params:
      policy: [pure-dvs, grub-pa, la-dvs, la-realloc, la-gather]
      chip: [juno-r0, hikey960]
      partition: efficient
      utilization: [0.1, 0.3, 0.5]
  # Heat, stalls and task powers together. A chip with more cores has a better package, in proportion.
  mixed:
    reps: 20
    baseline: {policy: la-gather}
    params:
      policy: [la-gather, la-adaptive]
      utilization: [0.1, 0.3, 0.5]
      stall_ratio: [0, 0.3, 0.6]
      power_spread: [0, 0.5]
      cores: [2, 4, 8]
      core_resistance_k_per_w: [0, 12, 24]
    derive: {package_resistance_k_per_w: core_resistance_k_per_w / 3 * 2 / cores}
  mixed-chips:
    reps: 20
    baseline: {policy: la-gather}
    params:
      policy: [la-gather, la-adaptive]
      chip: [juno-r0, hikey960]
      utilization: [0.1, 0.3, 0.5]
      stall_ratio: [0, 0.3, 0.6]
      power_spread: [0, 0.5]
      core_resistance_k_per_w: [0, 24]
    derive: {package_resistance_k_per_w: core_resistance_k_per_w / 3}
  # The settings of cooling, stalls and floor again, with la-gather as the baseline.
  adaptive-cooling:
    baseline: {policy: la-gather}
    params:
      policy: [la-gather, la-adaptive]
      core_resistance_k_per_w: {from: 0, to: 36, step: 3}
      horizon_ms: 10000
    derive: {package_resistance_k_per_w: core_resistance_k_per_w / 3}
  adaptive-stalls:
    baseline: {policy: la-gather}
    params:
      policy: [la-gather, la-adaptive]
      utilization: [0.1, 0.3]
      stall_ratio: {from: 0, to: 0.8, step: 0.2}
# The figures leave out what would flatten the rest: the cooling at which runs overheat, and pure-dvs on many cores.
figures:
  saving: {study: cooling, where: core_resistance_k_per_w <= 24, y: energy_mj_ratio, width: column}
  peak: {study: cooling, where: core_resistance_k_per_w <= 24, y: peak_temperature_c, width: column}
  critical-speed:
    study: floor
    where: policy == "la-procrastinate"
    x: critical_speed
    y: energy_mj_ratio
    series: stall_ratio
    width: column
    y_range: [0.78, 1.06]
    y_label: energy relative to a floor of 0.4
  order: {study: stalls, y: energy_mj_ratio, width: column}
  governor: {study: linux, where: policy != "pure-dvs", x: utilization, y: energy_mj_ratio, width: page}
  governor-chips: {study: linux-chips, x: utilization, y: energy_mj_ratio, width: page}
