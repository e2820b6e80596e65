"""Shows a source's first records under settings that are not saved yet."""

from contextlib import closing
from itertools import islice

from stook_client.models.harvester.settings import Access
from stook_client.models.harvester.workbench import Draft, Preview, PreviewRequest
from stook_harvester.harvest.derived.reader import InputReader
from stook_harvester.harvest.envelopes import as_rules_see
from stook_harvester.harvest.pacing import Pacer
from stook_harvester.harvest.read_source import read_source
from stook_harvester.hub import Hub, Source
from stook_harvester.hub.config import SourceConfig
from stook_harvester.hub.editor import source_path
from stook_harvester.hub.toml_patch import patched
from stook_harvester.readers import Found, HarvestError, Notice, Unusable
from stook_harvester.runs.planner import check_files, prepare
from stook_harvester.workbench.try_record import try_records
from stook_records import Record
from stook_records.errors import InvalidError
from stook_rules.toml_file import TomlFile
from stook_runtime.service import Context

_RECORDS = 10
_FACTS = 5000  # A feed may begin with any number of deleted records.


def preview(
    context: Context, hub: Hub, inputs: InputReader, name: str, request: PreviewRequest
) -> Preview:
    path = source_path(name)
    saved = TomlFile.read(hub.folder, path) if name in hub.source_names() else TomlFile(path, "")
    file = TomlFile(path, patched(saved, request.changes))
    config = file.parse(SourceConfig).over(hub.config().defaults)
    if isinstance(config.harvest, Access):
        impatient = config.harvest.model_copy(update={"retries": min(config.harvest.retries, 1)})
        config = config.model_copy(update={"harvest": impatient})
    source = Source(name, config, file)
    check_files(source, hub.folder)
    plan = prepare(source, hub, context, Draft())
    records: list[Record] = []
    warnings: list[str] = []
    try:
        pacer = Pacer(context, hub, lambda _: None)
        with closing(read_source(plan, pacer, None, None, inputs)) as facts:
            for fact in islice(facts, _FACTS):
                if isinstance(fact, Found):
                    unwrap = fact.enveloped and not config.harvest.keep_header
                    records.append(as_rules_see(fact.id, fact.xml, unwrap))
                elif isinstance(fact, Notice):
                    warnings.append(str(fact))
                elif isinstance(fact, Unusable):
                    warnings.append(
                        fact.reason if fact.id in fact.reason else f"{fact.id}: {fact.reason}"
                    )
                if len(records) == _RECORDS:
                    break
    except HarvestError as error:
        raise InvalidError(str(error)) from error
    shown = list(dict.fromkeys(warnings))[:_RECORDS]
    return Preview(records=try_records(context, plan, records), warnings=shown)
