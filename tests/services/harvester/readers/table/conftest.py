import pytest

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import Found, Notice, Unusable
from stook_harvester.readers.ids import HASHED_IDS
from stook_harvester.readers.table import read_table
from stook_rules.xml.parsing import parse
from tests.support.tables import Reading


@pytest.fixture(scope="module")
def facts(tmp_path_factory):
    file = tmp_path_factory.mktemp("tables") / "table"

    def facts(data, name="t", spellings=None, **keys):
        file.write_bytes(data.encode() if isinstance(data, str) else data)
        config = TableHarvest(kind="table", path=name, **keys)
        return read_table(config, {} if spellings is None else spellings, file, name)

    return facts


@pytest.fixture(scope="module")
def read(facts):
    def read(data, **keys):
        told = [fact for fact in facts(data, **keys) if fact != HASHED_IDS]
        found = [fact for fact in told if isinstance(fact, Found)]
        assert all(parse(each.xml).tag == "record" for each in found)
        return Reading(
            [each.id for each in found],
            [each.xml.removeprefix("<record>").removesuffix("</record>") for each in found],
            [(fact.id, fact.cause) for fact in told if isinstance(fact, Unusable)],
            [fact for fact in told if isinstance(fact, Notice)],
        )

    return read
