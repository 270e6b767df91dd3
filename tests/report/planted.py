"""Random studies of a fake solver, whose true effects are known."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from iga.report.naming.labels import labelling
from iga.report.naming.settings import varied_settings
from iga.store.records import Configuration

NOISE = 0.1


@dataclass
class Study:
    runs: pd.DataFrame
    settings: dict  # By label.
    truth: dict  # By label: what it adds to the deviation.
    crashed: set  # The labels with a run that has no solution.


def random_study(seed, has_effects=True):
    """A grid, an ablation or some solvers. It may have holes, ties, crashes and a late value."""
    rng = np.random.default_rng(seed)
    sizes = {name: rng.choice([2, 2, 3, 3, 4, 6]) for name in "abc"[: rng.integers(1, 4)]}
    cells = _random_cells(rng, sizes)
    effects = {
        name: rng.choice([0, 0, 1, 3], size + 1) * has_effects for name, size in sizes.items()
    }
    interaction = 4 * has_effects * (len(sizes) > 1 and rng.random() < 0.3)
    are_solvers = rng.random() < 0.15
    configurations = [
        Configuration("".join(f"{name}{value}" for name, value in cell.items()), {}, [], "")
        if are_solvers
        else Configuration("fake", cell, [name for name in cell if cell[name]], "")
        for cell in cells
    ]
    labels, varied = labelling(configurations), varied_settings(configurations)
    sets = np.repeat(list("ABC"), [rng.integers(2, 5), rng.integers(2, 8), rng.integers(0, 12)])
    grid = pd.DataFrame(product(range(len(sets)), range(rng.integers(2, 4))), columns=["i", "seed"])
    scale = (1 + np.searchsorted(list("ABC"), sets) / 4)[grid["i"]]  # Effects differ by set.
    is_tied = rng.random() < 0.3  # Then a=1 gives exactly the runs of a=0.
    study, frames = Study(None, {}, {}, set()), []
    for cell, configuration in zip(cells, configurations, strict=True):
        label = labels[configuration.key]
        cell_in_effect = cell | {"a": 0} if is_tied and cell["a"] == 1 else cell
        truth = sum(effects[name][value] for name, value in cell_in_effect.items())
        truth += interaction * (cell_in_effect["a"] > 0 and cell.get("b") == 0)
        noise = np.random.default_rng([seed, *cell_in_effect.values()]).normal(0, NOISE, len(grid))
        deviations = 1 + grid["i"] + scale * truth + noise
        if has_effects and rng.random() < 0.4 / len(cells):
            deviations[grid["i"] == 0] = np.nan
            study.crashed.add(label.text)
        study.settings[label.text], study.truth[label.text] = cell, truth
        frames.append(_runs(configuration, label, varied, grid, sets, deviations))
    study.runs = pd.concat(frames, ignore_index=True)
    return study


def _random_cells(rng, sizes):
    cells = [dict(zip(sizes, it, strict=True)) for it in product(*map(range, sizes.values()))]
    if rng.random() < 0.25 or len(cells) > 30:
        return [cell for cell in cells if np.count_nonzero(list(cell.values())) <= 1]
    if rng.random() < 0.3:
        cells = cells[:2] + [cell for cell in cells[2:] if rng.random() < 0.8]
    if rng.random() < 0.3:
        cells.append(cells[0] | {"a": sizes["a"]})
    return [{name: int(value) for name, value in cell.items()} for cell in cells]


def _runs(configuration, label, varied, grid, sets, deviations):
    facts = {
        "settings": configuration.settings,
        "changed": configuration.changed,
        "label settings": label.settings,
        "varied": varied,
    }
    return pd.DataFrame(
        {
            "label": label.text,
            "variant": configuration.variant,
            "instance": "i" + grid["i"].astype(str),
            "set": sets[grid["i"]],
            "seed": grid["seed"],
            "origin": "own",
            "reference": 100.0,
            "cost": 100 + deviations,
            "deviation_pct": deviations,
            "cpu_seconds": 1.0,
            **{name: [fact] * len(grid) for name, fact in facts.items()},
        }
    )
