"""Lists the parts of the site. Each has its own module."""

from stook_console.web.pages import (
    checker,
    crosswalk,
    fields,
    home,
    people,
    publishing,
    records,
    review,
    runs,
    sign_in,
    source_settings,
    sources,
    tasks,
    workbench,
)

PARTS = [
    each.part
    for each in (
        source_settings,
        checker,
        crosswalk,
        fields,
        home,
        people,
        publishing,
        records,
        review,
        runs,
        sign_in,
        sources,
        tasks,
        workbench,
    )
]
