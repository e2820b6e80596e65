"""Runs aiokafka on its own event loop, which no work can block, with a timeout on each call."""

import asyncio
import ssl
import threading
from collections.abc import Coroutine
from typing import Any, TypeVar

from aiokafka.errors import KafkaError

from stook_records import Topic
from stook_records.errors import InvalidError, OutageError
from stook_runtime.settings import DEFAULT_NAMESPACE, Settings

Result = TypeVar("Result")

# With the broker down, aiokafka waits for ever on a send or a commit.
CALL_SECONDS = 15


class KafkaClient:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.options = _options(settings)
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name="kafka", daemon=True).start()

    def call(self, work: Coroutine[Any, Any, Result], seconds: float = CALL_SECONDS) -> Result:
        future = asyncio.run_coroutine_threadsafe(work, self._loop)
        try:
            return future.result(seconds)
        except (KafkaError, OSError) as error:
            future.cancel()
            what = "it does not answer" if isinstance(error, TimeoutError) else error
            advice = ""
            if self.settings.kafka_security_protocol != "PLAINTEXT":
                advice = " A wrong password or certificate looks the same."
            raise OutageError(
                f"Kafka at {self.settings.kafka} cannot be used: {what}.{advice}"
            ) from error

    def topic(self, topic: Topic) -> str:
        return self.settings.namespace + topic.removeprefix(DEFAULT_NAMESPACE)

    def group(self, name: str) -> str:
        return f"{self.settings.namespace}.{name}"

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._loop.stop)


async def started(client: Any) -> Any:
    """Start an aiokafka client and return it. If it fails to connect, clean it up."""
    try:
        await client.start()
    except BaseException:
        await stopped(client)
        raise
    return client


async def stopped(client: Any) -> None:
    """Stop a client, without waiting long for an unavailable broker."""
    if client is not None:
        ending = asyncio.ensure_future(client.stop() if hasattr(client, "stop") else client.close())
        ending.add_done_callback(lambda task: task.cancelled() or task.exception())
        await asyncio.wait([ending], timeout=2)


async def cancelled(task: asyncio.Task[None]) -> None:
    """Cancel a task, and wait while it cleans up."""
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)


def _options(settings: Settings) -> dict[str, Any]:
    protocol = settings.kafka_security_protocol
    servers = [server.strip() for server in settings.kafka.split(",")]
    if not all("/" not in each and each.rpartition(":")[2].isdecimal() for each in servers):
        raise InvalidError("STOOK_KAFKA must be HOST:PORT, or several of them with commas between.")
    options: dict[str, Any] = {
        "bootstrap_servers": servers,
        "client_id": "stook",
        "security_protocol": protocol,
    }
    if protocol.startswith("SASL"):
        if not (settings.kafka_username and settings.kafka_password):
            raise InvalidError(f"{protocol} needs STOOK_KAFKA_USERNAME and STOOK_KAFKA_PASSWORD.")
        options["sasl_mechanism"] = settings.kafka_sasl_mechanism
        options["sasl_plain_username"] = settings.kafka_username
        options["sasl_plain_password"] = settings.kafka_password.get_secret_value()
    if protocol.endswith("SSL"):
        try:
            options["ssl_context"] = ssl.create_default_context(cafile=settings.kafka_ca_file)
            if settings.kafka_cert_file:
                options["ssl_context"].load_cert_chain(settings.kafka_cert_file)
        except OSError as error:
            raise InvalidError(
                f"STOOK_KAFKA_CA_FILE or STOOK_KAFKA_CERT_FILE is not a usable PEM file: {error}"
            ) from error
    return options
