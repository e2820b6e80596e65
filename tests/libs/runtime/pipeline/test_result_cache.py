from dataclasses import replace
from datetime import timedelta
from importlib.metadata import version

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stook_records import Batch, Format, Loss, Publication, Publishing, Record, Rules
from stook_runtime.pipeline import result_cache
from stook_runtime.pipeline.result_block import unpack_block
from stook_runtime.pipeline.result_cache import ResultCache, results_in, versions
from stook_runtime.process.workers import Crash
from tests.libs.records.examples import IDS, RUN, loss, record

A, B, C = map(record, "abc")
PUBLICATION = Publication("oai:a", ("maps",), None)
MODS = Format("mods", "urn:mods", "mods.xsd")


class Stage:
    """Takes one batch through a cache. `worked_on` has the ids whose results were not reused."""

    def __init__(self, records, *earlier, run=RUN, rule=lambda each: each.xml.upper()):
        self.worked_on, self._rule = [], rule
        blocks = [each.block for each in earlier if each.block]
        self.cache = ResultCache(str | Loss, Batch.of(run, 0, records), blocks)
        self.results, self.block = self.cache.complete(self._work, lambda work, some: work(some))

    def _work(self, records):
        self.worked_on += [each.id for each in records]
        return [self._rule(each) for each in records]


def test_a_first_run_works_on_every_record():
    stage = Stage([A, B])
    assert (stage.worked_on, stage.results) == (["a", "b"], ["<R>A</R>", "<R>B</R>"])


def test_unchanged_records_get_their_earlier_results_without_any_work():
    again = Stage([A, B], Stage([A, B]))
    assert (again.worked_on, again.results) == ([], ["<R>A</R>", "<R>B</R>"])


def test_the_cache_tells_the_known_results_from_the_changed_records():
    cache = Stage([A, B], Stage([A])).cache
    assert (cache.known, cache.changed) == ({"a": "<R>A</R>"}, [B])


def test_a_record_whose_xml_has_changed_is_worked_on_alone():
    again = Stage([A, replace(B, xml=B.xml + " "), C], Stage([A, B, C]))
    assert again.worked_on == ["b"]


def test_the_same_xml_under_another_id_is_worked_on():
    assert Stage([replace(A, id="b")], Stage([A])).worked_on == ["b"]


PUBLICATIONS = {
    "none": None,
    "id": replace(PUBLICATION, id="oai:other"),
    "sets": replace(PUBLICATION, sets=("maps", "rivers")),
    "format": replace(PUBLICATION, format=MODS),
    "set names": replace(PUBLICATION, set_names={"maps": "Maps"}),
    "extras": replace(PUBLICATION, extras=(MODS,)),
}


@pytest.mark.parametrize("publication", PUBLICATIONS.values(), ids=PUBLICATIONS)
def test_a_record_whose_publication_has_changed_is_worked_on_alone(publication):
    a, b = (replace(each, publication=PUBLICATION) for each in (A, B))
    assert Stage([replace(a, publication=publication), b], Stage([a, b])).worked_on == ["a"]


SETTINGS = {
    "source": {"source": "charts"},
    "organization": {"organization": "A museum"},
    "bundle": {"rules": Rules("another")},
    "steps": {"rules": replace(RUN.rules, transform=("a.xsl",))},
    "parameters": {"rules": replace(RUN.rules, parameters={"year": "2021"})},
    "phases": {"rules": replace(RUN.rules, phases={"a.sch": "strict"})},
    "publishing": {"publishing": Publishing(set="rivers")},
    "identifier prefix": {"identifier_prefix": "oai:other:"},
}


@pytest.mark.parametrize("change", SETTINGS.values(), ids=SETTINGS)
def test_a_change_of_rules_or_settings_reuses_nothing(change):
    assert Stage([A, B], Stage([A, B]), run=replace(RUN, **change)).worked_on == ["a", "b"]


def test_a_later_run_with_the_same_rules_and_settings_reuses_results():
    later = replace(RUN, id="run-2", started=RUN.started + timedelta(1), earlier=RUN.id)
    assert Stage([A], Stage([A]), run=replace(later, auto_promote=True)).worked_on == []


@pytest.mark.parametrize("package", ["stook", "saxonche", "lxml"])
def test_an_upgrade_reuses_nothing(monkeypatch, package):
    first = Stage([A])
    upgraded = versions().replace(f"{package} {version(package)}", f"{package} 999")
    monkeypatch.setattr(result_cache, "versions", lambda: upgraded)
    assert Stage([A], first).worked_on == ["a"]


def test_a_record_that_crashed_is_tried_again_in_the_next_run():
    first = Stage([A, B], rule=lambda each: Crash("Too slow.") if each == A else "fine")
    assert first.results == [Crash("Too slow."), "fine"]
    assert Stage([A, B], first).worked_on == ["a"]


def test_a_changed_record_that_crashes_does_not_keep_its_old_result():
    again = Stage([replace(A, xml="<new/>")], Stage([A]), rule=lambda _: Crash("Too slow."))
    assert (again.results, again.block) == ([Crash("Too slow.")], None)


def test_a_loss_is_reused_like_any_other_result():
    again = Stage([A], Stage([A], rule=lambda each: loss(each.id)))
    assert (again.worked_on, again.results) == ([], [loss("a")])


def test_results_are_in_the_batchs_order_whether_reused_or_new():
    assert Stage([C, A, B], Stage([A])).results == ["<R>C</R>", "<R>A</R>", "<R>B</R>"]


def test_results_are_reused_from_several_blocks():
    assert Stage([A, B, C], Stage([A]), Stage([C])).worked_on == ["b"]


def test_reused_results_are_kept_for_the_run_after():
    assert Stage([A, B], Stage([A, B], Stage([A]))).worked_on == []


def test_the_results_of_records_that_have_gone_are_not_kept():
    assert list(unpack_block(Stage([B], Stage([A, B, C])).block)) == ["b"]


def test_a_batch_without_records_has_no_results_and_no_block():
    stage = Stage([loss("a")], Stage([A]))
    assert (stage.results, stage.block) == ([], None)


def test_stored_lines_are_read_back_as_typed_results():
    stage = Stage([A, B], rule=lambda each: loss("a") if each == A else "two\nlines")
    assert results_in(str | Loss, unpack_block(stage.block).values()) == [loss("a"), "two\nlines"]


@given(st.lists(st.dictionaries(st.sampled_from("abc") | IDS, st.sampled_from(["", "x", "é\n"]))))
def test_reruns_give_what_a_first_run_would_and_work_only_on_what_changed(harvests):
    stage, last = Stage([]), {}
    for harvest in harvests:
        records = [Record(*each) for each in harvest.items()]
        stage = Stage(records, stage)
        assert stage.results == Stage(records).results
        assert stage.worked_on == [key for key, xml in harvest.items() if last.get(key) != xml]
        last = harvest
