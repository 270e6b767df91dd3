"""From settings to a plan, and from the plan to recorded runs."""
