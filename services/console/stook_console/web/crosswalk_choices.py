"""Names the platforms, separators, cleaners and rights statements that the crosswalk page lists."""

_STATEMENT = "http://rightsstatements.org/vocab/{}/1.0/"
_LICENCE = "http://creativecommons.org/licenses/{}/4.0/"

PLATFORMS = {
    "table": "A spreadsheet",
    "contentdm": "CONTENTdm",
    "bepress": "Digital Commons (bepress)",
    "dspace": "DSpace",
    "islandora": "Islandora",
    "omeka": "Omeka",
    "pastperfect": "PastPerfect",
    "dc": "Other Dublin Core",
    "mods": "Other MODS",
    "marc": "MARC",
}
SEPARATORS = {
    ";": "Semicolon ;",
    "|": "Bar |",
    ",": "Comma ,",
    "/": "Slash /",
    "--": "Two hyphens --",
    "\n": "Line break",
}
CLEANERS = {
    "date": "Dates",
    "type": "Types",
    "language": "Languages",
    "rights": "Rights statements",
    "punctuation": "Stray punctuation",
}
RIGHTS = {
    "RightsStatements.org": {
        _STATEMENT.format(code): name
        for code, name in {
            "InC": "In Copyright",
            "InC-OW-EU": "In Copyright - EU Orphan Work",
            "InC-EDU": "In Copyright - Educational Use Permitted",
            "InC-NC": "In Copyright - Non-Commercial Use Permitted",
            "InC-RUU": "In Copyright - Rights-holder(s) Unlocatable or Unidentifiable",
            "NoC-CR": "No Copyright - Contractual Restrictions",
            "NoC-NC": "No Copyright - Non-Commercial Use Only",
            "NoC-OKLR": "No Copyright - Other Known Legal Restrictions",
            "NoC-US": "No Copyright - United States",
            "CNE": "Copyright Not Evaluated",
            "UND": "Copyright Undetermined",
            "NKC": "No Known Copyright",
        }.items()
    },
    "Creative Commons": {
        _LICENCE.format("by"): "Attribution 4.0",
        _LICENCE.format("by-sa"): "Attribution-ShareAlike 4.0",
        _LICENCE.format("by-nd"): "Attribution-NoDerivatives 4.0",
        _LICENCE.format("by-nc"): "Attribution-NonCommercial 4.0",
        _LICENCE.format("by-nc-sa"): "Attribution-NonCommercial-ShareAlike 4.0",
        _LICENCE.format("by-nc-nd"): "Attribution-NonCommercial-NoDerivatives 4.0",
        "http://creativecommons.org/publicdomain/zero/1.0/": "CC0 1.0",
        "http://creativecommons.org/publicdomain/mark/1.0/": "Public Domain Mark 1.0",
    },
}
RIGHTS_NAMES = {uri: name for group in RIGHTS.values() for uri, name in group.items()}
