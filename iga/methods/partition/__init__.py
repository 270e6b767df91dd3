"""Set partitioning, which is ours."""
