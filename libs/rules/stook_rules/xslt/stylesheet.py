"""Applies a stylesheet to records.

The output is the result tree as XML. Whatever xsl:output says about the method, the encoding,
indentation or a doctype is set aside; what it says about the content is honoured.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import unquote

from lxml import etree

from stook_rules.bundles.files import normalize, with_includes
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.saxon import batching, engine
from stook_rules.saxon.batching import Failure
from stook_rules.xml import parsing
from stook_rules.xslt.driver import compile_driver
from stook_rules.xslt.parameters import declared

Output: TypeAlias = str | RecordError | None

_SERIALIZATION = {
    "method": "xml",
    "version": "1.0",
    "encoding": engine.ENCODING,
    "byte-order-mark": "no",
    "indent": "no",
    "omit-xml-declaration": "yes",
    "standalone": "omit",
    "doctype-system": "",
    "doctype-public": "",
}


def load_stylesheet(
    folder: Path, path: str, parameters: Mapping[str, str] | None = None
) -> "Stylesheet":
    """Compile a stylesheet of an unpacked bundle, or raise RulesError."""
    return _load(folder, path, frozenset((parameters or {}).items()))


@lru_cache(maxsize=32)
def _load(folder: Path, path: str, parameters: frozenset[tuple[str, str]]) -> "Stylesheet":
    return Stylesheet(folder.resolve(), normalize(path), dict(parameters))


class Stylesheet:
    """A compiled stylesheet. `batched` is false if it needs a call for each record."""

    def __init__(self, folder: Path, path: str, parameters: Mapping[str, str]) -> None:
        self._folder = folder
        self._path = path
        files = with_includes(folder, path)
        self._parameters = declared(files, parameters)
        self._sources = {file.path: (folder / file.path).read_bytes() for file in files}
        self._generates_ids = any(b"generate-id" in each for each in self._sources.values())
        self._driver = compile_driver(folder, files, self._parameters)
        self.batched = self._driver is not None
        if not self.batched:
            _ = self._plain  # Compiling it reports any mistake.

    def apply(self, documents: Sequence[str]) -> list[Output]:
        """Each record's output: its root element, None if there is none, or what went wrong."""
        if not self.batched:
            return self.apply_singly(documents)
        return batching.run(documents, self._together, lambda document, _: self._single(document))

    def apply_singly(self, documents: Sequence[str]) -> list[Output]:
        """The same as `apply`, by a plain call for each record."""
        prepared = map(batching.without_dtd, documents)
        return [each if isinstance(each, RecordError) else self._single(each) for each in prepared]

    @cached_property
    def _plain(self) -> tuple[engine.Executable, Any]:
        try:
            executable, processor = engine.compile_file(self._folder, self._path, self._parameters)
        except engine.SaxonError as error:
            problem = engine.without_folder(error.problem, self._folder)
            raise RulesError(problem, self._place(error)) from error
        for name, value in _SERIALIZATION.items():
            executable.set_property(f"!{name}", value)
        return executable, processor

    def _together(self, _: Sequence[int], documents: Sequence[str]) -> list[Output]:
        outputs: list[Output] = []
        for document, value in zip(documents, batching.call(self._driver, documents), strict=True):
            if isinstance(value, Failure):
                outputs.append(self._explain(document, value))
            else:
                text, document_id, is_one_element = value.rsplit(" ", 2)
                text = self._with_stable_ids(text, document, document_id)
                outputs.append(text if is_one_element == "true" else self._root_element(text))
        return outputs

    def _single(self, document: str) -> Output:
        executable, processor = self._plain
        executable.set_save_xsl_message(True)
        try:
            with engine.calling():
                source = _parse(processor, document)
                executable.set_global_context_item(xdm_item=source)
                text = executable.apply_templates_returning_string(
                    xdm_value=source, encoding=engine.ENCODING
                )
                document_id = ""
                if self._generates_ids:
                    xpath = processor.new_xpath_processor()
                    xpath.set_context(xdm_item=source)
                    document_id = xpath.evaluate_single("generate-id()").string_value
        except engine.SaxonError as error:
            return self._diagnose(document, error)
        finally:
            executable.clear_xsl_messages()
        return self._root_element(self._with_stable_ids(text or "", document, document_id))

    def _diagnose(self, document: str, error: engine.SaxonError) -> RecordError:
        """Explain a failed single call in the words that a batch would use, where it has any."""
        problem = error.problem
        if error.code == "XTMM9000" and (messages := self._plain[0].get_xsl_messages()):
            last = messages.item_at(messages.size - 1)
            problem = batching.stopped_by(last.get_string_value(encoding=engine.ENCODING))
        if self.batched:
            with suppress(engine.SaxonError):
                [value] = batching.call(self._driver, [document])
                if isinstance(value, Failure):
                    return self._explain(document, value)
        return self._record_error(document, self._place(error), problem)

    def _explain(self, document: str, failure: Failure) -> RecordError:
        path = unquote(engine.without_folder(failure.module, self._folder))
        place = Place(path, failure.line) if path in self._sources else Place(self._path)
        return self._record_error(document, place, failure.problem)

    def _record_error(self, document: str, place: Place, problem: str) -> RecordError:
        return batching.record_error(
            document, f"{place}: {engine.without_folder(problem, self._folder)}"
        )

    def _place(self, error: engine.SaxonError) -> Place:
        path = error.file_name or self._path
        return Place(path, error.line) if path in self._sources else Place(self._path)

    def _with_stable_ids(self, text: str, document: str, document_id: str) -> str:
        """Renumber what generate-id() gave for the record's nodes.

        Saxon's ids count the documents that the process has read, so a record would otherwise
        seem to change from run to run.
        """
        if not self._generates_ids:
            return text
        numbers: dict[str, int] = {}

        def renumber(found: re.Match[str]) -> str:
            name = found[0]
            if name in document or any(name.encode() in each for each in self._sources.values()):
                return name
            return f"d0e{numbers.setdefault(name, len(numbers) + 1)}"

        return re.sub(rf"{document_id}(?:[acenpt]\d+)*(?![0-9a-f])", renumber, text)

    def _root_element(self, text: str) -> Output:
        """The one element of a serialized result, without any text or comments around it."""
        parser = etree.XMLParser(strip_cdata=False, **parsing.safe_parsing("<result>"))
        try:
            result = etree.fromstring(f"<result>{text}</result>".encode(), parser)
        except etree.XMLSyntaxError as error:
            problem = parsing.XmlError.of(error).problem
            return RecordError(f"{self._path}: The output is not well-formed XML: {problem}")
        roots = list(result.iterchildren(etree.Element))
        if not roots:
            return None
        if len(roots) > 1:
            return RecordError(
                f"{self._path}: The output has {len(roots)} root elements, and a record has one."
            )
        if len(result) == 1 and not result.text and not roots[0].tail:
            return text
        return parsing.serialize(roots[0])


def _parse(processor: Any, document: str) -> object:
    builder = processor.new_document_builder()
    builder.set_base_uri(batching.RECORD_URI)
    return builder.parse_xml(xml_text=document, encoding=engine.ENCODING)
