"""Putting a source's records in prod."""


def publish(site, name, *arguments, **steps):
    """Write a source as `Hub.records` does, run it, and ask for its promotion."""
    site.records(name, *arguments, **steps)
    site.run(name)
    return site.promote(name)[0]
