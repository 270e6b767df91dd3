"""A user's runs against the costs that ship with the release."""

import pandas as pd

from iga.library.published import shipped_costs
from iga.report.data.results import Results


def agreement(results: Results) -> list[str]:
    """Compare the runs with the shipped costs: a line that counts, and one for each difference."""
    runs = results.runs
    unchanged = [label for label, each in results.configurations.items() if each.is_plain]
    checkable = runs[runs["label"].isin(unchanged) & (runs["origin"] != "own")]
    both = checkable.merge(shipped_costs(), on=["variant", "instance", "seed"])
    if both.empty:
        return ["None of these runs has a cost shipped with this release to be checked against."]
    differing = both[both["cost"] != both["shipped_cost"]]
    count = f"{len(both) - len(differing):,} of {len(both):,}"
    lines = [f"{count} of your runs agree with the costs shipped with this release."]
    if len(runs) > len(both):
        lines[0] += f" For the other {len(runs) - len(both):,} it ships none."
    for run in differing.itertuples():
        cost = "none" if pd.isna(run.cost) else format(run.cost, ".15g")
        lines.append(
            f"  {run.variant} on {run.instance}, seed {run.seed}: "
            f"yours {cost}, shipped {run.shipped_cost:.15g}"
        )
    return lines
