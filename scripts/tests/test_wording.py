"""Messages name Python's arguments and methods, and leave the user's own text alone."""

import re
from pathlib import Path

import pytest
import rtsweep
from rtsweep._wording import in_python_terms

pytestmark = pytest.mark.usefixtures("in_an_odd_folder")

ROOT = Path(__file__).parents[2]
GO_TEXT = r'"(?:[^"\\\n]|\\.)*"|`[^`]*`'
OF_THE_SHELL = re.compile(r"""(?<![\w-])(--[a-z][a-z-]*|-[oj])\b|"sweep [a-z]""")
# These texts are help, parts of a command line, or about another program's flags.
NO_MESSAGES = re.compile(r"(?s)(Use|Short|Long|Example): |Var(P)?\(|Flags\(\)\.|^const (janitorFlag|warningDirective)")
NO_MESSAGE_FILES = ("sweep/slurm/script.go", "sweep/slurm/relay.go", "sweep/internal/process/ps_unix.go")
NOT_FOR_PYTHON = {
    "%s\nsee: %s --help": "the line is dropped, which needs the real name of the command",
    " --gantt worst-%d.svg": "it is part of a command line that replays a run",
    " --gantt run.svg": "it is part of a command line that replays a run",
    " --per-task": "it is part of a command line that replays a run",
    "unknown flag: --study": "it is an error of the parser, which the command only looks for",
    """%w; to choose a study, write --where 'study == "NAME"'""": "Python never passes that unknown flag",
    ' --program "$PROGRAM"': "it is part of a command line",
    ", but with --summary only parameters": "it is help",
    "and %d more, which --json lists": "it is in a table that Python never shows",
}


def go_messages():
    """Yields the texts in the Go source. It joins those that only a + parts."""
    for folder in ("cmd", "engine", "experiments", "internal", "output", "sweep"):
        for file in (ROOT / folder).rglob("*.go"):
            if file.name.endswith("_test.go") or file.relative_to(ROOT).as_posix() in NO_MESSAGE_FILES:
                continue
            source = re.sub(r"([+,(])\n\s*", r"\1 ", re.sub(r"(?m)^\s*//.*", "", file.read_text()))
            for found in re.finditer(rf"(?:{GO_TEXT})(?: ?\+ ?(?:{GO_TEXT}))*", source):
                if not NO_MESSAGES.search(source[source.rfind("\n", 0, found.start()) + 1 : found.start()]):
                    parts = re.findall(GO_TEXT, found[0])
                    yield "".join(part[1:-1] if part[0] == "`" else unescaped(part) for part in parts)


def unescaped(quoted):
    return quoted[1:-1].replace(r"\n", "\n").replace(r"\"", '"')


def test_no_message_of_the_command_keeps_a_flag():
    # A text of one word is a place, or a word of a command line. Those are tested below.
    messages = {text for text in go_messages() if " " in text and OF_THE_SHELL.search(text)}
    assert len(messages) > 40 and set(NOT_FOR_PYTHON) <= messages
    filled = [text.replace("%[1]s", "seed") for text in messages - set(NOT_FOR_PYTHON)]
    assert [text for text in filled if OF_THE_SHELL.search(in_python_terms(text, "sweep"))] == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"params": {"cores": 0}}, "cores=0: cores is 0, out of range: its limits are [1, 1024]"),
        ({"params": {"reps": 2}}, "reps=2: reps is not a parameter; use reps=, or put reps at the top of the spec"),
        ({"reps": 0}, "reps: reps is 0; it must be a whole number, at least 1"),
        ({"workers": 0}, "workers is 0; it must be from 1 to 4096"),
        ({"workers": 1.5}, 'workers cannot be "1.5"'),
        ({"in_run_dir": True}, "in_run_dir goes with command"),
        ({"run_timeout_s": 1}, "run_timeout_s goes with command or program, and must be above 0"),
        ({"shard": (1, 2, 3)}, "shard 1/2/3: write a pair, such as (0, 4)"),
    ],
)
def test_an_error_names_the_argument(arguments, message):
    with pytest.raises(rtsweep.BadInput) as raised:
        rtsweep.run({}, **arguments)
    assert str(raised.value) == message


def test_a_place_in_a_dict_is_its_keys(capsys):
    spec = {"params": {"cores": [1, 2]}, "studies": {'é "x"': {"reps": 2, "params": {"utilization": [0.5, 1.4]}}}}
    with pytest.raises(rtsweep.BadInput) as raised:
        rtsweep.plan(spec)
    assert str(raised.value).startswith('spec["studies"]["é \\"x\\""]["params"]["utilization"]: utilization is 1.4')
    rtsweep.plan({"params": {"utilization": {"from": 0.1, "to": 0.2, "step": 1}}})
    assert capsys.readouterr().err.startswith('note: spec["params"]["utilization"]')


def test_a_programs_output_and_the_replay_stay_as_they_are(program):
    own = "--set x: to go on past failed runs, add --keep-going"
    spec = {"params": {"label": "-o"}, "outputs": {"x": {"pattern": "(.+)"}}}
    with pytest.raises(rtsweep.SweepError) as raised:
        rtsweep.run(spec, command=["sh", "-c", f"echo '{own}' >&2; exit 3"])
    *_, printed, replay, advice = str(raised.value).split("\n")
    assert printed == own
    assert replay.startswith(f"to replay it: {Path(program).name} sim ") and own in replay
    assert "--set label=-o --seed 1" in replay
    assert advice == "to go on past failed runs, add keep_going=True, and to try each again, retries=N"


def test_advice_is_a_call_that_works():
    how = {"command": "sh -c 'test {x} = 1 -o -e mended && echo y=1'", "run_timeout_s": 90}
    with pytest.warns(UserWarning):
        results = rtsweep.run({"params": {"x": [1, 2]}}, "it's", keep_going=True, **how)
    with pytest.raises(rtsweep.SweepError, match=f"add: command={re.escape(repr(how['command']))}, run_timeout_s=90$"):
        rtsweep.open("it's").verify()
    with pytest.raises(rtsweep.SweepError) as raised:
        results.summary(require_complete=True)
    assert list(eval(str(raised.value).partition("to see why: ")[2]).x) == [2]
    with pytest.raises(rtsweep.SweepError) as raised:
        results.verify()
    Path("mended").touch()
    assert eval(str(raised.value).partition("to run them: ")[2]).status()["complete"]
