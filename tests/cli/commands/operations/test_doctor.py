import pytest

from tests.support.hubs import dc, stook
from tests.support.processes import free_port


def problems(outcome):
    assert outcome.status == 1
    return {line["check"]: line["problem"] for line in outcome.lines if line["problem"]}


def test_a_healthy_hub_is_status_0(hub):
    assert hub.stook("doctor").status == 0


def test_a_broken_source_file_is_named_with_its_line(hub):
    hub.write("sources/maps.toml", "[harvest]\nkind = 'oia'")
    assert problems(hub.stook("doctor", "--json"))["hub"].startswith("sources/maps.toml, line 2")


def test_a_scheduled_source_without_its_file_is_a_problem(hub):
    hub.source("maps", schedule="0 3 * * *", harvest={"kind": "xml", "path": "none.xml"})
    assert "no file or folder none.xml" in problems(hub.stook("doctor", "--json"))["hub"]


def test_kafka_without_the_other_two_servers_is_a_problem(hub, monkeypatch):
    monkeypatch.setenv("STOOK_KAFKA", f"127.0.0.1:{free_port()}")
    assert (
        "Set STOOK_DATABASE and STOOK_SOLR too"
        in problems(hub.stook("doctor", "--json"))["settings"]
    )


def test_servers_that_are_away_are_named_without_their_passwords(hub, monkeypatch):
    nowhere = f"127.0.0.1:{free_port()}"
    monkeypatch.setenv("STOOK_KAFKA", nowhere)
    monkeypatch.setenv("STOOK_DATABASE", f"postgresql://stook:hush@{nowhere}/stook")
    monkeypatch.setenv("STOOK_SOLR", f"http://stook:hush@{nowhere}/solr")
    outcome = hub.stook("doctor", "--json")
    assert set(problems(outcome)) == {"database", "bus", "index"}
    assert all("127.0.0.1" in problem for problem in problems(outcome).values())
    assert "hush" not in outcome.out + outcome.err
    assert hub.stook("status").status == 2


def test_a_deployment_that_is_away_is_a_problem():
    outcome = stook("doctor", "--json", "--url", f"http://127.0.0.1:{free_port()}")
    assert "cannot be reached" in problems(outcome)["API"]


@pytest.mark.cluster
def test_kafka_over_sasl_and_tls_and_solr_with_basic_auth(hub, stack, monkeypatch):
    settings = stack.environment() | stack.settings_from("secure")
    assert settings["STOOK_KAFKA_SECURITY_PROTOCOL"] == "SASL_SSL"
    for variable, value in settings.items():
        monkeypatch.setenv(variable, value)
    hub.records("maps", [dc("1")])
    assert hub.stook("run").status == hub.stook("doctor").status == 0

    monkeypatch.setenv("STOOK_KAFKA_PASSWORD", "wrong")
    monkeypatch.setenv("STOOK_SOLR", settings["STOOK_SOLR"].replace("@", "x@"))
    found = problems(hub.stook("doctor", "--json"))
    assert "wrong password" in found["bus"]
    assert "check the user and password in STOOK_SOLR" in found["index"]
