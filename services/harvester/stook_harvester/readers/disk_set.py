"""Keeps a set of names in a temporary file, since there may be millions."""

import json
import sqlite3
from collections.abc import Iterable


class DiskSet:
    def __init__(self) -> None:
        self._scratch = sqlite3.connect("", check_same_thread=False)
        self._scratch.execute("CREATE TABLE seen (name TEXT PRIMARY KEY) WITHOUT ROWID")
        self.size = 0

    def add(self, names: Iterable[str]) -> int:
        """Returns how many of them are new."""
        insert = "INSERT OR IGNORE INTO seen SELECT value FROM json_each(?)"
        new = self._scratch.execute(insert, [json.dumps(list(names))]).rowcount
        self.size += new
        return new

    def close(self) -> None:
        self._scratch.close()
