"""Tries a cleaner on values that come from no record."""

from stook_cleaners.dates import clean_date
from stook_cleaners.languages import clean_language
from stook_cleaners.rights import clean_rights
from stook_cleaners.text import tidy
from stook_cleaners.types import clean_type
from stook_client.models.cleanings import CleanedValue, CleanerName, DateOrder


def clean_value(cleaner: CleanerName, value: str, order: DateOrder | None) -> CleanedValue:
    """Give what the cleaner makes of the value, once it is free of markup."""
    match cleaner:
        case "date":
            return _clean_dates(value, order)
        case "type":
            return CleanedValue(value, clean_type(tidy(value)))
        case "language":
            return CleanedValue(value, clean_language(tidy(value)))
        case "rights":
            # Not tidied first, since the address may be only in a link.
            return CleanedValue(value, clean_rights(value))


def _clean_dates(value: str, order: DateOrder | None) -> CleanedValue:
    dates = clean_date(tidy(value), order=order)
    begins, ends = [date.begin for date in dates], [date.end for date in dates]
    return CleanedValue(
        value,
        [date.edtf for date in dates],
        begin=None if None in begins else min(filter(None, begins), default=None),
        end=None if None in ends else max(filter(None, ends), default=None),
    )
