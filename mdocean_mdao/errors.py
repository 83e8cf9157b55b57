"""The two ways in which a job can fail."""


class InputError(ValueError):
    """Bad input. The message names the key, file or row, and the remedy."""


class ConvergenceError(RuntimeError):
    """A solver did not reach an answer that can be trusted."""
