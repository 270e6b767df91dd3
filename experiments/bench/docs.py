"""Writes current figures into the docs, between `<!-- begin NAME -->` and `<!-- end -->`."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from experiments.bench import paper_blocks, solver_blocks
from iga.common.errors import InputError
from iga.report.plots.style import drawn, parameters_of, rendered

ROOT = Path(__file__).parents[2]
_BLOCK = re.compile(r"(<!-- begin (\S+) -->\n)(.*?)(<!-- end -->)", re.DOTALL)


def update(measurements: Path) -> None:
    """A block whose study is not in the store keeps its text."""
    blocks: dict[str, Callable[[], str]] = paper_blocks.BLOCKS | solver_blocks.BLOCKS
    blocks |= {
        name: partial(solver_blocks.script, measurements, name)
        for name in ("large", "calls", "graphs", "parts", "store", "recording")
    }

    def renewed(old: re.Match[str]) -> str:
        try:
            return old[1] + blocks[old[2]]() + old[4]
        except InputError as error:
            print(f"{old[2]} is left as it is: {error}")
            return old[0]

    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        page.write_text(_BLOCK.sub(renewed, page.read_text("utf-8")), "utf-8")
    for name, study in paper_blocks.PICTURES.items():
        try:
            plot = paper_blocks.report_of(study).plots[name]
            picture = rendered(drawn(plot.draw_wide or plot.draw, parameters_of()))
            (ROOT / "docs" / f"{name}.png").write_bytes(picture)
        except InputError as error:
            print(f"{name}.png is left as it is: {error}")
