import pytest

from tests.support.hubs import stook
from tests.support.sites import serving

# Each card's title, and the width of its picture once the browser has decoded it.
WIDTHS = """(cards) => Promise.all(cards.map(async (card) => {
    const image = card.querySelector("img");
    if (image) image.loading = "eager";
    await image?.decode();
    return [card.querySelector("a").textContent, image?.naturalWidth ?? 0];
}))"""


@pytest.mark.slow
def test_scenario_a_demo_that_is_served_later_shows_its_pictures_without_a_network(
    chromium, tmp_path
):
    from tests.support.tabs import tab_on

    assert stook("demo", "--no-serve", "--hub", tmp_path).status == 0
    with serving(tmp_path) as site, tab_on(chromium, site) as tab:
        widths = {}
        for source in ["archives", "library", "museum"]:
            tab.page.goto(f"/review?source={source}")
            widths |= dict(tab.page.locator(".cards .card").evaluate_all(WIDTHS))
    assert tab.faults == []
    assert len(widths) == 36
    # One is a sound recording. The other gives the report on thumbnails something to find.
    assert {title for title, width in widths.items() if not width} == {
        "Centennial concert in Riverside Park",
        "Ice harvest on Long Pond",
    }
