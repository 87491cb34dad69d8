# Heat, unlike tasks and grub-pa, for comparing bits between machines.
seed: 26
reps: 3
params: {horizon_ms: 400.5, core_resistance_k_per_w: 15, package_resistance_k_per_w: 4, package_time_constant_ms: 60}
studies:
  heat:
    params:
      policy: [pure-dvs, la-realloc, la-gather, grub-pa]
      ambient_c: [21.5, 60]
      heat_step_ms: [1, 0.37]
      throttle_c: [68, 250]
      migration_energy_mj: 0.05
      speed_change_mj: 0.001
  extremes:
    params: {core_resistance_k_per_w: 300, leakage_doubling_k: [3, 23], package_time_constant_ms: [0, 1e6], bound: tight}
  unlike:
    params:
      policy: [la-dvs, la-hybrid, dra, grub-pa]
      stall_ratio: [0, 0.35]
      power_spread: [0, 0.6]
      core_resistance_k_per_w: [0, 15]
      package_resistance_k_per_w: 0
      package_time_constant_ms: 1000
  adaptive:
    params: {policy: la-adaptive, core_resistance_k_per_w: 30, cores: [2, 4], stall_ratio: [0, 0.6], power_spread: 0.5}
  global:
    params:
      scheduler: [edf, llf, pd2, run]
      placement: global
      policy: race-to-idle
      throttle_c: 60
      stall_ratio: 0.2
  grub-global:
    params: {policy: grub-pa, placement: global, cores: 4, dvs_domain: per-core, stall_ratio: 0.2, power_spread: 0.3}
  chips:
    params:
      chip: [juno-r0, hikey960]
      policy: [la-gather, grub-pa, la-adaptive]
      core_resistance_k_per_w: 80
      throttle_c: 62
      stall_ratio: 0.2
      power_spread: 0.3
