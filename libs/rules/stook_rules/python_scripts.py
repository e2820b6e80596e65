"""Loads rules written in Python, as Combine has them. They are trusted code, run in a worker."""

import traceback
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from stook_rules.bundles.files import read
from stook_rules.errors import Place, RulesError
from stook_rules.xml.parsing import Element, parse


class ScriptRecord:
    """What a script receives. Its four attributes are public."""

    def __init__(self, record_id: str, document: str) -> None:
        self.record_id = record_id
        self.document = document

    @cached_property
    def xml(self) -> Element:
        return parse(self.document)

    @cached_property
    def nsmap(self) -> dict[str, str]:
        """The prefixes that the root element has in scope, ready for `xpath`."""
        return {prefix: uri for prefix, uri in self.xml.nsmap.items() if prefix}


@lru_cache(maxsize=64)
def load_script(folder: Path, path: str) -> dict[str, Any]:
    """The names that a script defines. Raises `RulesError`."""
    source = read(folder, path)
    names: dict[str, Any] = {"__name__": Path(path).stem, "__file__": str(folder / path)}
    try:
        exec(compile(source, path, "exec"), names)
    except SyntaxError as error:
        raise RulesError(
            f"This is not Python 3: {error.msg}.", Place(path, error.lineno)
        ) from error
    except (Exception, SystemExit) as error:
        raise explain(error, path) from error
    return names


def explain(error: BaseException, path: str) -> RulesError:
    """Turn a script's exception into a `RulesError` at the script's innermost line."""
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename == path]
    place = Place(path, frames[-1].lineno if frames else None)
    return RulesError(" ".join(f"{type(error).__name__}: {error}".split()), place)
