"""The exceptions of DB-API 2.0."""


class Warning(UserWarning):
    """What the caller should know, though the statement succeeded."""


class Error(Exception):
    """A call has failed. `code` is that of the HTTP API, or 0 if the node did not answer."""

    def __init__(self, message: str, code: int = 0) -> None:
        super().__init__(message)
        self.code = code


class InterfaceError(Error):
    """The client was used wrongly."""


class DatabaseError(Error):
    """The node refused the call, or failed."""


class DataError(DatabaseError):
    """A value does not fit its column."""


class OperationalError(DatabaseError):
    """The node is away, busy or full, or does not let this caller in."""


class IntegrityError(DatabaseError):
    """Another object depends on this one."""


class InternalError(DatabaseError):
    """The node has a fault."""


class ProgrammingError(DatabaseError):
    """The SQL is wrong, or names something that is not there."""


class NotSupportedError(DatabaseError):
    """The statement has a meaning, but not here."""


_BY_CODE: dict[int, type[DatabaseError]] = {
    1001: ProgrammingError, 1002: ProgrammingError, 1003: DataError, 1004: NotSupportedError,
    1005: ProgrammingError, 1006: ProgrammingError, 1007: IntegrityError, 1013: IntegrityError,
    2001: InternalError,
}


def from_reply(code: int, message: str) -> DatabaseError:
    return _BY_CODE.get(code, OperationalError)(message, code)
