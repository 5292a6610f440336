"""The one error that bad input raises."""


class InputError(ValueError):
    """The input can't be used. The message is one line that names the cause and the remedy."""
