"""Give a normal attribute to a date that names one year or two."""

import re

EAD = {"ead": "urn:isbn:1-931666-22-9"}


def python_record_transformation(record):
    for date in record.xml.xpath("//ead:did/ead:unitdate[not(@normal)]", namespaces=EAD):
        years = re.findall(r"\b[12]\d{3}\b", "".join(date.itertext()))
        if len(years) in (1, 2):
            date.set("normal", "/".join(years))
    return record.xml
