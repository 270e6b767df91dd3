"""Tables 2 and 3 in the paper's shapes, from runs that have the paper's published costs."""

import pandas as pd
import pytest

import iga
from iga.library.catalogue import catalogue
from iga.report.analysis.analysis import Analysis
from iga.report.answers.opening import answer
from iga.report.data.results import Results
from iga.report.paper.shapes import PaperTables
from iga.report.tables.formats import flat, markdown
from iga.report.tables.layout import Layout
from iga.store.aggregate import deviations
from tests.report.test_tables import published_as_runs
from tests.report.test_tex import needs_pdflatex, tabulars, typeset
from tests.report.typeset import tex, tex_pages

LADDER = ["basic", "new_cost", "four_criteria", "iga"]


def study(*variants):
    runs = pd.concat(published_as_runs("BeCh", name).assign(variant=name) for name in variants)
    entries = runs["instance"].map(catalogue())
    return runs.assign(
        problem=[entry.label for entry in entries],
        n_rows=[entry.rows for entry in entries],
        n_columns=[entry.columns for entry in entries],
        seed=0,
        shipped=True,
        decstation_factor=500,
    ).reset_index(drop=True)


def tables_of(runs):
    results = Results.of(runs)
    return dict(PaperTables(results, Layout(results, [])))


def test_a_method_that_was_not_run_shows_its_published_figures_and_says_so():
    runs = study(*LADDER)
    tables = tables_of(runs)
    by_set, by_problem = (markdown(tables[name]).splitlines() for name in ("table2", "table3"))
    assert by_set[0].startswith("| Set | BeCh published Dev. | BeCh published Time | CFT publ")
    assert by_set[0].endswith("| IGA measured Dev. | IGA measured Time |")
    assert by_set[2].startswith("| 4 | 0.00 | 163 | 0.00 | 6.5 | 0.00 | 163 |")
    assert by_problem[0].startswith("| Problem | Size | Density | Optimum | BeCh published Sol |")
    line = "| 4.1 | 200\xd71000 | 2% | 429 | 429 | 295 | 429 | 2 | 429 | 295 | 429 | 295 |"
    assert by_problem[2] == line
    assert tables["table2_compared"].lines[0][:3] == ("4", "0.22", "0.00")
    assert tables["table3"].frame.equals(flat(iga.table3(runs)))
    assert set(tables) == {"table2", "table2_compared", "table3", "table3_compared"}


def test_further_methods_stand_beside_iga_in_every_piece():
    tables = tables_of(study("iga", "iga_exact", *(f"mine{number}" for number in range(9))))
    assert "mine" not in tex(tables["table2"]) + tex(tables["table3"])
    pieces = tabulars(tex(tables["table2_others"]))
    assert [(piece.count("{IGA}"), piece.count("Dev.")) for piece in pieces] == [(1, 6), (1, 6)]


@needs_pdflatex
@pytest.mark.parametrize("variants", [LADDER, ["bech", "cft", *LADDER], ["iga"]])
def test_table_2_is_one_piece_and_table_3_takes_two_pages(tmp_path, variants):
    tables = tables_of(study(*variants))
    for name in ("table2", "table2_compared"):
        assert len(tabulars(tex(tables[name]))) == 1
        assert typeset(tmp_path, tex(tables[name])) == 1
    assert typeset(tmp_path, tex(tables["table3"])) == len(tex_pages(tables["table3"])) == 2


def ten_seeds(runs):
    return pd.concat(
        [runs.assign(seed=seed, experiment="paper") for seed in range(10)], ignore_index=True
    )


def opening(runs):
    runs = runs.assign(deviation_pct=deviations(runs))
    results = Results.of(runs.assign(changed=[[]] * len(runs), settings=[{}] * len(runs)))
    return answer(Analysis(results))


def test_a_reproduction_says_which_methods_agree_with_the_paper():
    runs = ten_seeds(study("basic", "iga", "iga_exact", "bech")).assign(origin="catalogue")
    assert opening(runs) == [
        "On the paper's 65 instances, 2 of 3 methods agree with the published deviation within "
        "0.25 points, for the best of ten seeds.",
        "In agreement: BeCh (published 0.08%, measured 0.08%), "
        "IGA (published 0.16%, measured 0.08%).",
        "Better than published: Basic (published 1.72%, measured 0.08%).",
        "With the exact C4, which is another reading, IGA agrees (measured 0.08%).",
    ]
    assert tables_of(runs)["table2_compared"].lines[-1][1:5] == ("0.08", "0.08", "1.72", "*0.08")


def test_other_than_ten_seeds_are_not_set_against_the_paper():
    runs = ten_seeds(study("basic", "iga")).assign(origin="catalogue").query("seed < 2")
    refusal, remedy, *_ = opening(runs)
    assert refusal.startswith("With 2 seeds, these runs cannot be set against the published")
    assert "`iga run -m variant=basic,iga suite=paper seeds=10 tracking.experiment=paper`" in remedy
    compared = tables_of(runs)["table2_compared"]
    assert "*" not in "".join(compared.lines[-1])
    assert "cannot be set against each other" in " ".join(compared.notes)


def test_table_3_sets_published_costs_beside_measured_ones():
    table = tables_of(study("basic", "new_cost"))["table3_compared"]
    assert table.flat_headings == ["Problem", "Optimum", "Basic Pub.", "Basic Meas."]
    assert table.lines[-1] == (
        "H.5",
        "55",
        str(int(table.frame["Basic published cost"].iloc[-1])),
        "55",
    )
    assert table.lines[-1][2] != "55"
