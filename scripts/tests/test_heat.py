"""Heat, against SciPy's solution of the differential equations that its steps stand for."""

import itertools
import json
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy
import pandas
from scipy.integrate import solve_ivp

Sweep = Callable[..., str]

CORES = 2
ACTIVE_W, IDLE_W, SLEEP_W = 2, 0.5, 0.02
CORE_K_PER_W, CORE_MS = 12, 20
PACKAGE_K_PER_W, PACKAGE_MS = 5, 100
AMBIENT_C, REFERENCE_C, DOUBLING_K = 40, 45, 23
HORIZON_MS = 300
STEPS_MS = [10, 1, 0.1, 0.01, 0.001]

# What a core draws in each kind of interval: the part that is fixed, and the part that grows with heat.
POWERS_W = {"run": (ACTIVE_W - IDLE_W, IDLE_W), "idle": (0, IDLE_W), "sleep": (SLEEP_W, 0)}


def simulate(sweep: Sweep, folder: Path, step_ms: float, *flags: object) -> dict[str, float]:
    (folder / "tasks.csv").write_text("period,wcet\n10,4.3217\n14,5.1739\n23,6.7713\n")
    (folder / "power.csv").write_text(f"speed,active_w,idle_w\n1,{ACTIVE_W},{IDLE_W}\n")
    settings = {
        "policy": "race-to-idle",
        "power_model": folder / "power.csv",
        "cores": CORES,
        "sleep_power_w": SLEEP_W,
        "sleep_threshold_ms": 3,
        "horizon_ms": HORIZON_MS,
        "core_resistance_k_per_w": CORE_K_PER_W,
        "core_time_constant_ms": CORE_MS,
        "package_resistance_k_per_w": PACKAGE_K_PER_W,
        "package_time_constant_ms": PACKAGE_MS,
        "ambient_c": AMBIENT_C,
        "heat_step_ms": step_ms,
    }
    sets = [f"--set={name}={value}" for name, value in settings.items()]
    return json.loads(sweep("sim", folder / "tasks.csv", "--json", *sets, *flags))


# The state holds each core's rise, then the package's, and then the energy so far.
def temperatures_c(state: numpy.ndarray) -> numpy.ndarray:
    return AMBIENT_C + state[CORES] + state[:CORES]


def gains(spent: numpy.ndarray) -> numpy.ndarray:
    """What the cores' powers add to the state in each ms, or what their energies add at an instant."""
    total = spent.sum()
    return numpy.array([*(CORE_K_PER_W * spent / CORE_MS), PACKAGE_K_PER_W * total / PACKAGE_MS, total])


def slopes(_: float, state: numpy.ndarray, fixed_w: numpy.ndarray, leakage_w: numpy.ndarray) -> numpy.ndarray:
    watts = fixed_w + leakage_w * 2 ** ((temperatures_c(state) - REFERENCE_C) / DOUBLING_K)
    return gains(watts) - state / numpy.array([*[CORE_MS] * CORES, PACKAGE_MS, numpy.inf])


def solve(trace: pandas.DataFrame) -> dict[str, float]:
    """Solves the equations from each event of a schedule to the next."""
    intervals = trace[trace.kind.isin(POWERS_W)].sort_values("core")
    wakes = trace[trace.kind == "wake"]
    state = numpy.zeros(CORES + 2)
    peak_c = AMBIENT_C
    for start_ms, end_ms in itertools.pairwise(sorted({*intervals.start_ms, HORIZON_MS})):
        paid = wakes[wakes.start_ms == start_ms]
        state = state + gains(numpy.bincount(paid.core, paid.energy_mj, CORES))
        kinds = intervals[(intervals.start_ms <= start_ms) & (start_ms < intervals.end_ms)].kind
        fixed_w, leakage_w = numpy.array([POWERS_W[kind] for kind in kinds]).T
        path = solve_ivp(slopes, (start_ms, end_ms), state, "DOP853", args=(fixed_w, leakage_w), rtol=1e-12, atol=1e-12)
        state = path.y[:, -1]
        peak_c = max(peak_c, temperatures_c(path.y).max())
    return {"energy_mj": state[-1], "peak_temperature_c": peak_c}


def test_shorter_steps_converge_to_the_differential_equations(sweep: Sweep, tmp_path: Path) -> None:
    # Without throttling, the schedule is the same at every step.
    simulate(sweep, tmp_path, HORIZON_MS, "--trace", tmp_path / "trace.parquet")
    trace = pandas.read_parquet(tmp_path / "trace.parquet")
    assert {*POWERS_W, "wake"} <= set(trace.kind)
    exact = solve(trace)
    for step_ms in STEPS_MS:
        row = simulate(sweep, tmp_path, step_ms)
        energy_error = row["energy_mj"] / exact["energy_mj"] - 1
        peak_error_k = row["peak_temperature_c"] - exact["peak_temperature_c"]
        print(f"step {step_ms:g} ms: energy {energy_error:+.1e}, peak {peak_error_k:+.1e} K")
        # The method is of the first order, so its errors shrink in step with the step.
        assert abs(energy_error) < 0.01 * step_ms
        assert abs(peak_error_k) < 1.0 * step_ms


def test_degrees_compile_in_latex(sweep: Sweep, tmp_path: Path) -> None:
    (tmp_path / "warm.yaml").write_text("reps: 2\nparams: {core_resistance_k_per_w: [5, 10], horizon_ms: 100}\n")
    sweep("run", tmp_path / "warm.yaml", "-o", tmp_path / "results", "--no-report")
    table = sweep("summary", tmp_path / "results", "--y", "peak_temperature_c", "--y", "energy_mj", "--format", "latex")
    assert r"peak temperature ($^\circ$C)" in table
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}")
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, check=True, stdin=subprocess.DEVNULL)
