"""The paper's decoder and hill-climber, word for word and with no shortcuts."""


def ranks_in_row(problem, row, ties):
    columns = problem.columns(row)
    costs = [problem.costs[column] for column in columns]

    def rank(column):
        cost = problem.costs[column]
        cheaper = [other for other in costs if other < cost]
        equal = [other for other in columns if problem.costs[other] == cost]
        return {
            "lowest": len(cheaper) + 1,
            "dense": len(set(cheaper)) + 1,
            "mean": len(cheaper) + (len(equal) + 1) / 2,
            "column": len(cheaper) + equal.index(column) + 1,
        }[ties]

    return {column: rank(column) for column in columns}


def covered_by(problem, columns):
    return {row for column in columns for row in problem.rows(column)}


def cost_made_redundant(problem, chosen, candidate):
    total = 0.0
    for column in chosen:
        owned = set(problem.rows(column)) - covered_by(problem, set(chosen) - {column})
        if owned and owned <= set(problem.rows(candidate)):
            total += problem.costs[column]
    return total


def choose(problem, order, weights, by_rank, ties="lowest", exact_c4=False, without=()):
    w1, w2, w3, w4 = [*weights, 0.0][:4]
    ranks = [ranks_in_row(problem, row, ties) for row in range(problem.n_rows)]
    chosen, covered = [], set()

    def score(column):
        rows = problem.rows(column)
        new = [row for row in rows if row not in covered]
        c1a = sum(ranks[row][column] for row in new) / len(new)
        c1b = sum(ranks[row][column] for row in rows) / len(rows)
        c4 = cost_made_redundant(problem, chosen, column) if exact_c4 else len(rows) - len(new)
        terms = {"C1": problem.costs[column], "C1a": c1a, "C1b": c1b, "C2": len(new)}
        terms |= {"C3": len(rows), "C4": c4, "C4a": c4} | dict.fromkeys(without, 0)
        cost = terms["C1a"] + terms["C1b"] if by_rank else terms["C1"]
        fourth = terms["C4" if exact_c4 else "C4a"]
        return w2 * terms["C2"] + w3 * terms["C3"] - w1 * cost + w4 * fourth

    for row in order:
        if row not in covered:
            chosen.append(max(problem.columns(row), key=score))  # The first of equals.
            covered |= set(problem.rows(chosen[-1]))
    return chosen


def trim(problem, chosen, later_first=False):
    kept = set(chosen)
    for column in sorted(chosen[::-1] if later_first else chosen, key=lambda c: -problem.costs[c]):
        if len(covered_by(problem, kept - {column})) == problem.n_rows:
            kept.remove(column)
    return sorted(kept)
