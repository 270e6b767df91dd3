"""Doing and recording a study's planned runs, in workers or through a Hydra launcher."""
