"""Users' tables of results: published costs, and best-known ones."""

import math

import pytest

import iga
from iga.library.best_known import given_values
from iga.library.rivals import read_published
from iga.report.data.choices import Choices
from iga.report.page.build import report_of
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


def best_known(folder, text):
    (folder / "t.txt").write_text(text)
    return given_values(str(folder / "t.txt"), ["scp42", "scp43"])


@pytest.mark.parametrize(
    ("header", "lines", "taken"),
    [
        ("Instance,Best,Optimal", "scp42,520,512\nscp43,530,516", "Optimal"),
        ("Problem;Best;Best-known value", "4.2;520;512\n4.3;n/a;516", "Best-known value"),
        ("name,Opt. gap (%),UB,LB", "scp42,0.2,512,511\nscp43,0,516,516", "UB"),
        ("Instance,Optimal,Best", "scp42,yes,512\nscp43,no,516", "Best"),
        ("Instance,Best,#Opt", "scp42,512,10\nscp43,516,7", "Best"),
        ("Instance,Best,UB", "scp42,520,512\nscp43,530,516", "UB"),
        (
            "Table 3: Results\n\n| Instance | Best known | Z_avg |",
            "| 4.2 | 512 | 1 |\n| 4.3 | 516 | 1 |",
            "Best known",
        ),
        ("Problem,Name,Cost", "2,scp42,512\n3,scp43,516", "Cost"),
        ("Instance,Optimal,Best", "scp42,1,512\nscp43,0,516", "Best"),
        ("Instance\tBest known LB\tz_Best\tBKS", "scp42\t1\t2\t512*\nscp43\t3\t4\t516", "BKS"),
        (
            "| Set | File | Opt |\n|---|---|--:|",
            "| 4 | `scp42` | **512** |\n| 4 | scp43 | 516 |",
            "Opt",
        ),
    ],
)
def test_of_several_columns_the_one_that_is_taken_is_named(tmp_path, header, lines, taken):
    with pytest.warns(UserWarning, match=f"from the column '{taken}'"):
        assert best_known(tmp_path, f"{header}\n{lines}") == {"scp42": 512, "scp43": 516}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "Instance Best known\nscp42 512\nscp43 516",
        "# instance cost\nscp42 512\nscp43 516",
        "Test,z\nscp42,512\nscp43,516\nmean,514",
        "instance,best\nscp42,512\n\nSet 4, the rest\nbest,instance\n516,scp43",
    ],
)
def test_one_column_of_numbers_needs_no_note(tmp_path, text):
    assert best_known(tmp_path, text) == {"scp42": 512, "scp43": 516}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instance,Tabu,Anneal\nscp42,516,512", "its columns are instance, Tabu, Anneal"),
        ("instance,Best,Best\nscp42,516,512", "several columns have the heading Best"),
        ("Instance Lower bound Best\nscp42 500 512", "shorter than the header"),
        ("scp42,500,512", "must be NAME,COST"),
        ("instance,best\nscp42,about 512", "not a number"),
    ],
)
def test_an_unclear_table_of_best_known_costs_is_refused(tmp_path, text, message):
    with pytest.raises(iga.InputError, match=message):
        best_known(tmp_path, text)


def test_a_gap_among_the_best_known_costs_is_named(tmp_path):
    with pytest.warns(UserWarning, match="no value for scp43"):
        assert best_known(tmp_path, "instance,opt\nscp42,512\nscp43,N/A") == {"scp42": 512}


def test_published_seconds_are_read_and_other_units_are_not(tmp_path):
    lines = "instance,method,cost,{}\nscp42,Tabu,516,2.5"
    (tmp_path / "t.csv").write_text(lines.format("AvgRunTime"))
    assert read_published(tmp_path / "t.csv") == [("Tabu", "scp42", 516, 2.5)]
    (tmp_path / "t.csv").write_text(lines.format("Time (ms)"))
    with pytest.warns(UserWarning, match=r"not read.*Time \(ms\)"):
        assert math.isnan(read_published(tmp_path / "t.csv")[0].seconds)


def test_each_table_of_a_page_has_its_own_header(tmp_path):
    first = "| Instance | Tabu | Anneal |\n|---|---|---|\n| [scp42](a.txt) | 516 | 512 |"
    second = "| Instance | Anneal | Tabu |\n|---|---|---|\n| scp43 | 519 | 523 |"
    (tmp_path / "t.md").write_text(f"# Results\n\n{first}\n\nAnd, of late, more:\n\n{second}\n")
    assert costs(tmp_path / "t.md") == costs(RESULTS / "published-wide.csv")


def test_published_gaps_are_not_taken_for_costs_in_silence(demo, tmp_path):
    (tmp_path / "t.csv").write_text("instance,GA,SA\ndemo11,0.23,270")
    runs = iga.load_runs(store=demo).query("label == 'bech'")
    with pytest.warns(UserWarning, match="GA would beat the reference cost"):
        report_of(runs, Choices(published=tmp_path / "t.csv"), None)
