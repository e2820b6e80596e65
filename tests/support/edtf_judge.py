"""Checks the date cleaner's results with the `edtf` library, which shares no code with it."""

import re

from edtf import parse_edtf


def assert_valid(found):
    """Fails unless the library reads the EDTF and finds the same first and last day."""
    parsed = parse_edtf(found.edtf)
    begin, end = _day(parsed.lower_strict()), _day(parsed.upper_strict())
    # The library puts an unknown end ten years away, and takes winter to be December alone.
    if found.edtf.startswith("/"):
        begin = None
    if found.edtf.endswith("/"):
        end = None
    if re.match(r"\d{4}-24", found.edtf):
        begin = f"{found.edtf[:4]}-01-01"
    assert (found.begin, found.end) == (begin, end), found
    assert found.begin or found.end
    assert (found.begin or "0000") <= (found.end or "9999")


def _day(bound):
    return None if isinstance(bound, float) else "{:04}-{:02}-{:02}".format(*bound[:3])
