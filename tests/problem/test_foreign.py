"""Files of other kinds are named, and a guess about a file is always said."""

import csv
import itertools
import json
import random
import re
import runpy
import shlex
import warnings

import pytest

import iga
from tests.problem.writers import read
from tests.support import DATA, ROOT

FOLDER = DATA / "foreign"
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
ASSUMED = "nothing in the file confirms its layout"


def advised_flags(said):
    lines = re.findall(r"(?m)^  (--.*?)(?: or .*?)?  gives", said)
    return list(map(shlex.split, lines))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_cases(case, call):
    file, allowed = FOLDER / case["file"], case["also_right"].split()
    if file.suffix == ".py":
        with pytest.raises(iga.InputError, match=r"dict of 0 and 1.*from_matrix"):
            runpy.run_path(str(file))
        return
    with warnings.catch_warnings(record=True) as notes:
        status, out, said = call("solve", file, "--json")
    said += "".join(str(note.message) for note in notes)
    assert case["says"] in said
    assert "from 0" not in said
    if status == 0 and json.loads(out)["cost"] == float(case["cost"]):
        return
    if "refusal" in allowed:
        assert (status, advised_flags(said)) == (2, [])
    else:
        assert status == 2 or "note" in allowed
        _, out, _ = call("solve", file, "--json", *advised_flags(said)[0])
        assert json.loads(out)["cost"] == float(case["cost"])


def graph_files(seed):
    """A random graph in the forms that public files have. Gives its order too."""
    rng = random.Random(seed)
    order = rng.choice([3, 4, 5, 8, 12, 20, 40])
    pairs = list(itertools.combinations(range(order), 2))
    edges = sorted(rng.sample(pairs, min(len(pairs), rng.randint(order - 1, 3 * order))))
    near = [[u + v - it for u, v in edges if it in (u, v)] for it in range(order)]
    weight, base, size = {edge: rng.randint(1, 9) for edge in edges}, seed % 2, [order, len(edges)]
    listed = [[u + base, v + base] for u, v in edges]
    shifted = [[it + base for it in own] for own in near]
    weighed = [
        [word for v in own for word in (v + 1, weight[min(u, v), max(u, v)])]
        for u, own in enumerate(near)
    ]
    forms = {
        "METIS": [["% a comment"], size, *([it + 1 for it in own] for own in near)],
        "METIS with edge weights": [[*size, 1], *weighed],
        "METIS with both weights": [[*size, 11], *([rng.randint(1, 9), *it] for it in weighed)],
        "DIMACS": [["c a comment"], ["p edge", *size], *(["e", u + 1, v + 1] for u, v in edges)],
        "edges": listed,
        "edges in any order": [rng.sample(it, 2) for it in rng.sample(listed, len(edges))],
        "edges below sizes": [size, *listed],
        "edges below flags": [[0], [0], [order], [len(edges)], *listed],
        "edges from networkx": [[*it, "{}"] for it in listed],
        "edges with weights": [[*it, round(rng.uniform(0.1, 0.9), 2)] for it in listed],
        "edges with headings": [["source,target"], *([f"v{u},v{v}"] for u, v in edges)],
        "adjacency from networkx": [[u, *(v for v in near[u] if v > u)] for u in range(order)],
        "adjacency": [[u + base, *own] for u, own in enumerate(shifted)],
        "adjacency below the order": [[order], *shifted],
        "adjacency with degrees": [size, *([len(own), *own] for own in shifted)],
        "adjacency with colons": [[f"{u + base}:", *own] for u, own in enumerate(shifted)],
        "adjacency in JSON": [[json.dumps(dict(enumerate(near)))]],
        "adjacency by name": [[f"v{v}" for v in (u, *near[u]) if v >= u] for u in range(order)],
        "neighbours alone": shifted,
        "unnamed: edges with whole weights": [[*it, rng.randint(1, 9)] for it in listed],
        "unnamed: the same below sizes": [size, *([*it, rng.randint(1, order)] for it in listed)],
        "unnamed: edges in JSON": [[json.dumps(listed)]],
    }
    return order, {
        name: "".join(" ".join(map(str, line)) + "\n" for line in lines)
        for name, lines in forms.items()
    }


@pytest.mark.parametrize("seeds", [range(40), pytest.param(range(40, 600), marks=pytest.mark.slow)])
def test_no_graph_gets_a_cover_without_a_note_or_a_refusal(seeds):
    for seed in seeds:
        order, files = graph_files(seed)
        for form, text in files.items():
            try:
                said = read(text)[1]
                assert ASSUMED in said or (order < 6 and "this is read as" in said), (form, text)
            except iga.InputError as error:
                said = str(error)
            if order >= 12 and not form.startswith("unnamed"):
                assert "looks like a" in said, (form, text)
                assert "graph" in said, (form, text)


def test_the_recipes_for_graphs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.txt").write_text("".join(f"{it} {(it + 1) % 9}\n" for it in range(9)))
    page = (ROOT / "docs/inputs.md").read_text("utf-8").partition("## Graphs")[2]
    exec(re.search("```python\n(.*?)```", page, re.S)[1], names := {})
    assert [iga.solve(names[it]).cost for it in ("vertex_cover", "dominating_set")] == [5, 3]


def test_the_note_is_in_the_users_terms_and_naming_the_format_silences_it(tmp_path):
    (file := tmp_path / "sets.txt").write_text("2 5 7\n1 2 3 4\n3 4 6\n1 5 6 7\n")
    said = "each line is a set. That gives 4 sets and 7 elements, and the first set covers 2, 5, 7"
    with pytest.warns(UserWarning, match=said):
        iga.read(file)
    with warnings.catch_warnings(action="error"):
        iga.read(file, format="lines")
        iga.read(DATA / "inputs/rows.txt")
        iga.read(DATA / "layouts/costlines.txt")


def test_the_header_of_an_edge_list_is_named_and_never_taken_for_an_edge():
    star = "7 6\n" + "".join(f"1 {leaf}\n" for leaf in range(2, 8))
    with pytest.raises(iga.InputError, match="below a header") as refusal:
        read(star)
    assert advised_flags(str(refusal.value)) == [["--format", "sized-lines", "--transpose"]]


def test_a_matrix_under_the_numbers_of_its_columns():
    problem, _ = read("1,2,3\n1,0,0\n0,1,1\n", "matrix")
    assert (problem.n_rows, problem.column_names) == (2, ("1", "2", "3"))
    assert "header from pandas" in read("0,1\n1,0\n1,1\n", "matrix")[1]


def test_a_labelled_matrixs_answer_lists_its_elements(call, tmp_path):
    (tmp_path / "m.csv").write_text("site,cost,a,b,existing\nmill,1,1,1,0\nquay,5,0,1,1\n")
    assert "elements     a, b, existing\n" in call("solve", "m.csv")[1]
    assert json.loads(call("solve", "m.csv", "--json")[1])["first_elements"][-1] == "existing"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("10 30 50\n20 30 60\n30 40 50 60\n10 20 40 70\n40 70 80\n", ["30", "40"]),
        ("a: x y\nb: y z\nc: w y\n", ["y"]),
        ('[["x", "y", "v"], ["y", "z"]]', ["y"]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*names the sets that cover it")
def test_a_hitting_set_goes_by_the_files_names(tmp_path, text, names):
    (tmp_path / "lists").write_text(text)
    result = iga.solve(iga.read(tmp_path / "lists", transpose=True))
    assert len(result.names) == len(names)
    lists = [re.findall(r"\w+", own) for own in re.split(r"\n|\], ", text.strip())]
    assert all(set(own) & set(result.names) for own in lists)


@pytest.mark.parametrize(
    "file", ["inputs/rows.txt", "inputs/shifts.csv", "layouts/pace.hgr", "layouts/matrix.csv"]
)
def test_transposing_is_refused_where_it_cannot_be_meant(file):
    with pytest.raises(iga.InputError, match="--transpose"):
        iga.read(DATA / file, transpose=True)


def test_a_transposed_study_is_repeated_and_exported_as_such(work, succeed):
    (work / "h.dat").write_bytes((FOLDER / "hyperedges.dat").read_bytes())
    succeed("run", "variant=iga_plus", "instances=[h.dat]", "transpose=true", "seeds=1")
    assert list(iga.load_runs()["cost"]) == [6]
    assert b"transpose=true 'instances=[h.dat]'" in (work / "mlflow.db").read_bytes()
    succeed("export", "h.zip")
    succeed("verify", "h.zip")


@pytest.mark.parametrize("header", ["", "20 30\n", "20\n30\n"])
@pytest.mark.parametrize("between", [" ", "\n"])
def test_lists_that_end_with_0_are_not_blamed_on_numbering(header, between):
    rng = random.Random(0)
    lists = [[rng.randint(1, 50), *sorted(rng.sample(range(1, 21), 4)), 0] for _ in range(30)]
    text = header + "\n".join(between.join(map(str, own)) for own in lists)
    try:
        assert ASSUMED in read(text)[1]
        assert (header, between) == ("", " ")
    except iga.InputError as error:
        said = str(error)
        assert "seems to end with a 0" in said
        assert "name,cost,covers" in said


@pytest.mark.parametrize("flags", [(1, 0), (True, False), (1.0, float("nan")), ("1", "0")])
def test_dicts_of_flags_are_no_sets(flags):
    with pytest.raises(iga.InputError, match="dict of 0 and 1"):
        iga.Problem.from_sets([dict(zip("ab", flags, strict=True)), {"b": 1}])
    assert iga.Problem.from_sets([{"a": 1, "b": 1}, dict.fromkeys("bc")]).n_rows == 3
