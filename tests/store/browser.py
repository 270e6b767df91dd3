"""`iga ui` as a process, and MLflow's pages in a real browser."""

import re
import signal
from contextlib import contextmanager
from importlib.metadata import version

from tests.support import IGA, alive, finish, free_port, kill_tree, start, wait_until

IS_OLDEST = version("mlflow").startswith("3.1.")


class OpenUi:
    """A running `iga ui`, and the links that it has printed."""

    def __init__(self, process):
        self._output, self._links = process.stdout, {}
        self.view = self._output.readline().strip()

    def link(self, title):
        """Wait until the link with this title is printed."""
        while title not in self._links:
            printed, address = self._output.readline().split(": ")
            self._links[printed] = address.strip()
        return self._links[title]


@contextmanager
def opened_ui(folder, *arguments, env=None):
    process = start(folder, "ui", "--port", free_port(), *arguments, command=IGA, env=env)
    try:
        yield OpenUi(process)
        children = process.children(recursive=True)
        process.send_signal(signal.SIGINT)
        finish(process)
        wait_until(lambda: not alive(children), 60)
    finally:
        kill_tree(process)


def column(page, name):
    """Its cells, from the top."""
    cells = page.locator(f'.ag-row [col-id*="`{name}`"]')
    cells.first.wait_for()
    placed = cells.evaluate_all(
        "cells => cells.map(it => [+it.parentNode.getAttribute('row-index'), it.innerText])"
    )
    return [text.strip().rpartition("\n")[2] for _, text in sorted(placed)]


def follow(page, name):
    """A description's links open in a new tab."""
    with page.expect_popup() as popup:
        page.get_by_role("link", name=name, exact=True).first.dispatch_event("click")
    popup.value.set_default_timeout(90_000)
    return popup.value


def description(page):
    """MLflow 3.1 shows an experiment's only beside its models."""
    if IS_OLDEST:
        page.goto(re.sub(r"(/experiments/\d+).*", r"\1/models", page.url))
        page.reload()
    page.get_by_role("link", name="Open the ranking").first.wait_for()
    return page
