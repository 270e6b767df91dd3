"""The docs' commands and examples run as printed, from a wheel that is installed read-only."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from importlib import import_module

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import iga
from tests.support import DATA, ROOT, command, finish, free_port, shared_folder, start

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The demo suite, and one seed, in place of whatever a command asks for.
SMALL = ["suite=demo1", "seeds=1", "workers=1"]


def blocks(page, language):
    return re.findall(rf'^```{language}(?: title="(.*)")?\n((?s:.*?))^```', page.read_text(), re.M)


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """An environment with the wheel in it. It borrows the libraries, but not the checkout."""
    with shared_folder(tmp_path_factory, "an environment") as folder:
        if not (folder / "bin/iga").exists():
            python, libraries = folder / "bin/python", sysconfig.get_path("purelib")
            run = {"check": True, "capture_output": True}
            subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], **run)
            subprocess.run(
                [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
                cwd=ROOT,
                **run,
            )
            pip = [
                sys.executable,
                "-m",
                "pip",
                "--python",
                python,
                "install",
                "--no-deps",
                "--no-index",
            ]
            subprocess.run([*pip, *folder.glob("*.whl")], **run)
            (packages,) = folder.glob("lib/*/site-packages")
            (packages / "libraries.pth").write_text(libraries)
            subprocess.run(["chmod", "-R", "a-w", packages / "iga"], **run)
    return folder


def snapshot(folder):
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*")}


def follow(page, folder, installed):
    """Save the page's files, and run its commands in order. Gives their output."""
    for name, content in blocks(page, r"\w+"):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(content)
    shutil.copy(DATA / "inputs/rows.txt", folder / "scp41.txt")
    output = ""
    for line in (line for _, text in blocks(page, "sh") for line in text.splitlines()):
        program, *arguments = shlex.split(line, comments=True)
        if program in ("make", "export"):  # CI calls make, and the server is the reader's.
            continue
        options = {"command": [installed / "bin" / program]}
        if arguments[0] == "ui":
            process = start(folder, *arguments, "--port", free_port(), **options)
            link = process.stdout.readline()
            process.terminate()
            finish(process)
            assert "/#/experiments/" in link
            continue
        if arguments[0] in ("run", "reproduce"):
            arguments += SMALL + ["--cfg", "hydra"] * ("slurm" in line)
        printed = command(folder, *arguments, **options).stdout
        if program == "python":
            assert printed.strip() == line.partition("# ")[2]
        output += printed
    return output


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "sh") and page.stem != "extending"],
    ids=lambda page: page.stem,
)
def test_the_commands_of_a_page(page, tmp_path, installed):
    (packages,) = installed.glob("lib/*/site-packages")
    (folder := tmp_path / "my work").mkdir()
    before = snapshot(packages / "iga")
    assert follow(page, folder, installed)
    assert snapshot(packages / "iga") == before


def test_the_environment_runs_the_wheel(tmp_path, installed):
    asked = "import iga.common.folders as f; print(f.CONF)"
    place = command(tmp_path, "-c", asked, command=[installed / "bin/python"]).stdout
    assert place.startswith(str(installed))


def test_extending(tmp_path, installed):
    page, options = ROOT / "docs/extending.md", {"command": [installed / "bin/iga"]}
    lines = {name: text.count("\n") for name, text in blocks(page, r"\w+")}
    assert lines["mine/ratio.py"] + lines["mine/variant/ratio.yaml"] + 2 < 30
    assert lines["packing.py"] < 50
    assert re.search(r"ratio beats iga .* inconclusive", follow(page, tmp_path, installed))
    assert iga.load_runs(store=tmp_path).query("label == 'simple'")["generations"].tolist() == [
        5,
        5,
    ]

    again = "run", "variant=ratio", *SMALL, "workers=2", "--config-dir", "mine"
    assert "0 runs done" in command(tmp_path, *again, **options).stderr
    rule = tmp_path / "mine/ratio.py"
    rule.write_text(rule.read_text().replace("return rows /", "return -rows /"))
    assert "2 runs done" in command(tmp_path, *again, **options).stderr
    costs = iga.load_runs(store=tmp_path).query("variant == 'ratio'").groupby("label")["cost"].sum()
    edited, older = costs
    assert costs.index[1].startswith("ratio (older")
    assert edited > older


@pytest.mark.parametrize(
    ("name", "shown"), [("tables", "Overall"), ("ablation", "iga beats iga hill_climber=false")]
)
def test_notebooks(name, shown, demo_copy):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    (folder := demo_copy / "notebooks").mkdir()
    NotebookClient(notebook, timeout=400, resources={"metadata": {"path": folder}}).execute()
    outputs = json.dumps([cell.get("outputs") for cell in notebook.cells])
    assert shown in outputs
    assert "image/png" in outputs


def test_the_docs_name_the_public_interface():
    text = (ROOT / "docs/python.md").read_text()
    for package in ("", ".genetic", ".covering", ".partitioning", ".pricing", ".solver"):
        module = import_module(f"iga{package}")
        for name in module.__all__:
            assert getattr(module, name)
            assert re.search(rf"`{name}[`(]", text), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere_and_tables_are_filled(page):
    text = page.read_text()
    assert not re.search(r"<!-- begin \S+ -->\n<!-- end", text)
    for target in re.findall(r"\]\((?!http)([^)]+)\)", text):
        file, _, anchor = target.partition("#")
        linked = page.parent / file if file else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]


def test_the_benchmark_times_solvers_in_their_own_processes(tmp_path):
    arguments = (
        "--out",
        tmp_path,
        "peers",
        "--suite",
        "demo2",
        "--seeds",
        2,
        "--solvers",
        "iga_plus",
        "HiGHS",
    )
    printed = command(ROOT, *arguments, command=[sys.executable, "-m", "experiments.bench"]).stdout
    assert "| iga_plus | 2 of 2 | 4 of 4 |" in printed
    assert len(pd.read_csv(tmp_path / "peers.csv")) == 6
    assert (tmp_path / "profile.png").exists()
