"""Limits how often something may be attempted. All replicas share the counts."""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, func, insert, select

from stook_console.tables import attempts
from stook_records import StookError
from stook_runtime.database import Database
from stook_runtime.http.tokens import digest_of

_WINDOW = timedelta(minutes=10)


class ThrottledError(StookError):
    pass


@dataclass(frozen=True, slots=True)
class Throttles:
    database: Database

    def count_attempt(self, limits: dict[str, int]) -> str:
        """Counts an attempt under each key and returns its id. Raises if a key is at its limit."""
        now, attempt = self.database.now(), secrets.token_hex(8)
        with self.database.lock("attempts"), self.database.write() as connection:
            connection.execute(delete(attempts).where(attempts.c.expires < now))
            for key, limit in limits.items():
                row = {"key": digest_of(key), "id": attempt, "expires": now + _WINDOW}
                made = select(func.count()).where(attempts.c.key == row["key"])
                if connection.execute(made).scalar_one() >= limit:
                    raise ThrottledError("That was too many tries. Wait ten minutes.")
                connection.execute(insert(attempts), row)
        return attempt

    def forget_attempt(self, attempt: str) -> None:
        with self.database.write() as connection:
            connection.execute(delete(attempts).filter_by(id=attempt))
