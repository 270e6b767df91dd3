"""Choosing what a report holds."""

import re

import matplotlib
import pandas as pd
import pytest
from matplotlib.figure import Figure

import iga
from iga.library.rivals import read_published
from iga.report.data.choices import Choices
from iga.report.data.earlier import as_they_stood
from iga.report.data.results import Results
from iga.report.data.selection import chosen, new_names
from iga.report.page.build import report_of
from iga.report.plots.series import row_labels, wrapped
from iga.report.plots.style import drawn, parameters_of
from tests.report.made_up import made_up_runs
from tests.report.typeset import tex
from tests.study.solvers import sweep, write_solvers


@pytest.fixture(scope="module")
def runs(demo):
    return iga.load_runs(store=demo)


@pytest.mark.slow
def test_only_what_is_chosen_is_ranked_in_the_order_given(demo_copy, call, runs):
    (demo_copy / "theirs.csv").write_text("method,instance,cost\nX,demo11,1")
    call(
        "run",
        "variant=bech",
        "suite=demo",
        "seeds=2",
        "budget.evaluations=5",
        "tracking.experiment=b",
    )
    flags = "--experiment paper-demo --experiment b --only iga* --only bech*5 --hide iga_?*"
    assert (
        call("report", *flags.split(), "--rename", "iga=A=1", "--published", "theirs.csv")[0] == 0
    )
    ranking = pd.read_csv("report/ranking.csv")
    assert (ranking["configuration"][0], ranking["mean rank"].sum()) == ("A=1", 3)
    assert list(pd.read_csv("report/instances.csv"))[3:11:4] == [
        "A=1 best",
        "bech budget.evaluations=5 best",
    ]
    assert pd.read_csv("report/published.csv")["X published cost"][0] == 1
    with pytest.raises(iga.InputError, match="Did you mean basic"):
        report_of(runs, Choices(only=["basci"]), None)
    with pytest.raises(iga.InputError, match="the same name"):
        report_of(runs, Choices(rename={"iga": "basic"}), None)


def test_a_label_with_settings_can_be_renamed():
    runs = pd.concat(made_up_runs(f"x a={a}", variant="x", changes={"a": a}) for a in (1, 2))
    assert new_names(Results.of(runs), ["x a=1=Small", "x a=2=b=2"]) == {
        "x a=1": "Small",
        "x a=2": "b=2",
    }


def test_runs_as_they_stood(runs):
    seconds = runs["cpu_seconds_to_best"].median()
    for now, then in zip(runs.itertuples(), as_they_stood(runs, seconds).itertuples(), strict=True):
        costs = [step.cost for step in now.trace if step.cpu_seconds <= seconds]
        assert (then.cost == min(costs)) if costs else then.outcome == "unsolved"
        assert then.cover == (now.cover if then.cost == now.cost else [])


def test_a_run_that_crashed_later_had_not_failed_yet(work, succeed):
    crash = """
def crashing(problem, run):
    run.offer(poor(problem))
    burn(0.2)
    run.offer(good(problem), 99)
    run.log(tries=7)
    raise KeyError
"""
    write_solvers(work, crash)
    succeed(*sweep(["crashing"], "instances=demo11", "seeds=1"), status=1)
    succeed("report", "--at", 0.1)
    (then,) = pd.read_csv("report/runs.csv").itertuples()
    assert (then.outcome, then.cost) == ("solved", iga.read("demo11").costs.sum())
    assert (then.cpu_seconds, then.evaluations_to_best) == (0.1, 1)
    assert pd.isna([then.evaluations, then.generations, then.error]).all()
    assert not (work / "report/logged.csv").exists()
    assert as_they_stood(iga.load_runs(), 99)["outcome"].item() == "failed"


def test_the_best_of_each_line_is_bold_and_so_are_ties(runs):
    own = runs.query("label in ('basic', 'iga', 'bech') and set == 'demo1' and seed == 0")
    own = own.assign(cost=[5, 9, 5, None, 6, 8])
    table = report_of(own, Choices(), None).tables["instances"]
    assert re.findall(r"\\textbf\{(\w+)", tex(table)) == ["5", "5", "8"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("method,instance,cost,seconds\nX,demo11,262.5,2\nX,other,1,1\nX,demo12,-,", "utf-8-sig"),
        ("Table 1\r\nInstance;Algorithm;Time (s);Cost\r\nDEMO1.1;X;2,0;262,5\r\n", "utf-16"),
        ("method\tinstance\tcost\tseconds\nX\tdemo11.txt\t262.5\t2\n\n", "ascii"),
    ],
)
def test_a_published_table_in_any_spelling(runs, tmp_path, text, encoding):
    (file := tmp_path / "t.csv").write_text(text, encoding)
    table = report_of(runs.query("label == 'bech'"), Choices(published=file), None).tables[
        "published"
    ]
    assert table.lines[0][:4] == ("demo11", "262", "262.5", "2")
    assert table.frame["X published cost"].count() == 1


def test_the_rows_of_a_large_sweep_name_their_settings_once():
    labels = [f"iga size={size} rule=[0,{top}]" for size in range(5) for top in (1, 2)]
    changes = [{"size": size, "rule": [0, top]} for size in range(5) for top in (1, 2)]
    sweep = [
        made_up_runs(label, variant="iga", changes=it)
        for label, it in zip(labels, changes, strict=True)
    ]
    names = Results.of(pd.concat([*sweep, made_up_runs("mine")])).names
    rows, settings = row_labels(labels, names)
    assert (rows[3], settings) == ("1, [0,2]", "iga: size, rule")
    assert row_labels([*labels, "mine"], names) == ([*labels, "mine"], "")


def test_a_published_method_is_one_however_it_is_spelled(tmp_path):
    (tmp_path / "table.csv").write_text("method,instance,cost\nRWLS,a,1\nrwls.,b,2\n")
    assert [line.method for line in read_published(tmp_path / "table.csv")] == ["RWLS"] * 2


def test_a_name_that_fits_several_configurations_is_no_baseline():
    labels = [f"iga budget.seconds={seconds}" for seconds in (1, 2)]
    runs = pd.concat(
        made_up_runs(label, variant="iga", changes={"budget.seconds": seconds})
        for seconds, label in enumerate(labels, 1)
    )
    for choose in (
        lambda: iga.compare(runs, "iga"),
        lambda: new_names(Results.of(runs), {"iga": "A"}),
    ):
        with pytest.raises(iga.InputError, match=f"fits 2 configurations.*{'; '.join(labels)}"):
            choose()
    assert iga.compare(runs, labels[0])["configuration"].tolist() == labels[1:]
    assert list(chosen(Results.of(runs), ["iga"], []).configurations) == labels


@pytest.mark.parametrize(
    ("choices", "instances", "seeds"),
    [
        ({"suite": ["DEMO1", "demo3"]}, ["demo11", "demo12", "demo31", "demo32"], [0, 1]),
        ({"instances": ["demo?1"], "suite": ["demo2"], "seeds": 1}, ["demo21"], [0]),
        ({"instances": ["demo1.2", "*32"], "seeds": 9}, ["demo12", "demo32"], [0, 1]),
    ],
)
def test_a_filter_gives_the_report_of_those_runs(runs, choices, instances, seeds):
    report = report_of(runs, Choices(**choices), None)
    by_hand = runs[runs["instance"].isin(instances) & runs["seed"].isin(seeds)]
    expected = report_of(by_hand, Choices(), None).tables["ranking"]
    assert report.tables["ranking"].lines == expected.lines
    assert len(report.runs) == len(by_hand)
    names = (
        ", ".join(by_hand["problem"].unique()) if instances[3:] == [] else "the sets demo1, demo3"
    )
    assert f"Of the 6 instances that were run, this covers {names}." in report.caveats.notes


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"suite": 4}, "no run is of the suite '4'. The runs are of demo1, demo2, demo3"),
        ({"instances": ["demo*", "scp*"]}, r"no instance matches 'scp\*'"),
        ({"suite": "demo1", "instances": "demo2*"}, "no instance of the suite demo1 matches"),
        ({"seeds": 0}, "seeds must be"),
    ],
)
def test_a_filter_that_matches_nothing_is_refused(runs, tmp_path, choices, message):
    with pytest.raises(iga.InputError, match=message):
        iga.write_report(runs, tmp_path, **choices)


@pytest.mark.usefixtures("demo_copy")
def test_the_last_commands_configurations_have_all_their_runs(succeed):
    succeed(
        "run", "-m", "variant=basic,iga", "suite=demo1", "seeds=1", "tracking.experiment=paper-demo"
    )
    succeed("report", "--last")
    assert pd.read_csv("report/runs.csv")["label"].value_counts().to_dict() == {
        "basic": 12,
        "iga": 12,
    }


def test_caveats_travel_with_every_table(runs, tmp_path, monkeypatch):
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)
    rivals = runs.query("label in ('basic', 'iga') and instance == 'demo11'")
    apart = runs.query("label == 'bech' and instance != 'demo11'")
    apart = apart.assign(settings=[own | {"budget.seconds": 5} for own in apart["settings"]])
    iga.write_report(pd.concat([rivals, apart]), tmp_path, rename={"bech": "Theirs"}, at=99)
    for name in ("ranking", "summary", "comparisons", "instances", "sets", "table2_others"):
        for text in ((tmp_path / f"{name}.{suffix}").read_text() for suffix in ("tex", "md")):
            assert "different budgets: no budget (" in text
            assert "Theirs)." in text
            assert "different groups cannot be compared" in text
            assert "as it stood at 99 CPU s" in text
    assert "| Theirs | 2 |" in (tmp_path / "ranking.md").read_text()
    assert "the tests are over seeds" in (tmp_path / "comparisons.tex").read_text()
    assert "The pairs are" not in (tmp_path / "comparisons.tex").read_text()


def test_a_label_in_a_plot_does_not_break_within_a_word():
    assert wrapped("iga one_point steady-state", 5).split("\n") == [
        "iga",
        "one_point",
        "steady-state",
    ]
    with matplotlib.rc_context(parameters_of([], None)):
        assert wrapped("mutation.rate=0.015", 10).split("\n") == ["mutation.", "rate=0.015"]


def test_the_convergence_plot_names_the_solvers_without_generations(runs):
    plot = report_of(runs, Choices(only=["iga", "bech", "iga_plus"]), None).plots["convergence"]
    assert [text.get_text() for text in drawn(plot.draw, parameters_of()).legends[0].texts] == [
        "IGA"
    ]
    assert plot.caption.endswith("no generations are recorded: BeCh and iga_plus.")
