"""The names of our own figures and columns, which a solver's own figures may not take."""

AFTER_SIGNAL = "cpu_seconds_after_signal"
# These have a space, which no figure that a solver logs can have.
ASKED_LAST = "asked last"
LABEL_SETTINGS, CODE_MARK, CONFIGURATION_KEY = "label settings", "code mark", "configuration key"
_OF_RUNS = """
author below_best_known best_cost best_known changed command commit cost cover cpu_seconds
cpu_seconds_to_best current decstation_factor decstation_seconds decstation_seconds_to_best
deviation_pct edited error evaluations evaluations_to_best experiment failed_before false_bound
feasible generations history inputs instance instance_key label logged lower_bound machine n_columns
n_rows origin outcome output own_commit own_edited place position problem proven_optimal reference
reference_kind seed set settings shipped source trace traceback unscored_cover unscored_trace
variant varied
"""
_OF_PARENTS = "at_best_known failed failures instances mean_deviation_pct runs spread_pct unsolved"
_OTHERS = (AFTER_SIGNAL, ASKED_LAST, LABEL_SETTINGS, CODE_MARK, CONFIGURATION_KEY)
OWN_COLUMNS = frozenset([*_OF_RUNS.split(), *_OF_PARENTS.split(), *_OTHERS])
