"""Reads what a workbook's sheets share: their list, their strings and their number formats."""

from dataclasses import dataclass

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.table.xlsx.formats import BUILT_IN, GENERAL
from stook_harvester.readers.table.xlsx.package import Package, damaged, local_name
from stook_harvester.readers.table.xlsx.strings import SharedStrings

TRUE = ("1", "true")


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    part: str
    hidden: bool


class Workbook:
    """`formats` has the code of each style's number format, by the style's number."""

    def __init__(self, package: Package, strings: SharedStrings) -> None:
        self.package = package
        self.strings = strings
        self.sheets: list[Sheet] = []
        self.formats: dict[str, str] = {}
        self.from_1904 = False
        parts = {each.kind: each.part for each in package.relations("").values()}
        if not (main := parts.get("officeDocument", "")).endswith(".xml"):
            raise UnreadableError(
                "it is not an .xlsx workbook. If it is an OpenDocument (.ods), Numbers or binary "
                "Excel (.xlsb) spreadsheet, save it as .xlsx or as CSV."
            )
        relations = package.relations(main)
        for each in package.elements(main, "workbook", "sheet", "workbookPr"):
            self.from_1904 |= each.get("date1904") in TRUE
            for key in (value for name, value in each.items() if name.endswith("}id")):
                if key not in relations:
                    raise damaged(f'the sheet "{each.get("name")}" is missing')
                if relations[key].kind == "worksheet":
                    hidden = each.get("state", "visible") != "visible"
                    self.sheets.append(Sheet(each.get("name", ""), relations[key].part, hidden))
        if not self.sheets:
            raise UnreadableError("it has no sheets. Save the table as .xlsx or as CSV.")
        parts = {each.kind: each.part for each in relations.values()}
        if "styles" in parts:
            self._read_formats(parts["styles"])
        if "sharedStrings" in parts:
            strings.load(package.elements(parts["sharedStrings"], "sst", "si"))

    def _read_formats(self, part: str) -> None:
        codes = {str(number): code for number, code in BUILT_IN.items()}
        for each in self.package.elements(part, "styleSheet", "numFmt", "xf"):
            parent = local_name(next(each.iterancestors()))
            if parent == "numFmts":
                codes[each.get("numFmtId", "")] = each.get("formatCode", GENERAL)
            elif parent == "cellXfs":
                self.formats[str(len(self.formats))] = codes.get(each.get("numFmtId", ""), GENERAL)
