"""Other people's solvers, as variants. Handing them the problem is not timed, like reading it."""
