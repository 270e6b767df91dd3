"""What both of our solvers run on: the shared state of a search, and the scheduler."""
