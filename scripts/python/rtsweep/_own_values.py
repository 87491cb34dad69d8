"""Makes advice work for the scripts, frames and functions that exist only in Python.

The command knows such a value by the name of a temporary file. The advice gets the user's variable in its place:

    to replay it: sweep sim --set policy=lazy.star --set cores=2 --seed 1 --rep 0
    to replay it: rtsweep.sim(policy=lazy, cores=2, seed=1, rep=0)

If no variable of the notebook or the main program holds a script or a frame, the advice spells out its content.
"""

import keyword
import re
import sys

from rtsweep._inputs import Inputs
from rtsweep._model import Model
from rtsweep._replay import unquoted
from rtsweep._wording import REPLAY_START, SHRINK_ADVICE, flags_in, keyword_of, source_of, words_of

REPLAY = re.compile(rf"(?m)(?<=^{REPLAY_START})\S+ sim (--.*)$")
SHRINK = re.compile(rf"(?m)(?<={SHRINK_ADVICE})\S+ shrink (--.*)$")
UPGRADE_PARAMS = re.compile(r"(?m)(\)\.upgrade\(out=.*, params=)(\{.*\})")
# Python prints these numbers as they are written, so the command gets the same text again.
PLAIN_NUMBER = re.compile(r"0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9]")


def with_own_values(message: str, inputs: Inputs, model: Model) -> str:
    message = SHRINK.sub(lambda found: call_of("shrink", words_of(found[1]), inputs, model) or found[0], message)
    if not inputs.files and not model.function:
        return message

    def with_files(found: re.Match[str]) -> str:
        sources = {repr(name): source_of_input(name, inputs) for name in inputs.files}
        return found[1] + re.sub(r"""'[^']*'|"[^"]*\"""", lambda text: sources.get(text[0], text[0]), found[2])

    message = UPGRADE_PARAMS.sub(with_files, message)
    return REPLAY.sub(lambda found: call_of("sim", words_of(found[1]), inputs, model) or found[0], message)


def call_of(function: str, words: list[str], inputs: Inputs, model: Model) -> str:
    """Returns the call of `sim` or `shrink` for the flags of a command line, or "" if there are none."""
    arguments = []
    for flag, value in flags_in(words):
        if flag == "--set" and value:
            name, _, text = value.partition("=")
            source = source_of_input(text, inputs) if text in inputs.files else source_of_setting(text)
            arguments.append(f"**{{{name!r}: {source}}}" if keyword.iskeyword(name) else f"{name}={source}")
        elif flag == "--program" and (variable := variable_of(model.program)):
            arguments.append(f"program={variable}")
        else:
            arguments.append(f"{keyword_of(flag)}={source_of(flag, value)}")
    return f"rtsweep.{function}({', '.join(arguments)})" if arguments else ""


def source_of_setting(text: str) -> str:
    if text == "VALUE":  # The advice leaves this for the user to fill in.
        return text
    if text in ("true", "false"):
        return text.capitalize()
    if PLAIN_NUMBER.fullmatch(text) and text in (repr(float(text)), text.partition(".")[0]):
        return text
    return repr(unquoted(text))


def source_of_input(name: str, inputs: Inputs) -> str:
    return variable_of(inputs.origins[name]) or f"rtsweep.InputFile({name!r}, {inputs.files[name].text!r})"


def variable_of(value: object) -> str:
    """Returns a variable that holds this very value, or "". A notebook's _ and _3 do not count."""
    variables = dict(vars(sys.modules["__main__"]))
    return next((name for name, held in variables.items() if held is value and not name.startswith("_")), "")
