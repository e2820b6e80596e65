"""Runs one Kafka node in KRaft mode, with a plain listener and a SASL_SSL one."""

import secrets
import socket
import struct
from dataclasses import asdict
from string import Template

from servers.java import java, jdk_program
from servers.processes import Command
from servers.server import FILES, Server
from servers.state import HOST, USER

_MECHANISM = "SCRAM-SHA-512"
_CONFIGURATION = "server.properties"
_CERTIFICATE = "ca.pem"

# Metadata (key 3) version 4, correlation id 1, no client id, no topics, none to be created.
_METADATA_REQUEST = struct.pack(">hhihi?", 3, 4, 1, -1, 0, False)
# Size, correlation id, throttle time, number of brokers.
_METADATA_REPLY_START = struct.Struct(">iiii")


class Kafka(Server):
    name = "kafka"

    def setting(self) -> str:
        return f"STOOK_KAFKA={HOST}:{self.state.kafka_port}"

    def secure_settings(self) -> list[str]:
        return [
            f"STOOK_KAFKA={HOST}:{self.state.kafka_secure_port}",
            "STOOK_KAFKA_SECURITY_PROTOCOL=SASL_SSL",
            f"STOOK_KAFKA_SASL_MECHANISM={_MECHANISM}",
            f"STOOK_KAFKA_USERNAME={USER}",
            f"STOOK_KAFKA_PASSWORD={self.state.kafka_password}",
            f"STOOK_KAFKA_CA_FILE={self.folder / _CERTIFICATE}",
        ]

    def ports(self) -> list[int]:
        state = self.state
        return [state.kafka_port, state.kafka_secure_port, state.kafka_controller_port]

    def prepare(self) -> None:
        template = Template((FILES / self.name / _CONFIGURATION).read_text())
        configuration = template.substitute(asdict(self.state), host=HOST)
        (self.folder / _CONFIGURATION).write_text(configuration)
        self._make_certificate()
        self._format_storage()

    def command(self) -> Command:
        return java(self.name, "kafka.Kafka", str(self.folder / _CONFIGURATION), heap="768m")

    def answers(self) -> bool:
        with socket.create_connection((HOST, self.state.kafka_port), timeout=5) as connection:
            connection.sendall(struct.pack(">i", len(_METADATA_REQUEST)) + _METADATA_REQUEST)
            with connection.makefile("rb") as stream:
                reply = stream.read(_METADATA_REPLY_START.size)
        if len(reply) < _METADATA_REPLY_START.size:
            return False
        # The broker lists itself only once the controller lets it lead partitions.
        brokers: int = _METADATA_REPLY_START.unpack(reply)[-1]
        return brokers > 0

    def _make_certificate(self) -> None:
        self._keytool(
            "-genkeypair",
            *("-keyalg", "EC"),
            *("-validity", "3650"),
            *("-dname", "CN=Stook test stack"),
            *("-ext", f"san=ip:{HOST},dns:localhost"),
        )
        self._keytool("-exportcert", "-rfc", "-file", _CERTIFICATE)

    def _keytool(self, *arguments: str) -> None:
        store = ["-keystore", "keystore.p12", "-storepass", self.state.kafka_password]
        Command([jdk_program("keytool"), *arguments, "-alias", self.name, *store]).run(self.folder)

    def _format_storage(self) -> None:
        java(
            self.name,
            "kafka.tools.StorageTool",
            "format",
            f"--config={_CONFIGURATION}",
            f"--cluster-id={secrets.token_urlsafe(16)}",
            f"--add-scram={_MECHANISM}=[name={USER},password={self.state.kafka_password}]",
        ).run(self.folder)
