"""Export, verify and import."""

import csv
import io
import json
import shutil
import zipfile

import pandas as pd
import pytest

import iga
from iga.exchange import bundle, reading
from iga.exchange.scrubbing import Scrubber
from iga.store.store import Store
from tests.study.solvers import sweep, write_solvers
from tests.support import DATA, stored

FUNCTIONS = """
def steady(problem, run):
    run.log(tries=run.seed)
    run.offer(poor(problem))
    run.offer(good(problem))

def lucky(problem, run, token=None, folder=None):
    assert run.seed, f"no {token} in {folder}"
    run.offer(good(problem))
"""
TOKEN = "hunter2hunter2"


@pytest.fixture
def half(work, succeed, monkeypatch, empty_store):
    """Runs some seeds into a store of that name, which then stays the one in use."""
    write_solvers(work, FUNCTIONS)
    shutil.copy(DATA / "inputs/fractions.txt", work / "own.txt")
    monkeypatch.setattr(bundle, "cache_folder", lambda: work / "cache")
    lucky = json.loads((work / "mine/variant/lucky.yaml").read_text())
    (work / "mine/variant/lucky.yaml").write_text(
        json.dumps(lucky | {"token": TOKEN, "folder": f"{work}/x"})
    )

    def half(store, seeds):
        monkeypatch.setenv("MLFLOW_TRACKING_URI", str(shutil.copy(empty_store, work / store)))
        instances = f"instances=[demo11,'{work}/own.txt']"
        succeed(
            *sweep(["steady", "lucky"], instances, f"seeds={seeds}", "workers=1"), status=0 in seeds
        )

    return half


def results(store):
    names = ["label", "instance", "seed", "outcome", "cost", "cover", "deviation_pct", "tries"]
    return iga.load_runs(store=store)[names]


def rewritten(file, change):
    with zipfile.ZipFile(file) as old:
        files = {name: old.read(name) for name in old.namelist()}
    change(files)
    with zipfile.ZipFile(new := file.with_name("changed.zip"), "w") as changed:
        for name, content in files.items():
            changed.writestr(name, content)
    return new


@pytest.mark.slow
def test_two_halves_make_the_whole_once_even_after_a_kill(half, work, call, succeed, monkeypatch):
    half("whole.db", [0, 1])
    half("first.db", [0])
    succeed("export", "first.zip")
    with zipfile.ZipFile("first.zip") as files:
        text = b"".join(map(files.read, files.namelist())).decode()
    assert TOKEN not in text
    assert str(work) not in text

    half("second.db", [1])
    before, add, adds = results("second.db"), Store.add, iter(range(99))
    with monkeypatch.context() as patch:
        patch.setattr(Store, "add", lambda *it: add(*it) if next(adds) < 1 else signal_ctrl_c())
        succeed("import", "first.zip", status=130)
    pd.testing.assert_frame_equal(results("second.db"), before)
    assert "2 runs added" in call("import", "first.zip")[1]
    pd.testing.assert_frame_equal(results("second.db"), results("whole.db"))
    content = (work / "second.db").read_bytes()
    for source in ("first.zip", "first.db"):
        assert "0 runs added, 4 already" in call("import", source)[1]
    assert (work / "second.db").read_bytes() == content
    assert stored("second.db", "SELECT value FROM latest_metrics WHERE key = 'runs'") == [
        (4,),
        (4,),
    ]

    monkeypatch.setenv("MLFLOW_TRACKING_URI", str(work / "mlflow.db"))
    (work / "own.txt").rename(work / "moved.txt")
    succeed("import", "first.zip")
    succeed("export", "again.zip")
    succeed("verify", "again.zip")
    assert "is not an export" in succeed("export", "moved.txt", status=2)


def signal_ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.slow
def test_what_was_changed_is_named_and_nothing_is_added(half, work, call, succeed, monkeypatch):
    def edit(column, value):
        def change(files):
            lines = list(csv.DictReader(io.StringIO(files["runs.csv"].decode())))
            lines[0][column] = value(lines[0][column])
            files["runs.csv"] = pd.DataFrame(lines).to_csv(index=False)

        return change

    half("first.db", [1])
    succeed("export", "a.zip")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", str(work / "none.db"))
    assert "All 4 runs of iga hold" in call("verify", "a.zip")[1]
    for change in (
        edit("cost", lambda cost: float(cost) - 1),
        edit("cover", lambda cover: cover.partition(" ")[2]),
        edit("cover", lambda _: ""),
        edit("deviation_pct", lambda _: 0),
        edit("outcome", lambda _: "failed"),
        edit("proven_optimal", lambda _: 1),
    ):
        for command in ("verify", "import"):
            status, printed, _ = call(command, rewritten(work / "a.zip", change))
            assert (status, printed.partition(":")[0]) == (1, "steady on demo11, seed 1")
    for change, message in (
        (lambda files: files.update({"../x": ""}), "leads outside"),
        (lambda files: files.update({"C:\\x": ""}), "leads outside"),
        (lambda files: files.pop("traces.csv"), "not a complete export"),
        (lambda files: files.update({"manifest.json": '{"format": 9}'}), "upgrade iga"),
    ):
        assert message in succeed("import", rewritten(work / "a.zip", change), status=2)
    monkeypatch.setattr(reading, "MOST_BYTES", 1000)
    assert "more than the limit" in succeed("import", "a.zip", status=2)
    assert not (work / "none.db").exists()


@pytest.mark.parametrize(
    ("given", "left"),
    [
        ("iga run instances=[/a/b/c.txt] -cd ~/x/mine", "iga run instances=[c.txt] -cd mine"),
        ('File "/a/b.py", line 3', 'File "b.py", line 3'),
        ("db=sqlite:////a/b/o.db https://me:pw@host/a/b", "db=sqlite:///o.db https://host/a/b"),
        ("x --api-key abc API_TOKEN=def 1/2 ./a/b", "x --api-key *** API_TOKEN=*** 1/2 ./a/b"),
        ("x --token=a,b --auth-key 'c d' y", "x --token=*** --auth-key '***' y"),
        (
            "variant.secretKey=a,b ssh_key: c Bearer d",
            "variant.secretKey=*** ssh_key: *** Bearer ***",
        ),
        ("https://host/a?b=1&apiKey=c&d=2", "https://host/a?b=1&apiKey=***&d=2"),
        (
            "KeyError: 5, keep=0.6 monkey=1 key_length=3",
            "KeyError: 5, keep=0.6 monkey=1 key_length=3",
        ),
        (["x", "--auth-key", 1234, "-k", 5], ["x", "--auth-key", "***", "-k", 5]),
        *(
            ({name: value, "keep": value}, {name: "***", "keep": value})
            for name in ("secretKey", "key", "a.ssh_key", "licence_key", "APIKey", "dbPassword2")
            for value in ("abc", 12345678)
        ),
        (["/usr/bin/sh", "--token", "abc", "--seed", "1"], ["sh", "--token", "***", "--seed", "1"]),
    ],
)
def test_scrubbing(given, left):
    assert Scrubber([])(given) == left


def test_a_secret_of_the_settings_is_hidden_wherever_else_it_stands():
    scrub = Scrubber([{"licence_key": 12345678, "command": ["x", "--token=abc,defg"]}])
    assert scrub("12345678 and abc,defg are wrong") == "*** and *** are wrong"


@pytest.mark.parametrize(
    ("name", "values", "left"),
    [
        ("a", ["/x/good/solver", "/x/bad/solver"], ["good/solver", "bad/solver"]),
        ("a", [["/x/good/s", 1], ["/x/bad/s", 1]], [["good/s", 1], ["bad/s", 1]]),
        ("a", ["/x/bin/s", "/y/bin/s", "/x/bin/s", "/x/t"], ["s (1)", "s (2)", "s (1)", "t"]),
        ("a", ["/home/one/s", "/home/two/s"], ["s (1)", "s (2)"]),
        ("token", ["abc", "def"], ["*** (1)", "*** (2)"]),
    ],
)
def test_values_that_differ_still_do_after_scrubbing(name, values, left):
    assert [own[name] for own in Scrubber([]).kept_apart([{name: it} for it in values])] == left


@pytest.mark.slow
def test_a_sweep_over_absolute_paths_stays_one_after_an_import(work, succeed, monkeypatch):
    write_solvers(work, FUNCTIONS)
    folders = f"+variant.folder='{work}/good/solver','{work}/bad/solver'"
    succeed(*sweep(["lucky"], folders, "instances=demo11", "seed=1"))
    succeed("export", "a.zip")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", str(work / "other.db"))
    succeed("import", "a.zip")
    assert list(iga.load_runs()["label"]) == ["lucky folder=good/solver", "lucky folder=bad/solver"]


@pytest.mark.slow
def test_anothers_solver_of_the_same_name_stands_beside_ones_own(
    work, succeed, monkeypatch, empty_store
):
    def use(store):
        if not (work / store).exists():
            shutil.copy(empty_store, work / store)
        monkeypatch.setenv("MLFLOW_TRACKING_URI", str(work / store))

    def run(version):
        write_solvers(
            work,
            (
                f"def mine(problem, run):\n    run.log(version={version})\n    "
                "run.offer(good(problem))"
            ),
        )
        succeed(*sweep(["mine"], "instances=demo11", "seeds=1"))

    def standing():
        runs = iga.load_runs().sort_values("version")
        return [(run.label.partition(",")[0], run.current) for run in runs.itertuples()]

    use("ours.db"), run(1)
    use("theirs.db"), run(22), run(333), succeed("export", "theirs.zip")
    use("ours.db"), succeed("import", "theirs.zip")
    expected = [("mine", True), ("mine (older", False), ("mine (imported", True)]
    assert standing() == expected
    succeed("export", "both.zip")
    use("third.db"), succeed("import", "both.zip")
    assert standing() == expected
    use("ours.db"), run(333)
    assert [label for label, _ in standing()] == ["mine (older", "mine (imported", "mine"]
