"""Rule files in short. The first line of a body is line 2 of its file."""

from pathlib import Path

XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"'
SCH = 'xmlns="http://purl.oclc.org/dsdl/schematron"'


def stylesheet(body: str, attributes: str = 'version="3.0"') -> str:
    return f"<xsl:stylesheet {XSL} {attributes}>\n{body}\n</xsl:stylesheet>"


def showing(select: str) -> str:
    """A template that outputs the value of an expression."""
    return f'<xsl:template match="/"><o><xsl:value-of select="{select}"/></o></xsl:template>'


def schema(body: str, attributes: str = "") -> str:
    return f"<schema {SCH} {XSL} {attributes}>\n{body}\n</schema>"


def pattern(context: str, body: str) -> str:
    return f'<pattern><rule context="{context}">{body}</rule></pattern>'


def xsd(body: str, attributes: str = "") -> str:
    return f"<xs:schema {XS} {attributes}>\n{body}\n</xs:schema>"


def write_files(folder: Path, files: dict[str, str]) -> Path:
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, encoding="utf-8")
    return folder
