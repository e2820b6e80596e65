"""Says why records have no link, and what it could be made from."""

import re
from collections.abc import Iterator, Sequence

from stook_client.models.harvester.crosswalks import Doubt
from stook_harvester.crosswalks.source_fields import Column
from stook_harvester.crosswalks.suggest.values import address_kind, meaningful, share

# Addresses that profiles refuse as links, and what to do about each.
_DEAD_ENDS = {
    r"^https?://\S+/api/items/\d+": (
        "has addresses of Omeka S's API, which are not the items' pages. Put the site's address "
        "and name into: link = {{ from = \"{name}\", match = '/api/items/(\\d+)', "
        'write = "https://example.org/s/SITE/item/{{1}}" }}'
    ),
    r"hdl\.handle\.net/123456789/": (
        "has handles with DSpace's placeholder prefix 123456789, which lead nowhere because the "
        "site has not registered a prefix. Put the site's address into: link = {{ from = "
        '"{name}", match = \'123456789/\\d+\', write = "https://example.edu/handle/{{0}}" }}'
    ),
}
_PPID = (
    "has the ids of the items' pages in PastPerfect Online. Put the site's name, and photo, "
    'archive, library or webobject, into: link = {{ from = "{name}", '
    'write = "https://example.pastperfectonline.com/photo/{{}}" }}'
)


def link_doubts(columns: Sequence[Column], unused: Sequence[Column]) -> Iterator[Doubt]:
    """`unused` has those of the columns that no field takes. None may be private."""
    for column in columns:
        values = meaningful(column.values)
        causes = (why for e, why in _DEAD_ENDS.items() if any(re.search(e, v) for v in values))
        kinds = list(map(address_kind, values))
        if cause := next(causes, None):
            message = cause.format(name=column.name)
        elif column.label.casefold() == "ppid":
            message = _PPID.format(name=column.name)
        elif "api" in kinds:
            message = "has addresses of an API, which are not the items' pages."
        elif column in unused and share(lambda each: address_kind(each) == "link", values) >= 0.5:
            message = "has web addresses. Check whether they are the items' pages."
        else:
            continue
        yield Doubt("link", f'"{column.name}" {message}')
