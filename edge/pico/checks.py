"""A method's checks, without the import by name that a linked program cannot do."""

of_instrument: object = None  # The recipe puts the instrument's own in its place.


def checks_of(_: str) -> object:
    """Sets of any other method have been refused by now."""
    return of_instrument
