"""Reads dates as people write them, and gives EDTF with a first and last day.

`cleaner` splits a value at semicolons. A piece that is not EDTF already goes through `tokens`
and `grammar`, which rewrite it as EDTF. Then `bounds` checks it and finds its first and last day.
"""

from stook_cleaners.dates.bounds import Date
from stook_cleaners.dates.cleaner import clean_date, is_undated
from stook_cleaners.dates.numeric import Order

__all__ = ["Date", "Order", "clean_date", "is_undated"]
