from types import SimpleNamespace

import pytest

from tests.support.hubs import dc, schematron
from tests.support.names import unique_name
from tests.support.processes import wait_for


@pytest.fixture(scope="module")
def source(site):
    """A source with seven runs, of which the first three were promoted."""
    name = unique_name("retained")
    site.records(name, [dc("1")], harvest_report=schematron('<report test="*">Seen.</report>'))
    runs = []
    for number in range(7):
        runs.append(site.run(name, full=True)["run"])
        if number < 3:
            site.promote(name)
    return SimpleNamespace(name=name, runs=runs)


def test_old_generations_go_but_not_those_that_prod_has_or_had_last(site, source):
    name, runs = source.name, source.runs
    kept = {each.run for each in site.backends().index().generations() if each.source == name}
    assert kept == {*runs[1:3], *runs[4:]}
    assert len(site.prod.live(set=name)) == 1


def test_a_report_on_an_expired_run_is_refused(site, source):
    name, runs = source.name, source.runs
    wait_for(lambda: site.status(runs[3])["expired"])
    assert "too old" in site.remote("report", name, "--run", runs[3]).err


def test_the_other_services_drop_only_the_results_of_expired_runs(site, source):
    runs = source.runs
    for path in (f"validator/runs/{runs[3]}/fields", f"transformer/runs/{runs[3]}/output?record=1"):
        wait_for(lambda path=path: site.http.get(f"/api/v1/{path}").status_code == 404)
        assert site.http.get(f"/api/v1/{path.replace(runs[3], runs[1])}").status_code == 200


def test_the_trend_of_findings_still_has_expired_runs(site, source):
    name, runs = source.name, source.runs
    wait_for(lambda: site.http.get(f"/api/v1/validator/runs/{runs[3]}/fields").status_code == 404)
    trend = site.remote("report", name, "--kind", "trend", "--json").lines
    assert [(each["run"], each["findings"]) for each in trend] == [(run, 1) for run in runs]
