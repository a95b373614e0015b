"""The one error that a user's mistake raises."""

_QUOTE_LENGTH = 60


class InputError(ValueError):
    """Input was refused. The message is one line: the thing, its value, and what to do."""


def quoted(value: object) -> str:
    """A user's value, made short and harmless for a one-line message.

    >>> quoted("two\\nlines")
    "'two\\\\nlines'"
    """
    try:
        text = repr(value)
    except (ValueError, RuntimeError):  # An integer too long, or a list too deep, to print.
        return "an oversized value"
    return text if len(text) <= _QUOTE_LENGTH else text[: _QUOTE_LENGTH - 3] + "..."
