"""The errors that fertdb raises. Each message gives the cause and the mend."""


class FertdbError(Exception):
    """The base of every error that fertdb raises."""


class InputError(FertdbError):
    """A file or DataFrame can't be loaded as it is."""


class OptionError(FertdbError):
    """An option, or the name of a measure or dataset, is wrong."""


class DatabaseError(FertdbError):
    """The database can't be opened or written."""


class QueryError(FertdbError):
    """DuckDB could not run a query."""
