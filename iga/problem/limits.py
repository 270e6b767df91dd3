"""The largest problem that is accepted."""

from iga.common.errors import InputError

MAX_ROWS = 4_000_000
MAX_COLUMNS = 10_000_000
MAX_ENTRIES = 50_000_000
MAX_BYTES = 500_000_000
MAX_DOCUMENT_BYTES = 50_000_000  # JSON and workbooks can take twenty times their size in memory.


def check_size(rows: float = 0, columns: float = 0, entries: float = 0) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (entries, MAX_ENTRIES, "entries"),
    ):
        if count > limit:
            raise InputError(f"{count:,.0f} {what} are more than the limit of {limit:,}")
