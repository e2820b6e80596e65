"""One small table, ways to save it, and the records that it must give."""

import csv
import io
import zipfile
from dataclasses import dataclass

import xlsxwriter

ROWS = [
    ["Item No", "Title", "Subjects"],
    ["007", 'Café, "Le Nord"', "Food; Paris"],
    ["8", "Two\nlines", ""],
    ["9", "Mill", "Wool; Work"],
]
RECORDS = [
    '<Item_No>007</Item_No><Title>Café, "Le Nord"</Title><Subjects>Food; Paris</Subjects>',
    "<Item_No>8</Item_No><Title>Two\nlines</Title>",
    "<Item_No>9</Item_No><Title>Mill</Title><Subjects>Wool; Work</Subjects>",
]
SHEET = "xl/worksheets/sheet1.xml"


def delimited(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def workbook(*, edit=None, options=None, **sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, sheet)
    return data.getvalue()


def rewritten(data, change, part=SHEET):
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return result.getvalue()


@dataclass
class Reading:
    ids: list
    records: list
    failures: list
    warnings: list
