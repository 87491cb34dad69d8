# A chip, for --set chip=FILE. These numbers are made up: put in your own.
# Powers are in W, energies in mJ and times in ms. Cores are numbered through the clusters.
clusters:
  - name: little
    cores: 2
    # All cores of a cluster are at one point. speed is work for each ms, and a WCET is at speed 1.
    # active_w and idle_w are of one core. The cluster draws cluster_w besides.
    points:
      - {speed: 0.25, active_w: 0.08, idle_w: 0.04, cluster_w: 0.02, mhz: 500}  # mhz is for the reader
      - {speed: 0.5, active_w: 0.2, idle_w: 0.05, cluster_w: 0.03, mhz: 1000}
    # Any number of states. Waking takes wake_ms at idle power, and wake_mj besides.
    core_sleep:
      - {name: nap, power_w: 0.02, wake_ms: 0.1, wake_mj: 0.002}
      - {name: down, power_w: 0.005, wake_ms: 1, wake_mj: 0.02}
  - name: big
    cores: 2
    speed_change_ms: 0.3
    speed_change_mj: 0.001
    # core_resistance_k_per_w: 8  # a cluster may have its own, and its own core_time_constant_ms
    points:
      # cluster_idle_w replaces cluster_w while no core is busy.
      - {speed: 0.5, active_w: 0.35, idle_w: 0.08, cluster_w: 0.06, cluster_idle_w: 0.05}
      - {speed: 1, active_w: 1, idle_w: 0.1, cluster_w: 0.08, cluster_idle_w: 0.05}
    core_sleep:
      - {name: down, power_w: 0.01, wake_ms: 1, residency_ms: 2}  # the gap at which it breaks even
    # When all its cores sleep, the cluster may too, and draws power_w in place of cluster_w.
    cluster_sleep: {power_w: 0.02, wake_ms: 2, wake_mj: 0.05}
# Heat makes leakage grow with the temperature. It is off until you give some of these keys.
# core_resistance_k_per_w: 12  # a core's lasting rise over the package, for each W of its own
# core_time_constant_ms: 20
# package_resistance_k_per_w: 5  # the package's lasting rise over the ambient, for each W of the chip
# package_time_constant_ms: 1000
# ambient_c: 25
# reference_c: 45  # the temperature at which the powers above hold
# leakage_doubling_k: 23
# heat_step_ms: 1
# throttle_c: 85  # a cluster runs at its lowest point while one of its cores is above this
