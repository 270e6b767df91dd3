"""Errors that the command line shows as a message, with no traceback."""


class IgaError(Exception):
    """Work that could not be completed. The command exits with 1."""


class InputError(IgaError, ValueError):
    """A file, name or setting that is refused. The command exits with 2."""
