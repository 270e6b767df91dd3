"""The flags by which tables and plots go into a paper."""

import shutil

import pytest

import iga
from iga.report.tables import cells
from iga.report.tables.bold import competing, with_best_in_bold
from iga.report.tables.table import Table

MATHS = r"no $C_{1a} + \alpha$ & 5\$"


@pytest.fixture(scope="module")
def runs(demo):
    return iga.load_runs(store=demo)


def written(runs, folder, name, **flags):
    iga.write_report(runs, folder, files=name.partition(".")[0], **flags)
    return (folder / name).read_text()


@pytest.mark.rendering
def test_only_the_named_files_are_written(demo_copy, demo, call):
    report = shutil.copytree(demo / "report", demo_copy / "report", dirs_exist_ok=True)
    before = {file.name: file.read_bytes() for file in report.iterdir()}
    status, said, _ = call(
        "report", "--files", "table2,figure1", "--rename", "basic=Plain", "--no-notes"
    )
    changed = {it.name for it in report.iterdir() if it.read_bytes() != before.get(it.name)}
    assert changed == {"table2.csv", "table2.md", "table2.tex", "figure1.png", "figure1.pdf"}
    assert (status, "instances are generated" in said) == (0, True)
    assert "generated" not in (report / "table2.tex").read_text()
    assert "Did you mean table2" in call("report", "--files", "tabel2")[2]


def test_without_notes_a_table_is_only_its_lines(runs, tmp_path):
    assert all(
        it.startswith("|")
        for it in written(runs, tmp_path, "ranking.md", no_notes=True).splitlines()
    )
    assert "Wilcoxon" not in written(runs, tmp_path, "comparisons.md")


def test_the_best_are_bold_with_all_that_are_printed_the_same():
    down = competing(cells.hundredths("Mean", [1.001, 2, 1.004, float("nan"), 7, 8]))
    across = [competing(cells.exact("Cost", [3, 1, 2, 2, 2, it]), "cost") for it in (1, 2)]
    keys = [cells.texts("Line", "abcdef")]
    table = with_best_in_bold(Table("", keys, [down, *across], None, rules={4}))
    assert [sorted(it.bold) for it in table.columns] == [[0, 2, 4], [*range(6)], [*range(5)]]


def test_bold_marks_the_winner_of_a_ranking_and_each_line_of_table_2(runs, tmp_path):
    first, *_, last = written(runs, tmp_path, "ranking.md", bold=True, no_notes=True).splitlines()[
        2:
    ]
    assert (first.count("**"), last.count("**")) == (6, 0)
    lines = written(runs, tmp_path, "table2.md", bold=True, no_notes=True).splitlines()[2:]
    assert all("**" in line for line in lines)
    assert "**" not in written(runs, tmp_path, "table2.md")


@pytest.mark.rendering
def test_maths_is_read_only_in_new_names_and_only_if_asked(runs, tmp_path):
    named = runs.assign(label=runs["label"].replace("bech", "$x$"))
    options = {"rename": {"iga": MATHS}, "only": ["iga", "$x$"]}
    text = written(named, tmp_path, "summary.tex", **options)
    assert r"\textbackslash{}alpha\$" in text
    as_text = (tmp_path / "summary.pdf").read_bytes()
    text = written(named, tmp_path, "summary.tex", math=True, **options)
    assert r"no $C_{1a} + \alpha$ \& 5\$ &" in text
    assert r"\$x\$" in text
    assert (b"Oblique" in as_text, b"Oblique" in (tmp_path / "summary.pdf").read_bytes()) == (
        False,
        True,
    )
    assert MATHS in (tmp_path / "summary.csv").read_text()
    assert r"$C_{1a} + \alpha$" in (tmp_path / "summary.md").read_text()


@pytest.mark.rendering
@pytest.mark.parametrize(
    ("name", "message"), [("5$", "without a partner"), (r"$\frac$", "cannot be typeset")]
)
def test_faulty_maths_is_refused_and_nothing_is_written(runs, tmp_path, name, message):
    with pytest.raises(iga.IgaError, match=message):
        iga.write_report(runs, tmp_path, files="summary", rename={"iga": name}, math=True)
    assert not list(tmp_path.iterdir())


def test_the_tables_by_instance_and_by_set_show_the_spread_and_the_best_seed(runs, tmp_path):
    basic = runs.query("label == 'basic'").assign(cost=lambda it: it["reference"] + 4 * it["seed"])
    lines = written(basic, tmp_path, "instances.md").splitlines()
    assert "Basic Mean | Basic S.d." in lines[0]
    assert lines[2].split(" | ")[4] == "2.8"  # Of 0 and 4.
    lines = written(basic, tmp_path, "sets.md").splitlines()
    assert "Basic Mean | Basic Best" in lines[0]
    assert lines[2].split(" | ")[2] == "0.00" != lines[2].split(" | ")[1]
