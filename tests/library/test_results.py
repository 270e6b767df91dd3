"""Users' tables of results: published costs, and best-known ones."""

import pytest

import iga
from iga.library.best_known import given_values
from iga.library.rivals import read_published
from iga.report.page.build import Choices, report_of
from tests.support import DATA

RESULTS = DATA / "foreign/results"


def costs(file):
    return {(line.method, line.instance): line.cost for line in read_published(file)}


def test_a_column_for_each_method():
    assert costs(RESULTS / "published-wide.csv") == {
        ("Tabu", "scp42"): 516,
        ("Tabu", "scp43"): 523,
        ("Anneal", "scp42"): 512,
        ("Anneal", "scp43"): 519,
    }


def test_one_method_takes_the_files_name():
    assert read_published(RESULTS / "published-one-method.csv") == [
        ("published-one-method", "scp42", 517, 0.7),
        ("published-one-method", "scp43", 518, 1.2),
    ]


def test_what_describes_an_instance_is_no_method(tmp_path):
    text = "Results by instance\nProblem;Rows;Optimum;Tabu;Tabu time (s)\n4.2;200;512;516,5;3\n"
    (tmp_path / "t.csv").write_text(text)
    with pytest.warns(UserWarning, match="not read as methods: 'Rows', 'Optimum', 'Tabu time"):
        assert costs(tmp_path / "t.csv") == {("Tabu", "4.2"): 516.5}


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ((RESULTS / "published-cost-best.csv").read_text(), "cost is missing; .* cost_best"),
        ("instance,time\nscp42,3", "cost is missing"),
        ("method,scp42,scp43\nTabu,516,523", "instance is missing; its columns are method, "),
        ("scp42,516", "instance is missing"),
    ],
)
def test_a_refusal_names_the_missing_column(tmp_path, text, missing):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(iga.InputError, match=f"the column {missing}"):
        read_published(tmp_path / "t.csv")


@pytest.mark.parametrize("sources", [["scp42", "scp43"], ["a/scp42.txt", "4.3"]])
def test_best_known_costs_go_by_the_papers_names(sources):
    wanted = dict(zip(sources, [512, 516], strict=True))
    assert given_values(str(RESULTS / "best-known-dotted.txt"), sources) == wanted
    assert given_values({4.2: 512, "SCP43.txt": 516}, sources) == wanted


def test_a_number_that_could_be_two_names_is_refused():
    with pytest.raises(iga.InputError, match=r"4\.1 and 4\.10 are the same number"):
        given_values({4.10: 514}, ["scp41", "scp410"])


def test_published_costs_go_by_the_same_names(demo, tmp_path):
    (tmp_path / "Tabu.csv").write_text("problem,cost\n4.1,430\n4.10,515\nSCP42.txt,516")
    names = {"demo11": "scp41", "demo12": "scp42", "demo21": "scp410"}
    runs = iga.load_runs(store=demo).query("label == 'iga_plus'").replace({"instance": names})
    table = report_of(runs, Choices(published=tmp_path / "Tabu.csv"), None).tables["published"]
    found = table.frame.set_index("instance")["Tabu published cost"].dropna()
    assert found.to_dict() == {"scp41": 430, "scp42": 516, "scp410": 515}
