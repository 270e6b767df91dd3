"""Turning Hydra's config into a list of jobs, all checked before the first run.

A job is one configuration, with the instances and seeds on which it is to run.
"""
