from contextlib import closing

import pytest

from stook_records import decode


@pytest.fixture
def events_on(bus):
    """Gives a topic's events in order of key, since partitions have no order among them."""

    def read(topic):
        with closing(bus.reader(topic)) as reader:
            messages = sorted(reader.catch_up(), key=lambda each: each.key)
        events = [decode(each.value) for each in messages]
        assert [each.key for each in events] == [each.key for each in messages]
        return events

    return read
