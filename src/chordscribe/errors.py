"""The failures that a user can mend. Their messages are one line, shown without a traceback."""


class ChordscribeError(Exception):
    """An input could not be read or an output could not be written. Names the file and cause."""


class UsageError(ChordscribeError, ValueError):
    """An option has a wrong value. Lists the choices where there are any."""


class ChordscribeWarning(UserWarning):
    """The work went on, but the user should know something."""
