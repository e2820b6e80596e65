"""Generates varied OAI records, in the shapes that the workload's four stylesheets expect."""

from dataclasses import dataclass
from random import Random
from zlib import crc32

from benchmarks.workloads.vocabulary import NAMES, PLACES, SUBJECTS, draw, phrase, prose, year
from stook_rules.xml.namespaces import NAMESPACES

_PREFIXES = " ".join(f'xmlns:{each}="{NAMESPACES[each]}"' for each in ("oai_dc", "dc", "dcterms"))
_TYPES = ("Image", "Text", "Photographs", "Still image", "Manuscripts", "Maps", "Sound", "Posters")
_FORMATS = ("image/jpeg", "image/jp2", "application/pdf", "image/tiff", "audio/mpeg", "video/mp4")
_LANGUAGES = ("eng", "English", "ger", "fre", "spa", "lat", "yid", "ita", "pol")
_RIGHTS = [
    f"http://rightsstatements.org/vocab/{each}/1.0/"
    for each in ("InC", "NoC-US", "UND", "CNE", "InC-EDU", "NKC")
]


@dataclass(frozen=True, slots=True)
class _Platform:
    """The hosts and sets are ones that the stylesheets' lookup tables know."""

    set: str
    addresses: str
    thumbnail: str
    rights: str = "{rights}"


_PLATFORMS = {
    "cdm_generic": _Platform(
        "myfirst",
        "<dc:identifier>http://digital.library.temple.edu/cdm/ref/collection/{source}/id/{number}"
        "</dc:identifier>",
        "",  # The stylesheet works it out.
    ),
    "bepress_tju": _Platform(
        "publication:tju_dmed_photo_album",
        "<dc:identifier>https://jdc.jefferson.edu/{source}/{number}</dc:identifier>",
        "<dc:description>https://jdc.jefferson.edu/{source}/{number}/thumbnail.jpg"
        "</dc:description>",
    ),
    "islandora_aps": _Platform(
        "graphics_Mss.Ms.Coll.76.17",
        "<identifier>https://diglib.amphilsoc.org/islandora/object/{source}%3A{number}"
        "</identifier>",
        "<dc:identifier.thumbnail>https://diglib.amphilsoc.org/islandora/object/{source}%3A"
        "{number}/datastream/TN/view</dc:identifier.thumbnail>",
    ),
    "omeka_chrc": _Platform(
        "8",
        "<dc:identifier>https://omeka.chrc-phila.org/items/show/{source}-{number}</dc:identifier>",
        "<dcterms:hasFormat>https://omeka.chrc-phila.org/files/thumbnails/{file:032x}.jpg"
        "</dcterms:hasFormat>",
        '&lt;a href="{rights}" target="_blank"&gt;{rights}&lt;/a&gt;',
    ),
}


def is_rejected(source: str, number: int) -> bool:
    """True of about one record in a hundred."""
    return crc32(f"{source}/{number}".encode()) % 100 == 0


def record(source: str, platform: str, number: int, edition: int, datestamp: str) -> str:
    """The same arguments give the same record. Each edition but 0 has a title of its own."""
    chance, shape = Random(f"{source}/{number}"), _PLATFORMS[platform]
    title = phrase(chance, 2 + int(chance.expovariate(1 / 5)))
    title += f" (revision {edition})" if edition else ""
    fields = [("title", title), *_optional_fields(chance, crc32(source.encode()))]
    if is_rejected(source, number):
        fields = _spoiled(chance, fields)
    fields.append(("rights", shape.rights.format(rights=draw(chance, _RIGHTS))))
    links = shape.addresses + (shape.thumbnail if chance.random() < 0.95 else "")
    return (
        f"<record><header>{_identity(source, number, datestamp)}<setSpec>{shape.set}</setSpec>"
        f"</header><metadata><oai_dc:dc {_PREFIXES}>"
        + "".join([f"<dc:{name}>{text}</dc:{name}>\n" for name, text in fields])
        + links.format(source=source, number=number, file=chance.getrandbits(128))
        + "</oai_dc:dc></metadata></record>"
    )


def tombstone(source: str, number: int, datestamp: str) -> str:
    header = f'<header status="deleted">{_identity(source, number, datestamp)}</header>'
    return f"<record>{header}</record>"


def _identity(source: str, number: int, datestamp: str) -> str:
    return f"<identifier>oai:{source}:{number}</identifier><datestamp>{datestamp}</datestamp>"


def _optional_fields(chance: Random, own: int) -> list[tuple[str, str]]:
    """Each source has favourite names and places, from `own`. Half of the subjects are shared."""
    subjects = [
        draw(chance, SUBJECTS, own * chance.getrandbits(1)) for _ in range(chance.randint(1, 6))
    ]
    day = f"-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}" * chance.getrandbits(1)
    shares = (
        (0.7, "creator", draw(chance, NAMES, own)),
        (0.2, "contributor", draw(chance, NAMES)),
        (0.85, "subject", "; ".join(subjects[:3])),
        *((0.85, "subject", each) for each in subjects[3:]),
        (0.8, "description", prose(chance, int(chance.lognormvariate(0.5, 0.9)) or 1)),
        (0.9, "date", f"{year(chance)}{day}"),
        (0.95, "type", draw(chance, _TYPES)),
        (0.8, "format", draw(chance, _FORMATS)),
        (0.6, "language", draw(chance, _LANGUAGES)),
        (0.5, "coverage", draw(chance, PLACES, own)),
        (0.4, "publisher", f"{draw(chance, PLACES)} Printing &amp; Engraving"),
        (0.5, "source", f"Box {chance.randint(1, 200)}, folder {chance.randint(1, 40)}"),
    )
    return [(name, text) for share, name, text in shares if chance.random() < share]


def _spoiled(chance: Random, fields: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The gate before the transform rejects the first two kinds, and the one after it the third."""
    untitled = fields[1:]
    return chance.choice([untitled, [*fields, ("type", "Collection")], [("title", ""), *untitled]])
