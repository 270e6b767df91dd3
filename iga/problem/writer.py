"""A problem as text."""

from iga.problem.problem import Problem


def as_rows_layout(problem: Problem) -> str:
    """OR-Library's layout `rows`. Whole costs have no point, since many readers expect none."""
    costs = (f"{cost:.0f}" if cost.is_integer() else repr(cost) for cost in problem.costs.tolist())
    lines = [f"{problem.n_rows} {problem.n_columns}", " ".join(costs)]
    for row in range(problem.n_rows):
        columns = problem.columns(row)
        lines.append(" ".join([str(len(columns)), *(str(column + 1) for column in columns)]))
    return "\n".join(lines) + "\n"
