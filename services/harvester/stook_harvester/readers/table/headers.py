"""Finds a table's header, between any titles above it and the rows below."""

from collections.abc import Sequence

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.table.columns import Columns
from stook_harvester.readers.table.rows import Row


def header_with_ids(sample: Sequence[Row], columns: Columns) -> Row | None:
    """The row that names the id column. If several do, as a title may, the fullest counts."""
    if not columns.id:
        return None
    naming = (row for row in sample if any(map(columns.is_id, row.cells.values())))
    return max(naming, key=lambda row: len(row.cells), default=None)


def guess_header(sample: Sequence[Row]) -> Row:
    """The first row that is not a title. Raises `UnreadableError` where that is in doubt."""
    for place, row in enumerate(sample):
        below = sample[place + 1 :]
        fuller = [each for each in below if _outgrows(each, row)]
        if row.fault or not fuller:
            return row
        # A few long rows are faults of their own, and say nothing of the header.
        plausible = len(row.cells) == 1 or fuller[0] is not below[0]
        if plausible and 2 * len(fuller) < len(below):
            return row
        if len(row.cells) > 1 and below[0].number == row.number + 1:
            raise UnreadableError(
                f"row {row.number} has fewer cells than row {fuller[0].number}, so either may be "
                "the header. Set `header_row` in [harvest] to the header's number."
            )
    raise UnreadableError("it is empty.")


def _outgrows(row: Row, header: Row) -> bool:
    # One column without a name is usual: many programs put the rows' numbers first.
    return row.reach > header.reach or len(row.cells) > min(
        len(header.cells) + 1, 2 * len(header.cells) - 1
    )
