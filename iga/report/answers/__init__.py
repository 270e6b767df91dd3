"""The sentences that open a report: a module for each kind of study."""
