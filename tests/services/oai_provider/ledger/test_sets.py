from stook_rules.xml.namespaces import OAI
from tests.support.hubs import dc


def test_sets_come_from_a_field_and_have_names(site, name):
    collections = ["Maps & Plans", "maps, plans", "地図", ""]
    records = [dc(f"r{n}", relation=each) for n, each in enumerate(collections)]
    site.records(name, records, {"set_from": "dc:relation"})
    site.run(name)
    sets = [each.sets for each in site.dev.harvest(set=name).values()]
    assert sets[:2] == [(f"{name}:maps-plans",)] * 2
    assert sets[3] == (name,)
    names = {each[0].text: each[1].text for each in site.dev.ask("ListSets").iter(f"{OAI}set")}
    assert (names[name], names[sets[2][0]]) == (f"The {name} library", "地図")
    assert len(site.dev.live(set=f"{name}:maps-plans")) == 2
