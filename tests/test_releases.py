"""What an earlier release wrote still opens, and what its docs showed still runs."""

import io
import re
import shutil
import subprocess
import tarfile

import pytest

import iga
from tests.manual import blocks, follow
from tests.support import QUICK, ROOT, command, shared_folder

RELEASES = ["d87c0c7", "e1cd297", "f160511", "79fd77a"]
STUDY = "run", "instances=[demo11]", "seeds=2", "workers=1", "decstation.factor=9", *QUICK


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    archive = subprocess.run(["git", "-C", ROOT, "archive", request.param], capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs the commit {request.param} in the git history")
    with shared_folder(tmp_path_factory, request.param) as folder:
        if not folder.exists():
            with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
                files.extractall(folder, filter="data")
    return folder


def test_a_new_record_format_has_a_higher_version(release):
    def version(folder):
        said = re.search(r'__version__ = "(.*)"', (folder / "iga/__init__.py").read_text())
        return [int(part) for part in said[1].split(".")]

    def record_formats(folder):
        return len(list(folder.glob("tests/data/format-*.json")))

    assert version(ROOT) > version(release) or record_formats(ROOT) == record_formats(release)


@pytest.mark.slow
def test_its_store_opens_reports_and_takes_new_runs(release, work, call):
    # Uncompiled, which for so few decodings is quicker. golden.json pins the compiled covers.
    command(work, *STUDY, env={"PYTHONPATH": str(release), "NUMBA_DISABLE_JIT": "1"})
    before = iga.load_runs()
    assert before["trace"].map(bool).tolist() == [release.name != RELEASES[0]] * 2
    assert "has a mean deviation" in call("report")[1]

    assert call(*STUDY, "seeds=3")[0] == 0
    runs = iga.load_runs()
    kept = runs[(runs["source"] == before["source"][0]) & (runs["seed"] < 2)]
    current = runs[runs["current"]]
    assert list(kept["cover"]) == list(before["cover"])
    assert current["trace"].map(bool).tolist() == [True] * 3
    assert call("report")[0] == 0
    assert (work / "report/anytime.png").exists()


@pytest.mark.slow
def test_its_export_verifies_and_imports(release, work, succeed):
    if not (release / "iga/exchange").exists():
        pytest.skip("this release has no exports")
    then = {"PYTHONPATH": str(release), "NUMBA_DISABLE_JIT": "1"}
    (old := work / "old").mkdir()
    shutil.copy(work / "mlflow.db", old)
    command(old, *STUDY, env=then)
    command(old, "export", "runs.zip", env=then)
    succeed("verify", old / "runs.zip")
    succeed("import", old / "runs.zip")
    columns = ["label", "instance", "seed", "cost", "cover", "trace", "cpu_seconds"]
    assert iga.load_runs()[columns].equals(iga.load_runs(store=old)[columns])


@pytest.mark.parametrize("page", ["extending", "inputs", "python", "studies"])
@pytest.mark.slow
def test_the_examples_of_its_docs_run(release, page, work, call):
    then, now = (folder / "docs" / f"{page}.md" for folder in (release, ROOT))
    # Examples that still stand in today's page, word for word, are run with that page.
    kept = [block in blocks(now, r"\w+") for block in blocks(then, r"\w+")]
    assert kept
    assert all(kept) or follow(then, work, call=call)
