"""Each way in which providers are known to misbehave, and how the run must end."""

import pytest

from tests.support.provider import items


@pytest.fixture
def harvest(site, name, provider):
    """Runs a source of 25 records. The result has the run's warnings as text, under "said"."""
    provider.items = items(25)

    def run(fault=None, **keys):
        provider.fault = fault or provider.fault
        site.source(name, harvest=provider.harvest(**keys))
        run = site.run(name)
        said = (f"{each['record']}: {each['message']}" for each in site.warnings(run))
        return run | {"said": "\n".join(said)}

    return run
