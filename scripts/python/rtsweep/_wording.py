"""Rewrites the command's messages, so that they name Python's arguments and methods.

    to go on past failed runs, add --keep-going    becomes    to go on past failed runs, add keep_going=True
    to see why: sweep failures out                 becomes    to see why: rtsweep.open('out').failures()

A message may quote a user's own text, which can hold anything that looks like a flag. So a flag is only replaced
within one of the command's known phrases, or at the start of a line. tests/test_wording.py reads the Go source, and
fails if a message has a flag that is not replaced here.
"""

import itertools
import os
import re
import shlex

# A command line follows this, which _own_values.py turns into a call.
SHRINK_ADVICE = "add while_= to: "

PHRASES = {
    "choose another folder with -o": "choose another folder with out=",
    "add --keep-going": "add keep_going=True",
    "to try each again, --retries N": "to try each again, retries=N",
    "(run --keep-going would": "(run with keep_going=True would",
    "within --run-timeout ": "within run_timeout_s, which is ",
    "add --in-run-dir": "add in_run_dir=True",
    "give either --command or --program": "give either command or program",
    "goes with --command or --program, and must be above 0, such as 30s": (
        "goes with command or program, and must be above 0"
    ),
    "goes with --command": "goes with command",
    "it must be above 0, such as 30s": "it must be above 0",
    "give that with --command": "give that with command=",
    "give its command with --program": "give it with program=",
    "and --cpus-per-run must be": "and cpus_per_run must be",
    "of a --command": "of a command",
    "--command, where each run is a process": "command=, where each run is a process",
    "is not a parameter; use --seed": "is not a parameter; use seed=",
    "is not a parameter; use --reps": "is not a parameter; use reps=",
    "one value with --set ": "one value with ",
    "a study with --study": "a study with study=",
    "choose with --set and --study": "choose with a parameter's value, or with study=",
    "name the columns with --set ": "name the columns with the parameter ",
    "with --set power_rows=": "with power_rows=",
    ", or with --set ": ", or with ",
    "and so does --reps": "and so does reps=",
    "as with --set time_unit=ns": 'as with time_unit="ns"',
    "a shorter one with --window": "a shorter one with window_ms=",
    "it goes with --gantt, and takes FROM:TO in ms, such as 100:250": "it takes a pair in ms, such as (100, 250)",
    "--gantt, --trace, --per-task and --write-tasks are for": "gantt, trace, per_task and write_tasks are for",
    "goes with --summary": "goes with summary",
    "goes with --paired or --brief": "goes with paired or brief",
    "goes with --per-task, --task-sets or --jobs": "goes with per_task, task_sets or jobs",
    "write I/N, such as 0/4": "write a pair, such as (0, 4)",
    "write name=value, name=a,b,c or name=from:to:step": "give a value, or a list of values",
    "see the scripts with --dry-run": "see the scripts with dry_run=True",
    "would be sent, use --dry-run": "would be sent, use dry_run=True",
    "at once, use --max-running": "at once, use max_running=",
    "check them with verify --all": "check them with .verify(all=True)",
    "status --json lists": ".status() lists",
    "The status command names": ".status() names",
    "with any flags that chose it": "with any arguments that chose it",
    '"sweep init chip" prints one': 'rtsweep.init("chip") gives one',
    "init prints one to start from": "rtsweep.init() gives one to start from",
    "goes with --bold-best": "goes with bold_best",
    "what --bold-best compares": "what bold_best compares",
    "repeat --y for each metric": "give a list of metrics",
    "to compare with --columns": "to compare with columns=",
    "lay it out with only --columns ": "lay it out with only columns=",
    "lay it out with only --rows ": "lay it out with only rows=",
    "columns of numbers with --where": "columns of numbers with where=",
    "rows with --where": "rows with where=",
    '"sweep failures" says why': ".failures() says why",
    " that --where keeps": " that where= keeps",
    "that --where ": "that where ",
    ': --where "': ': where "',
    ': --weight "': ': weight "',
    ": --where keeps no point": ": where= keeps no point",
    "--where leaves out": "where= leaves out",
    "choose fewer with --where": "choose fewer with where=",
    "choose some with --where": "choose some with where=",
    "leave the point out with --where": "leave the point out with where=",
    "is empty; is a shell variable not set?": "is empty",
    "it needs --over": "it needs over=",
    "take the mean with --y ": "take the mean of ",
    "set a limit with --subject-to ": "set a limit with subject_to=",
    "to rule that out, add --subject-to ": "to rule that out, add subject_to=",
    "meets --subject-to": "meets subject_to",
    "--subject-to is null": "subject_to is null",
    "you may mean --highest": "you may mean highest=True",
    "you may mean --lowest": "you may mean lowest=True",
    "to leave out --highest": "to leave out highest=True",
    "to leave out --lowest": "to leave out lowest=True",
    "run it and use export --task-sets": "run it and use .task_sets() of its results",
    "-o takes the name of a file": "out takes the name of a file",
    "--trace shows what was drawn": ".run.trace shows what was drawn",
    "add --while and -o to: ": SHRINK_ADVICE,
    "Write the sets to files, and search on those:": "Draw the sets first, and search on those:",
    "for rep in $(seq 0 99); do sweep sim --set cores=4 --set utilization=0.6 "
    "--rep $rep --write-tasks set-$rep.csv; done": "sets = rtsweep.task_sets(cores=4, utilization=0.6, reps=100)",
    "params: {task_file: set-*.csv}": 'params = {"task_file": [one for _, one in sets.groupby("rep")]}',
}
KNOWN_PHRASE = re.compile("|".join(re.escape(phrase) for phrase in sorted(PHRASES, key=len, reverse=True)))

# The keyword for any other flag is its name, with _ for -.
KEYWORDS = {
    "-o": "out",
    "--output": "out",
    "-j": "workers",
    "--run-timeout": "run_timeout_s",
    "--checkpoint": "checkpoint_s",
    "--window": "window_ms",
    "--while": "while_",
}

# A message starts with the place of the fault, which may be a flag.
LEADING_FLAG = re.compile(r"^(note: |warning: |)(?:--set |(--[a-z][a-z-]*|-j)(?=[: ]))")
TABLE_FLAG = re.compile(r"--[a-z-]+(?= ask for different tables;| is for the built-in simulator, and these runs)")
UNREADABLE_FLAG = re.compile(r'^invalid argument (".*") for "(?:-\w, )?(--[a-z-]+)" flag: .*')
BAD_COLUMN_NAME = re.compile(r'the column name "(.*)" is taken, or is not letters, digits and _')
OWN_COLUMNS = ("study", "rep", "seed", "seeding", "n")

# What follows one of these is a program's own output, up to the line that replays its run.
FOREIGN_STARTS = ("the end of its stderr:", "Traceback (most recent call last):")
REPLAY_START = "to replay it: "


def in_python_terms(message: str, executable: str) -> str:
    """Rewrites a message of one or more lines. `executable` is the name by which the command calls itself."""
    lines = []
    is_foreign = False
    for line in message.split("\n"):
        if line.startswith(REPLAY_START):
            is_foreign = False
        elif not is_foreign:
            if re.fullmatch(rf"see: {re.escape(executable)}( [a-z-]+)? --help", line):
                continue
            is_foreign = line.endswith(FOREIGN_STARTS)
            line = reworded_line(line, executable)
        lines.append(line)
    return "\n".join(lines)


def reworded_line(line: str, executable: str) -> str:
    prose, call = split_off_advice(line, executable)
    prose = KNOWN_PHRASE.sub(lambda found: PHRASES[found[0]], prose)
    prose = re.sub(r"(?<=so there is no report; )see \S+ report --help$", ".report() draws one", prose)
    prose = UNREADABLE_FLAG.sub(lambda found: f"{keyword_of(found[2])} cannot be {found[1]}", prose)
    prose = TABLE_FLAG.sub(lambda found: keyword_of(found[0]), prose)
    prose = re.sub(r"^--keys:\d+: ", "", prose)  # Those keys are keywords, and the message names them.
    prose = LEADING_FLAG.sub(lambda found: found[1] + keyword_of(found[2] or ""), prose)
    prose = BAD_COLUMN_NAME.sub(lambda found: fault_of_column(found[1]), prose)
    return prose + call


def fault_of_column(name: str) -> str:
    if name in OWN_COLUMNS:
        own = ", ".join(OWN_COLUMNS)
        return f'the name "{name}" is taken by a column of the results ({own}); choose another, such as {name}_'
    if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
        return f'two parameters or metrics are called "{name}"; rename one of them'
    return f'the name "{name}" must be of ASCII letters, digits and _, and must not start with a digit'


def keyword_of(flag: str) -> str:
    return KEYWORDS.get(flag) or flag.removeprefix("--").replace("-", "_")


def split_off_advice(line: str, executable: str) -> tuple[str, str]:
    """Splits a line in two, before the command line that it advises. That is returned as a call in Python."""
    if found := re.search(r"(?<=to simulate them, add: )--command .*", line):
        return line[: found.start()], keywords_of(words_of(found[0])) or found[0]
    commands = "run|upgrade|failures|summary|report|verify|status"
    # The refusal of a folder may add a second piece of advice after the command line.
    ending = "(, or choose another folder with -o)?$"
    found = re.search(rf"(?<=: ){re.escape(executable)} ({commands}) (.+?){ending}", line)
    if not found or not (words := words_of(found[2])):
        return line, ""
    if words[1:3] == ["-o", "NEW"]:
        words[2] = free_name_beside(words[0])
    command, source, keywords = found[1], words[0], keywords_of(words[1:])
    source = source if source == "SPEC" else repr(source)
    if command == "run":
        call = f"rtsweep.run({', '.join(filter(None, [source, keywords]))})"
    elif command == "summary":
        call = f"print(rtsweep.open({source}))"  # Unlike summary(), this writes summary.parquet again.
    else:
        call = f"rtsweep.open({source}).{command}({keywords})"
    return line[: found.start()], call + (", or choose another folder with out=" if found[3] else "")


def free_name_beside(folder: str) -> str:
    stem = os.path.abspath(folder) if os.path.basename(folder) in ("", ".", "..") else folder
    names = (f"{stem}-new{number if number > 1 else ''}" for number in itertools.count(1))
    return next(name for name in names if not os.path.lexists(name))


def words_of(command_line: str) -> list[str]:
    try:
        return shlex.split(command_line)
    except ValueError:
        return []  # The command line goes on in the next line, so it is left as it is.


def keywords_of(words: list[str]) -> str:
    """Turns ["--keep-going", "-o", "new"] into keep_going=True, out='new'."""
    keywords = []
    params = {}
    for flag, value in flags_in(words):
        if flag == "--set" and value:
            name, _, values = value.partition("=")
            params[name] = values.split(",")
        else:
            keywords.append(f"{keyword_of(flag)}={source_of(flag, value)}")
    return ", ".join(keywords + [f"params={params}"] * bool(params))


def flags_in(words: list[str]) -> list[tuple[str, str | None]]:
    """Pairs each flag with its value, or with None if it takes none."""
    pairs: list[tuple[str, str | None]] = []
    for word in words:
        if re.match(r"-\D", word) or not pairs:
            pairs.append((word, None))
        else:
            pairs[-1] = (pairs[-1][0], word)
    return pairs


SECONDS_PER_UNIT = {"h": 3600, "m": 60, "s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


def source_of(flag: str, value: str | None) -> str:
    """Returns a flag's value as it is written in Python."""
    if value is None:
        return "True"
    if flag == "--run-timeout":
        parts = re.findall(r"([\d.]+)([^\d.]+)", value)  # Go writes 90 s as 1m30s.
        return f"{sum(float(count) * SECONDS_PER_UNIT[unit] for count, unit in parts):g}"
    if value == "$PROGRAM" or flag in ("--cpus-per-run", "--seed", "--rep"):
        return value.removeprefix("$")
    return repr(value)
