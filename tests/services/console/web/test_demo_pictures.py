import re
from importlib.resources import files

import pytest
from fastapi import HTTPException

from stook_console.web.demo_pictures import send_picture, thumbnail_src


def test_the_pictures_are_those_that_the_demos_records_name():
    data = "".join(each.read_text() for each in (files("stook") / "demo_hub/data").iterdir())
    addresses = re.findall(r"https://[\w./-]+\.(?:svg|jpg)", data)
    pictures = (files("stook_console.web") / "static/demo").iterdir()
    assert set(map(thumbnail_src, addresses)) == {f"/static/demo/{each.name}" for each in pictures}


@pytest.mark.parametrize(
    "address",
    [
        "https://museum.example.org/thumbnails/shuttle.svg",
        "https://demo.stook.example.org/thumbnails/shuttle.svg",
        "https://demo.stook.example/thumbnails/loom.svg",
        "https://demo.stook.example/thumbnails/../../sign-in",
        "https://demo.stook.example/thumbnails/../thumbnails/shuttle.svg",
    ],
)
def test_any_other_thumbnail_keeps_its_address(address):
    assert thumbnail_src(address) == address


@pytest.mark.parametrize("name", ["loom.svg", "..", "../stook.svg", "../../routing.py"])
def test_nothing_but_a_picture_of_the_demo_is_sent(name):
    with pytest.raises(HTTPException, match="404"):
        send_picture(name)
