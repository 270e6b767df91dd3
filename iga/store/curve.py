"""A run's best cost over time, for the convergence chart in MLflow's UI."""

from iga.store.records import Record
from iga.store.stored import Point

_MOST_POINTS = 25


def best_cost_points(record: Record) -> list[Point]:
    """Return the points of a run's metric `best_cost`: the first, the last and each change.

    A point's step, on the chart's x-axis, is the generation if the run recorded its generations,
    and else the number of the improvement.
    """
    if len(record.history.get("generation", ())) > 1 or (record.history and not record.trace):
        steps, costs = record.history["generation"], record.history["best_cost"]
    else:  # By the number of the improvement.
        stride = 1 + len(record.trace) // _MOST_POINTS
        places = range(len(record.trace))[::-stride][::-1]
        steps, costs = list(places), [record.trace[place].cost for place in places]
    points = []
    for place, (step, cost) in enumerate(zip(steps, costs, strict=True)):
        is_new = place == 0 or cost != costs[place - 1]
        if cost is not None and (is_new or place == len(costs) - 1):
            moment = _found_at(record, cost) if is_new else record.ended
            points.append(Point("best_cost", cost, int(step or 0), moment))
    return points


def _found_at(record: Record, cost: float) -> float:
    """Estimate the time on the clock at which a run first reached a cost.

    The trace counts CPU seconds, which pass faster than the clock's if a solver has threads.
    """
    times_reached = (step.cpu_seconds for step in record.trace if step.cost <= cost)
    cpu_seconds = record.figures.get("cpu_seconds", 0)
    wall_seconds = record.ended - record.started
    wall_per_cpu = wall_seconds / cpu_seconds if cpu_seconds > wall_seconds else 1
    return min(record.started + wall_per_cpu * next(times_reached, cpu_seconds), record.ended)
