"""Section 3.6, for each verb that section 4 gives the error."""

from urllib.parse import parse_qsl, quote

import pytest

from stook_rules.xml.namespaces import OAI
from tests.support.conformance import BOOKS, MAP, TOMBSTONES

GET = f"verb=GetRecord&identifier={MAP}&metadataPrefix=oai_dc"
FORMATS = "verb=ListMetadataFormats"
DC = "metadataPrefix=oai_dc"


def lists(*queries):
    return [f"verb={v}&{each}" for v in ("ListRecords", "ListIdentifiers") for each in queries]


QUERIES = {
    "badVerb": ["", "verb=", "verb=identify", "Verb=Identify", DC, "verb=Identify&verb=Identify"],
    "badArgument": [
        "verb=Identify&set=maps",
        "verb=Identify&resumptionToken=x",
        "verb=Identify&%01%3C=1",
        "verb=GetRecord",
        f"verb=GetRecord&{DC}",
        f"verb=GetRecord&identifier={MAP}",
        f"verb=GetRecord&{DC}&identifier=",
        f"verb=GetRecord&{DC}&identifier=%00",
        "verb=GetRecord&resumptionToken=x",
        f"{GET}&identifier={MAP}",
        f"{GET}&set=maps",
        f"{FORMATS}&{DC}",
        f"{FORMATS}&resumptionToken=x",
        f"{FORMATS}&identifier={MAP}&identifier={MAP}",
        "verb=ListSets&set=maps",
        "verb=ListSets&resumptionToken=x&resumptionToken=x",
        *lists(
            "",
            "set=maps",
            "metadataPrefix=",
            "metadataPrefix=a%20b",
            "metadataprefix=oai_dc",
            f"{DC}&{DC}",
            f"{DC}&identifier={MAP}",
            f"{DC}&resumptionToken=x",
            "resumptionToken=x&until=2020-01-01",
            f"{DC}&set=a%20b",
            f"{DC}&set=text:",
            f"{DC}&set=maps&set=text",
            f"{DC}&from=2020",
            f"{DC}&from=2020-02-30",
            f"{DC}&until=junk",
            f"{DC}&from=2020-01-01T00:00:00",
            f"{DC}&from=2020-01-01T00:00:00.5Z",
            f"{DC}&until=2020-01-01T00:00:00%2B01:00",
            f"{DC}&from=2020-01-01&until=2021-01-01T00:00:00Z",
            f"{DC}&from=2021-01-01&until=2020-01-01",
        ),
    ],
    "badResumptionToken": [
        "verb=ListSets&resumptionToken=x",
        *lists("resumptionToken=x", "resumptionToken=%C3%A9%22"),
    ],
    "cannotDisseminateFormat": [
        f"verb=GetRecord&identifier={MAP}&metadataPrefix=x",
        f"verb=GetRecord&identifier={quote(BOOKS[1])}&metadataPrefix=mods",
        *lists("metadataPrefix=marc21", "metadataPrefix=OAI_DC"),
    ],
    "idDoesNotExist": [
        f"verb=GetRecord&identifier=nothing&{DC}",
        f"verb=GetRecord&identifier={MAP.upper()}&{DC}",
        f"{FORMATS}&identifier=nothing",
        f"{FORMATS}&identifier=%25zz%5B%22",
    ],
    "noMetadataFormats": [f"{FORMATS}&identifier={quote(TOMBSTONES[0])}"],
    "noRecordsMatch": lists(
        f"{DC}&set=nothing",
        f"{DC}&until=0001-01-01",
        f"{DC}&from=9999-12-31",
        "metadataPrefix=mods&set=text",
    ),
}


@pytest.mark.parametrize("code", QUERIES)
def test_a_bad_request_gets_its_error_code(feed, code):
    for query in QUERIES[code]:
        _, request, error = feed.check(feed.http.get(feed.url, query))
        assert (error.tag, error.get("code")) == (f"{OAI}error", code), query
        assert error.text
        # 3.2: an illegal request is not echoed. Nor is an identifier that the schema would refuse.
        legal = [] if code in ("badVerb", "badArgument") else parse_qsl(query)
        assert dict(request.attrib) == {k: v for k, v in legal if v != '%zz["'}, query
        assert request.text == feed.url
