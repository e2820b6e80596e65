import pytest

from stook_records.errors import InvalidError


def test_a_link_is_read_before_its_markup_is_removed(client):
    link = '<a href="https://rightsstatements.org/page/NKC/1.0/">Rights</a>'
    [cleaned] = client.transformer.clean("rights", [link])
    assert cleaned.results == ["http://rightsstatements.org/vocab/NKC/1.0/"]


@pytest.mark.parametrize("values", [["en"] * 501, ["x" * 10_001]], ids=["many", "long"])
def test_the_service_refuses_too_large_a_request(client, values):
    with pytest.raises(InvalidError, match="at most"):
        client.transformer.clean("language", values)
