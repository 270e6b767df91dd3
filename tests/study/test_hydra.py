"""The habits of Hydra's users."""

import pytest

from tests.support import QUICK, stored

STUDY = "instances=demo11", "seeds=1", "workers=1", *QUICK


@pytest.mark.usefixtures("work")
def test_tags_and_a_note_reach_the_configurations_and_start_no_runs(succeed):
    succeed("run", *STUDY)
    tags = (
        "tracking.tags.version=1.10",
        "+tracking.tags.who='Ann'",
        "tracking.note=Try 2, it's (new)",
    )
    assert "0 runs done, 1 already" in succeed("run", "-m", *STUDY, *tags)
    query = "SELECT key, value FROM tags WHERE key IN ('version', 'who', 'mlflow.note.content')"
    expected = {"version": "1.10", "who": "Ann", "mlflow.note.content": "Try 2, it's (new)"}
    assert sorted(stored("mlflow.db", query)) == sorted(expected.items())
