"""A user's runs against the costs that ship with the release."""

import pandas as pd

from iga.library.published import shipped_costs
from iga.report.data.results import Results


def agreement(results: Results) -> list[str]:
    """One line that counts, and one for each run that differs."""
    runs, plain = results.runs, [it for it, each in results.configurations.items() if each.is_plain]
    own = runs[runs["label"].isin(plain) & (runs["origin"] != "own")]
    both = own.merge(shipped_costs(), on=["variant", "instance", "seed"])
    if both.empty:
        return ["None of these runs has a cost shipped with this release to be checked against."]
    differing = both[both["cost"] != both["shipped_cost"]]
    count = f"{len(both) - len(differing):,} of {len(both):,}"
    return [
        f"{count} of your runs agree with the costs shipped with this release."
        + f" For the other {len(runs) - len(both):,} it ships none." * (len(runs) > len(both)),
        *(
            f"  {run.variant} on {run.instance}, seed {run.seed}: "
            f"yours {'none' if pd.isna(run.cost) else format(run.cost, '.15g')}, "
            f"shipped {run.shipped_cost:.15g}"
            for run in differing.itertuples()
        ),
    ]
