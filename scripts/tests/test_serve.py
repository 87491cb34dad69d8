"""What serve does about exceptions, volatile metrics and small seeds."""

import sys
import textwrap
from pathlib import Path

import pytest
import rtsweep

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")


def program_of(source):
    imports = "import os, sys, time\nfrom typing import *\nfrom rtsweep import Param, serve\n"
    Path("model.py").write_text(imports + textwrap.dedent(source))
    return [sys.executable, "model.py"]


def run_cases(program, cases):
    """Runs each case once and in order, on one worker. Some must fail."""
    with pytest.warns(UserWarning, match="runs have failed"):
        return rtsweep.run({"reps": 1, "params": {"case": cases}}, program=program, keep_going=True, workers=1)


def test_an_exception_fails_one_run_and_the_program_lives_on():
    program = program_of("""
        def invert(case):
            return 1 / case

        def model(case: int) -> float:
            with open("pids", "a") as pids:
                print(os.getpid(), file=pids)
            return invert(case)

        serve(model)
    """)
    results = run_cases(program, [1, 0, 2])
    assert list(results.runs().model) == [1, 0.5]
    pids = Path("pids").read_text().split()
    assert len(pids) >= 3 and len(set(pids)) == 1

    [failure] = results.failures().itertuples()
    assert (failure.case, failure.cause) == (0, "error")
    assert failure.message.endswith("ZeroDivisionError: division by zero")
    frames = [line.rpartition(" in ")[2] for line in failure.message.splitlines() if line.startswith("  File ")]
    assert frames == ["model", "invert"]
    with pytest.raises(rtsweep.SweepError, match="ZeroDivisionError"):
        results.sim(case=0)


def test_odd_results_and_odd_exceptions_fail_one_run():
    program = program_of("""
        import numpy

        def model(case: str):
            if case == "long":
                raise ValueError("first" + "\\U0001f600" * 1_000_000 + "last")
            if case == "surrogate":
                raise ValueError("bad \\udcff name")
            if case == "key":
                return {(1, 2): 3}
            return {"x": {"set": {1}, "array": numpy.arange(2), "fine": numpy.float32(2)}[case]}

        serve(model, metrics=["x"])
    """)
    results = run_cases(program, ["set", "array", "key", "long", "surrogate", "fine"])
    assert list(results.runs().x) == [2]
    failures = results.failures().set_index("case")
    assert list(failures.cause) == ["error"] * 5
    message = failures.message
    assert message["set"] == "the metric x must be a number, but is of type set: {1}"
    assert message["array"] == "the metric x must be a number, but is of type ndarray: array([0, 1])"
    assert "must be strings, but the result is {(1, 2): 3}" in message["key"]
    assert "ValueError: first" in message["long"] and message["long"].endswith("last")
    assert message["surrogate"].endswith("ValueError: bad \ufffd name")


def test_an_exit_or_an_interrupt_ends_the_program():
    program = program_of("""
        def model(case: str) -> int:
            if case == "exit":
                sys.exit(4)
            if case == "interrupt":
                raise KeyboardInterrupt
            return 1

        serve(model)
    """)
    results = run_cases(program, ["exit", "interrupt", "fine"])
    assert list(results.failures().cause) == ["exit", "signal"]
    assert list(results.runs().case) == ["fine"]


def test_the_metrics_are_found_though_some_seeds_fail():
    program = program_of("""
        def model(seed: int):
            return {"inverse": 1 / seed}

        serve(model)
    """)
    assert rtsweep.sim(program=program).row["inverse"] > 0


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        ("(seed: int, x: int = 0): return {'y': 1 / x}", "", r"(?s)ZeroDivisionError.*pass metrics=\[\.\.\.\]"),
        ("(x: Annotated[int, Param(volatile=True)] = 0) -> int: return x", "", "only a metric can be volatile"),
        ("(): return {'took_s': 1}", "volatile=['took']", r"'took', which is no metric \(there are: took_s\)"),
        ("() -> int: return 1", "seed_bits=64", "seed_bits is 64"),
    ],
)
def test_a_bad_declaration_is_refused(function, options, message):
    program = program_of(f"def model{function}\nserve(model, {options})")
    with pytest.raises(rtsweep.BadInput, match=message):
        rtsweep.run({}, program=program, keep_going=True)
    assert not Path("results").exists()


TIMED = """
    class Timed(NamedTuple):
        drawn: int
        clock_ns: Annotated[float, Param(volatile=True)]

    def annotated(seed: int) -> Timed:
        return Timed(seed, time.monotonic_ns())

    def plain(seed: int):
        return {"drawn": seed, "clock_ns": time.monotonic_ns()}

    serve(%s)
"""


@pytest.mark.parametrize("arguments", ["annotated", "plain, volatile=['clock_ns']", "plain, volatile='clock_ns'"])
def test_verify_passes_over_a_volatile_metric(arguments, capsys):
    results = rtsweep.run({"reps": 2}, program=program_of(TIMED % arguments), workers=1)
    assert (results.runs().clock_ns > 0).all()
    results.verify(all=True)
    assert "were not compared: clock_ns\n" in capsys.readouterr().err


def test_verify_compares_a_timing_that_is_not_volatile():
    results = rtsweep.run({"reps": 2}, program=program_of(TIMED % "plain"), workers=1)
    with pytest.raises(rtsweep.SweepError, match="clock_ns"):
        results.verify()


def test_a_truth_value_stays_a_float_until_it_is_annotated(capsys):
    source = """
        def model(seed: int)%s:
            return {"is_odd": seed %% 2 == 1, "one": 1}

        serve(model)
    """
    results = rtsweep.run({"reps": 4}, "plain", program=program_of(source % ""), workers=2)
    assert results.runs().is_odd.dtype == float  # The folders of release 0.2.0 have this type.
    [note] = capsys.readouterr().err.splitlines()
    assert note.startswith("note: the metric is_odd is true or false") and "TypedDict with is_odd: bool" in note
    annotated = program_of(source % ' -> TypedDict("Result", {"is_odd": bool, "one": float})')
    assert rtsweep.run({}, "annotated", program=annotated).runs().is_odd.dtype == bool
    assert capsys.readouterr().err == ""


def test_an_error_starts_with_its_cause_and_not_with_a_note(capsys):
    results = rtsweep.run({"reps": 2}, program=program_of(TIMED % "annotated"), shard=(0, 2), workers=1)
    with pytest.raises(rtsweep.SweepError, match="^the sweep is incomplete"):
        results.verify()
    assert "were not compared: clock_ns\n" in capsys.readouterr().err


def test_seed_bits():
    whole = rtsweep.sim(program=program_of(TIMED % "annotated")).row["drawn"]
    small = rtsweep.sim(program=program_of(TIMED % "annotated, seed_bits=31")).row["drawn"]
    assert 0 < small == whole >> (53 - 31)


def test_a_programs_parameter_may_be_named_command():
    program = program_of("""
        def model(command: str, cpus_per_run: int) -> int:
            return len(command) * cpus_per_run

        serve(model)
    """)
    assert rtsweep.sim(program=program, command="halt", cpus_per_run=2).row["model"] == 8
