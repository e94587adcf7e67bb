"""Result tables as CSV files, for programs and for Excel."""

import csv
import io

from cellgraph.results.formulas import guard
from cellgraph.results.tables.table import Table


def encode_csv(table: Table) -> bytes:
    """Return a table as CSV, with its keys as the header and its numbers at full precision."""
    file = io.StringIO()
    writer = csv.writer(file)
    writer.writerow(column.key for column in table.columns)
    writer.writerows(
        [guard(value) if isinstance(value, str) else value for value in row] for row in table.rows
    )
    text = file.getvalue()
    # Excel needs the byte order mark to see UTF-8, and plain readers trip over it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="backslashreplace")
