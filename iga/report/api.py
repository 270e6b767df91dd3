"""The public functions that analyse a DataFrame of runs."""

import pandas as pd

from iga.report.analysis.analysis import Analysis
from iga.report.data.results import Results
from iga.report.paper.tables import by_instance_frame, by_set_frame


def ranking(runs: pd.DataFrame) -> pd.DataFrame:
    """Rank the configurations, over the runs that all of them have.

    Parameters
    ----------
    runs
        From `iga.load_runs`, or some of its rows.

    Returns
    -------
    DataFrame
        A row for each configuration, best first: by mean deviation, or by mean rank if some
        configuration has no mean deviation. If no run was done by all, those that share runs are
        ranked among themselves. `group` then numbers these groups, and a configuration that is
        alone in its group has no rank.
    """
    return Analysis(Results.of(runs)).ranking


def compare(runs: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """Test whether each configuration beats a baseline.

    The pairs are instances, and a run without a solution is a loss. With too few instances,
    each seed on each instance is a pair, and `over` says so.

    Parameters
    ----------
    runs
        From `iga.load_runs`, or some of its rows.
    baseline
        A label. By default `iga` if it is there, and else the first.

    Returns
    -------
    DataFrame
        A row for each other configuration, with its `outcome` and `Holm p`. `difference` is its
        mean deviation less the baseline's, with an interval from `difference low` to
        `difference high`. As in the ranking, each set of instances counts alike. `effect`, `low`
        and `high` are the same with each instance counting alike. `doubt` says why a small p has
        no verdict.

    Raises
    ------
    InputError
        If no configuration has that label, or if it fits several.
    """
    return Analysis(Results.of(runs).with_baseline(baseline)).comparisons


def factors(runs: pd.DataFrame) -> pd.DataFrame:
    """Test which settings of a sweep mattered.

    Parameters
    ----------
    runs
        From `iga.run` or `iga.load_runs`, or some of their rows.

    Returns
    -------
    DataFrame
        A row for each value of each setting, the setting with the largest effect first.
        `difference` is the value's mean deviation less that of the baseline's value, over the
        combinations that both have, with an interval from `difference low` to `difference high`.
        `effect`, `low` and `high` set it against the mean of all the setting's values instead.
        `Holm p` is the p-value of the setting. `outcome` is `worse` for a value that another
        beats, and `better` for the best, which is the only one that none beats.
    """
    return Analysis(Results.of(runs)).effects.of_values


def interactions(runs: pd.DataFrame) -> pd.DataFrame:
    """Test whether the effect of one setting of a sweep depends on another.

    Parameters
    ----------
    runs
        From `iga.run` or `iga.load_runs`, or some of their rows.

    Returns
    -------
    DataFrame
        A row for each pair of `settings`, with `Holm p` and `outcome`. Changing the `first`
        setting `from` one value `to` another moves the deviation by `least` where the `second` is
        `least at`, and by `most` where it is `most at`. `effect` is the difference of those two.
    """
    return Analysis(Results.of(runs)).effects.of_pairs


def table2(runs: pd.DataFrame) -> pd.DataFrame:
    """Make the paper's Table 2, with each measured figure beside the published one.

    Parameters
    ----------
    runs
        From `iga.load_runs`, or some of its rows.

    Returns
    -------
    DataFrame
        A row for each set. A cell is empty unless its method was run on all of the set.
    """
    return by_set_frame(Results.of(runs))


def table3(runs: pd.DataFrame) -> pd.DataFrame:
    """Make the paper's Table 3, with each measured figure beside the published one.

    Parameters
    ----------
    runs
        From `iga.load_runs`, or some of its rows.

    Returns
    -------
    DataFrame
        A row for each instance: the best cost of the seeds, and the mean time.
    """
    return by_instance_frame(Results.of(runs))
