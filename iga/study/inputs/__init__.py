"""Finding the files that a user's solver runs and reads. If one changes, its runs are repeated."""
