"""Shows the demo's thumbnails from pictures that come with Stook, so that they need no network.

The demo's records name a host under `.example`, which is reserved and never resolves. So the
records do not depend on the console's port, and no real contributor's thumbnail is replaced.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from fastapi import HTTPException, Response
from fastapi.responses import FileResponse

ROUTE = "/static/demo/{name}"

_ADDRESS = "https://demo.stook.example/thumbnails/{name}"


def thumbnail_src(address: str) -> str:
    """Returns the address from which a browser should load this thumbnail."""
    name = address.rpartition("/")[2]
    is_demo = name in _pictures() and address == _ADDRESS.format(name=name)
    return ROUTE.format(name=name) if is_demo else address


def send_picture(name: str) -> Response:
    # The name is only looked up. No path is made from it.
    if name not in _pictures():
        raise HTTPException(404, "There is no such picture.")
    return FileResponse(_pictures()[name], headers={"Cache-Control": "no-cache"})


@cache
def _pictures() -> Mapping[str, Path]:
    return {file.name: file for file in Path(__file__).with_name("static").glob("demo/*.svg")}
