"""An export that was edited is refused, or else does no harm."""

import csv
import io
import json
import shutil
import zipfile
from contextlib import chdir

import numpy as np
import pytest

import iga
from iga.exchange import bundle
from iga.report.data.choices import Choices
from iga.report.page.build import build_report
from tests.study.solvers import sweep, write_solvers
from tests.support import DATA, QUICK, command, shared_folder
from tests.test_exchange import rewritten

FUNCTIONS = """
def late(problem, run, folder=None):
    run.log(tries=1)
    assert run.seed, "unlucky"
    run.offer(poor(problem))
    burn(0.12)
    run.offer(good(problem))
"""
TEXTS = ["", "x", "-1", "0", "0.5", "inf", "nan", "1e300", "a\0b", "9" * 30]
VALUES = [
    None,
    True,
    -1,
    0,
    0.5,
    1e308,
    float("inf"),
    float("nan"),
    "",
    "x",
    "a\0\ud800",
    "x" * 300,
]
VALUES += [[], [1], [[1, 2]], ["x"], {}, {"a": 1}, {"role": "x"}]


@pytest.fixture(scope="module")
def export(tmp_path_factory, empty_store):
    with shared_folder(tmp_path_factory, "export") as folder:
        if not (folder / "a.zip").exists():
            folder.mkdir(exist_ok=True)
            write_solvers(folder, FUNCTIONS)
            shutil.copy(DATA / "inputs/fractions.txt", folder / "own.txt")
            shutil.copy(empty_store, folder)
            instances = "instances=[demo11,own.txt]"
            late = instances, "seeds=2", "budget.seconds=0.05", f"+variant.folder='{folder}/x'"
            command(folder, *sweep(["late"], *late), status=1)
            command(folder, "run", instances, "seeds=1", *QUICK)
            command(folder, "run", instances, "seeds=1", "variant=iga_plus")
            command(folder, "export", "a.zip")
    return folder / "a.zip"


def parsed(export):
    with zipfile.ZipFile(export) as archive:
        texts = {
            name: archive.read(name).decode() for name in archive.namelist() if "/" not in name
        }
    return {
        name: list(csv.DictReader(io.StringIO(text)))
        if name.endswith("csv")
        else list(map(json.loads, text.splitlines()))
        if name.endswith("jsonl")
        else json.loads(text)
        for name, text in texts.items()
    }


def written(export, content, work):
    def spelled(name, value):
        if not name.endswith("csv"):
            return "\n".join(map(json.dumps, value if name.endswith("jsonl") else [value]))
        writer = csv.DictWriter(text := io.StringIO(), list(value[0]))
        writer.writeheader()
        writer.writerows(value)
        return text.getvalue()

    texts = {name: spelled(name, value) for name, value in content.items()}
    return rewritten(work / shutil.copy(export, "a.zip"), lambda files: files.update(texts))


def line_of(content, variant, instance="demo11"):
    runs = content["runs.csv"]
    return [it for it in runs if (it["variant"], it["instance"]) == (variant, instance)][-1]


def demo11(content):
    return content["instances.json"][line_of(content, "iga")["instance_key"]]


def easier_reference(content):
    demo11(content)["reference"] = 300
    for line in (it for it in content["runs.csv"] if it["instance"] == "demo11"):
        line["reference"] = 300
        line["deviation_pct"] = line["cost"] and 100 * (float(line["cost"]) / 300 - 1)


def swapped_labels(content):
    one, other = line_of(content, "iga"), line_of(content, "iga_plus")
    one["label"], other["label"] = other["label"], one["label"]


def refuted_proof(content):
    line = line_of(content, "late", "own.txt")
    line |= {"proven_optimal": 1, "lower_bound": line["cost"]}


def negative_times(content):
    line_of(content, "iga").update(cpu_seconds=-1, decstation_seconds=-1, decstation_factor=1)


def late_cover_without_a_trace(content):
    line = line_of(content, "late")
    run = {name: line[name] for name in ("configuration_key", "instance_key", "seed")}
    (details,) = (
        it for it in content["details.jsonl"] if run.items() <= {(k, str(v)) for k, v in it.items()}
    )
    cost, cover = details["unscored_trace"][-1][-1], details["unscored_columns"]
    line |= {"cost": cost, "deviation_pct": 100 * (cost / 262 - 1), "cpu_seconds_to_best": ""}
    line["cover"] = " ".join(str(column + 1) for column in cover)
    details |= {"unscored_trace": [], "unscored_columns": [], "origin": {}}
    content["traces.csv"] = [it for it in content["traces.csv"] if not run.items() <= it.items()]


def half_a_character(content):
    next(iter(content["configurations.json"].values()))["author"] = "a \ud800"


def another_budget(variant):
    def change(content):
        key = line_of(content, variant)["configuration_key"]
        content["configurations.json"][key]["settings"]["budget.seconds"] = 0.06
        content["configurations.json"][key]["known_as"] = key

    return change


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (easier_reference, "its instance has reference 262.0, not 300"),
        (lambda content: demo11(content).update(set="demo3"), "has set 'demo1', not 'demo3'"),
        (lambda content: demo11(content).update(rows=9000), "has rows 100, not 9000"),
        (swapped_labels, "its label in runs.csv was changed"),
        (refuted_proof, "is refuted by a cover"),
        (negative_times, "its cpu_seconds cannot be -1"),
        (lambda content: line_of(content, "iga").update(evaluations="inf"), "cannot be inf"),
        (lambda content: line_of(content, "iga").update(cost="1,5"), "the cost of iga"),
        (late_cover_without_a_trace, "its trace is missing"),
        (half_a_character, "has a sign that is no character"),
        (another_budget("late"), "are not those of its key"),
        (another_budget("iga"), "are not those of its key"),
    ],
)
def test_a_forgery_is_named(export, work, call, change, message):
    change(content := parsed(export))
    status, *said = call("verify", written(export, content, work))
    assert status
    assert message in "".join(said)


@pytest.mark.slow
def test_verify_says_what_it_cannot_check(export, work, call):
    status, said, _ = call("verify", written(export, parsed(export), work))
    assert status == 0
    assert "whether the times, counts and logged figures are true" in said.splitlines()[-1]
    assert "the reference costs of own.txt" in said.splitlines()[-1]


def fields_of(value, path=()):
    """The way to each field, and to each field within it."""
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield (*path, key)
        yield from fields_of(value[key], (*path, key))


def kind_of(path):
    """Fields of different runs, instances or configurations are of one kind, as are settings."""
    own = path[1:] if path[0] == "manifest.json" else path[2:]
    depth = 1 + (own[:1] in [("history",), ("origin",), ("unscored_trace",)])
    return path[0], *(key if isinstance(key, str) else 0 for key in own[:depth]), len(own)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_with_any_field_edited_it_is_refused_or_imports_and_reports(
    export, work, call, monkeypatch, empty_store, seed
):
    monkeypatch.setattr(bundle, "cache_folder", lambda: work / "cache")
    rng, kinds, statuses = np.random.default_rng(seed), {}, []
    for path in (it for it in fields_of(parsed(export)) if len(it) > 1):
        kinds.setdefault(kind_of(path), []).append(path)
    for paths in kinds.values():
        *way, key = paths[rng.integers(len(paths))]
        holder = content = parsed(export)
        for step in way:
            holder = holder[step]
        options = TEXTS if way[0].endswith("csv") and len(way) > 1 else VALUES
        if way[0].endswith("csv") and len(way) == 1:
            continue
        holder[key] = options[rng.integers(len(options))]
        if seed % 2 and way[0] != "manifest.json":  # As in the first exports.
            del content["manifest.json"]["checksums"]
        (folder := work / str(len(statuses))).mkdir()
        shutil.copy(empty_store, folder)
        with chdir(folder):
            status, _, said = call("import", written(export, content, folder))
            statuses.append(status)
            assert "cannot be used" not in said, (way, key, holder[key])
            if status == 0:
                assert len(build_report([], Choices()).runs) == 8, (way, key, holder[key])
            else:
                with pytest.raises(iga.InputError, match="no runs are recorded"):
                    iga.load_runs()
    assert 0 < statuses.count(0) < len(statuses) / 2 > 25
