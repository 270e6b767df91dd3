"""A study from start to end on a PostgreSQL server, which MLflow's client reaches directly."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

import iga
from tests.store.browser import IS_OLDEST, column, opened_ui
from tests.store.test_browsing import SWEEP, Shown
from tests.support import covers, free_port

pytestmark = pytest.mark.slow


@pytest.fixture
def postgresql():
    """The URI of a new server's database."""
    # Debian keeps the server's programs off the path.
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    if found[0] is None:
        pytest.skip("needs PostgreSQL's initdb")
    programs, port = Path(found[0]).resolve().parent, free_port()
    # The server refuses to run as root, and no other user may enter pytest's folders.
    user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=iga", "--auth=trust", "--encoding=UTF8", "--no-sync")
        options = f"-h 127.0.0.1 -p {port} -F -c unix_socket_directories="
        run("pg_ctl", "start", "--wait", "--log=log", "-o", options)
        yield f"postgresql+psycopg2://iga:secret@127.0.0.1:{port}/postgres"
        run("pg_ctl", "stop", "--mode=immediate")


def test_a_study_its_report_its_pages_and_its_export(
    postgresql, work, call, succeed, monkeypatch, page
):
    succeed(*SWEEP)
    expected = covers(iga.load_runs())
    monkeypatch.setenv("MLFLOW_TRACKING_URI", postgresql)
    refusal = succeed("report", status=2)
    assert ("no runs are recorded" in refusal, "secret" in refusal) == (True, False)

    succeed(*SWEEP, "seeds=1")
    assert succeed(*SWEEP).count("6 runs done, 6 already recorded") == 2
    succeed(*SWEEP, "instances=demo11", "tracking.experiment=iga-demo", "rerun=true")
    assert covers(iga.load_runs()) == expected
    assert (Shown().ranks(), len(Shown().runs("run"))) == ({40: 1, 4: 2}, 24)
    assert "is set against" in call("report")[1]

    with opened_ui(work) as ui:
        report = ui.link("The report of iga-demo")
        page.goto(ui.view)
        if IS_OLDEST:
            page.reload()
        assert column(page, "Run Name") == ["population=40", "population=4"]
        page.locator(".ag-row a").first.click()
        page.get_by_text("iga run variant=iga").first.wait_for()
        page.goto(report)
        page.frame_locator("iframe").get_by_text("is set against").first.wait_for()

    succeed("export", "a.zip")
    succeed("verify", "a.zip")
    succeed("delete", "*", "--yes")
    succeed("import", "a.zip")
    assert covers(iga.load_runs()) == expected
