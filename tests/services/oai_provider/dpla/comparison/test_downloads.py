import gzip
import io
import json
from types import SimpleNamespace

import pytest

from stook_oai_provider.dpla.comparison.downloads import read_items, s3_items
from stook_records.errors import InvalidError
from tests.support.dpla import item

LINE = json.dumps({"_source": item("a")}).encode() + b"\n"


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (LINE + b"\n" + LINE[:-9], r"part, line 3 .*not a JSON object"),
        (b"[" + LINE, "part, line 1 .*JSON Lines"),
        (b'{"title": "x"}', r"line 1 .*\(id: Field required"),
        (gzip.compress(LINE, mtime=0)[:-9], "part is damaged or cut short"),
    ],
    ids=["cut", "array", "no id", "cut gzip"],
)
def test_a_damaged_download_is_refused_with_its_line(data, complaint):
    with pytest.raises(InvalidError, match=complaint):
        list(read_items(io.BytesIO(data), "part"))


def test_s3_gives_an_object_or_the_parts_under_a_prefix(s3):
    s3.create_bucket(Bucket="dpla")
    objects = {"hub/1.gz": gzip.compress(LINE), "hub/2": LINE * 2, "hub-b/1": LINE}
    for key, body in (objects | {"hub/_MANIFEST": "Prose", "hub/": ""}).items():
        s3.put_object(Bucket="dpla", Key=key, Body=body)
    job = SimpleNamespace(advance=lambda steps: None)
    for key, number in {"hub": 3, "hub/": 3, "hub/1.gz": 1}.items():
        assert len(list(s3_items(f"s3://dpla/{key}", job))) == number
