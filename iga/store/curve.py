"""A run's best cost over time, for the convergence chart in MLflow's UI."""

from iga.store.records import Record

_MOST_POINTS = 25


def best_costs(record: Record) -> list[tuple[float, int]]:
    """The best cost and its step, at the start, at the end, and wherever it changes."""
    if "generation" in record.history:
        steps, costs = record.history["generation"], record.history["best_cost"]
    else:  # By the number of the improvement.
        stride = 1 + len(record.trace) // _MOST_POINTS
        places = range(len(record.trace))[::-stride][::-1]
        steps, costs = list(places), [record.trace[place].cost for place in places]
    return [
        (cost, int(step or 0))
        for place, (step, cost) in enumerate(zip(steps, costs, strict=True))
        if cost is not None and (place in (0, len(costs) - 1) or cost != costs[place - 1])
    ]
