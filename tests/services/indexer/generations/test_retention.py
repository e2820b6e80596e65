from tests.support.hubs import dc, schematron
from tests.support.processes import wait_for


def test_old_generations_go_but_not_those_that_prod_has_or_had_last(site, name):
    site.records(name, [dc("1")], harvest_report=schematron('<report test="*">Seen.</report>'))
    runs = []
    for number in range(7):
        runs.append(site.run(name, full=True)["run"])
        if number < 3:
            site.promote(name)
    kept = {each.run for each in site.backends().index().generations() if each.source == name}
    assert kept == {*runs[1:3], *runs[4:]}
    assert len(site.prod.live(set=name)) == 1

    wait_for(lambda: site.status(runs[3])["expired"])
    assert "too old" in site.remote("report", name, "--run", runs[3]).err
    for path in (f"validator/runs/{runs[3]}/fields", f"transformer/runs/{runs[3]}/output?record=1"):
        wait_for(lambda path=path: site.http.get(f"/api/v1/{path}").status_code == 404)
        assert site.http.get(f"/api/v1/{path.replace(runs[3], runs[1])}").status_code == 200
    trend = site.remote("report", name, "--kind", "trend", "--json").lines
    assert [(each["run"], each["findings"]) for each in trend] == [(run, 1) for run in runs]
