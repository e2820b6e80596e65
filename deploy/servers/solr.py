"""Runs one SolrCloud node and its ZooKeeper, behind basic authentication."""

import base64
import hashlib
import json
import secrets
import shutil
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from typing import Any

from servers.java import java, jdk_program
from servers.processes import Command
from servers.server import FILES, Server
from servers.state import HOST, USER

_CORES_LOADED = "cores-loaded"


class Solr(Server):
    name = "solr"
    leftovers = (_CORES_LOADED,)

    def setting(self) -> str:
        return f"STOOK_SOLR=http://{self._credentials()}@{HOST}:{self.state.solr_port}/solr"

    def ports(self) -> list[int]:
        return [self.state.solr_port, self.state.zookeeper_port]

    def prepare(self) -> None:
        home = self.folder / "home"
        home.mkdir()
        shutil.copyfile(FILES / self.name / "solr.xml", home / "solr.xml")
        (self.folder / "security.json").write_text(_security_json(self.state.solr_password))

    def command(self) -> Command:
        # Java compiles the launcher as it starts, which a bare runtime cannot do.
        jdk_program("javac")
        return java(
            self.name,
            str(FILES / self.name / "SolrNode.java"),
            str(self.folder),
            str(self.state.solr_port),
            str(self.state.zookeeper_port),
            heap="1g",
        )

    def answers(self) -> bool:
        # The health check overlooks cores that have yet to load, so SolrNode.java says when.
        if not (self.folder / _CORES_LOADED).exists():
            return False
        try:
            self._admin("info/health?requireHealthyCores=true")
            # Queries follow the cluster's state, which lags behind the cores' own.
            return self._loaded_cores().isdisjoint(self._inactive_replicas())
        except HTTPException:
            return False

    def _loaded_cores(self) -> set[str]:
        return set(self._admin("cores?action=STATUS&indexInfo=false")["status"])

    def _inactive_replicas(self) -> set[str]:
        collections = self._admin("collections?action=CLUSTERSTATUS")["cluster"]["collections"]
        return {
            replica["core"]
            for collection in collections.values()
            for shard in collection["shards"].values()
            for replica in shard["replicas"].values()
            if replica["state"] != "active"
        }

    def _admin(self, path: str) -> Any:
        headers = {"Authorization": f"Basic {_base64(self._credentials().encode())}"}
        # Unlike urllib, http.client never sends the password to a proxy named in the environment.
        with closing(HTTPConnection(HOST, self.state.solr_port, timeout=10)) as connection:
            connection.request("GET", f"/solr/admin/{path}", headers=headers)
            response = connection.getresponse()
            if response.status != HTTPStatus.OK:
                raise HTTPException(response.reason)
            return json.load(response)

    def _credentials(self) -> str:
        return f"{USER}:{self.state.solr_password}"


def _security_json(password: str) -> str:
    authentication = {
        "class": "solr.BasicAuthPlugin",
        "blockUnknown": True,
        "credentials": {USER: _salted_hash(password)},
    }
    return json.dumps({"authentication": authentication})


def _salted_hash(password: str) -> str:
    """The form in which Solr stores a password: SHA-256 twice, then the salt."""
    salt = secrets.token_bytes(32)
    digest = hashlib.sha256(hashlib.sha256(salt + password.encode()).digest()).digest()
    return f"{_base64(digest)} {_base64(salt)}"


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
