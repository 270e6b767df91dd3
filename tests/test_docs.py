"""The docs' commands and examples run as printed, from a wheel that is installed read-only."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import import_module

import nbformat
import pytest
from nbclient import NotebookClient

import iga
from tests.manual import SMALL, blocks, follow
from tests.support import ROOT, command, shared_folder

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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
            pip = sys.executable, "-m", "pip", "--python", python, "install", "--no-deps"
            subprocess.run([*pip, "--no-index", *folder.glob("*.whl")], **run)
            (packages,) = folder.glob("lib/*/site-packages")
            (packages / "libraries.pth").write_text(libraries)
            subprocess.run(["chmod", "-R", "a-w", packages / "iga"], **run)
    return folder


def snapshot(folder):
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*")}


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "sh") and page.stem != "extending"],
    ids=lambda page: page.stem,
)
@pytest.mark.slow
def test_the_commands_of_a_page(page, tmp_path, installed, empty_store, call, monkeypatch):
    (packages,) = installed.glob("lib/*/site-packages")
    (folder := tmp_path / "my work").mkdir()
    shutil.copy(empty_store, folder)
    before = snapshot(packages / "iga")
    monkeypatch.chdir(folder)
    assert follow(page, folder, installed, call if page.stem in ("studies", "solvers") else None)
    assert snapshot(packages / "iga") == before


@pytest.mark.slow
def test_the_environment_runs_the_wheel(tmp_path, installed):
    asked = "import iga.common.folders as f; print(f.CONF)"
    place = command(tmp_path, "-c", asked, command=[installed / "bin/python"]).stdout
    assert place.startswith(str(installed))


@pytest.mark.usefixtures("work")
@pytest.mark.slow
def test_extending(tmp_path, installed, call):
    page, options = ROOT / "docs/extending.md", {"command": [installed / "bin/iga"]}
    lines = {name: text.count("\n") for name, text in blocks(page, r"\w+")}
    assert lines["mine/rare.py"] + lines["mine/variant/rare.yaml"] + 2 < 30
    assert lines["packing.py"] < 50
    assert lines["mine/algo.py"] <= 10
    assert re.search(
        r"too few instances and seeds to test", follow(page, tmp_path, installed, call)
    )
    assert set(iga.load_runs().query("label == 'simple'")["generations"]) == {5}

    again = "run", "variant=rare", *SMALL, "--config-dir", "mine"
    rule = tmp_path / "mine/rare.py"
    rule.write_text(rule.read_text().replace("return papers +", "return -papers +"))
    assert "2 runs done" in command(tmp_path, *again, **options).stderr
    costs = iga.load_runs(store=tmp_path).query("variant == 'rare'").groupby("label")["cost"].sum()
    edited, older = costs
    assert costs.index[1].startswith("rare (older")
    assert edited > older


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "shown"), [("tables", "Overall"), ("ablation", "Holm p"), ("own_solver", "mean rank")]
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
    text = (ROOT / "docs/python.md").read_text("utf-8")
    for package in ("", ".genetic", ".covering", ".partitioning", ".pricing", ".solver"):
        module = import_module(f"iga{package}")
        for name in module.__all__:
            assert getattr(module, name)
            assert re.search(rf"`{name}[`(]", text), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere_and_tables_are_filled(page):
    text = page.read_text("utf-8")
    assert not re.search(r"<!-- begin \S+ -->\n<!-- end", text)
    for target in re.findall(r'(?:\]\(|<img src=")(?!http)([^)"]+)', text):
        file, _, anchor = target.partition("#")
        linked = page.parent / file if file else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
