import pytest

from stook_cleaners.types import DCMI_TYPES, clean_type
from stook_cleaners.types.vocabulary import vocabulary
from stook_cleaners.word_lists import read_lists

RECOGNISED = {
    "Image": [
        "IMAGE",
        "Images;",
        "image/jpeg",
        "image/x-canon-cr2",
        "Photographs.",
        "post card",
        "Black-and-white negatives",
        "black & white photo, 10 x 8 in.",
        "black and white slides",
        "Postcard, 3.5 x 5.5 inches",
        "1 photograph",
        "Photograph; black and white",
        "Print, Photographic",
        "prints (visual works)",
        "maps (documents)",
        "Maps--Tennessee--1890",
        "Fire insurance maps",
        "Cartes-de-visite",
        "Kodachrome Slide",
        "cartographic",
        "Film negatives",
        "Photographs (aat)",
        "tintype / photograph",
    ],
    "StillImage": [
        "still image",
        "StillImages",
        "http://purl.org/dc/dcmitype/StillImage",
        "Image (still image)",
        "Still image: photograph",
    ],
    "Text": [
        "dcmitype:Text",
        "text/plain; charset=utf-8",
        "info:eu-repo/semantics/masterThesis",
        "http://purl.org/coar/resource_type/c_6501",
        "http://id.loc.gov/vocabulary/resourceTypes/txt",
        "Book chapter",
        "Theses",
        "Diaries",
        "letters (correspondence)",
        "programs (documents)",
        "Newspaper clippings",
        "Manuscripts, French",
        "notated music",
        "Oral history transcript",
        "Text; pdf",
    ],
    "Sound": [
        "sound recording-nonmusical",
        "audio/mpeg",
        "audio/x-wav",
        "Audio book",
        "Sound; Oral histories",
        "interviews (sound recordings)",
    ],
    "MovingImage": ["moving_image", "video/mp4", "Motion pictures", "Home movie", "16 mm film"],
    "PhysicalObject": ["three dimensional object", "3-D object", "Realia", "Quilts", "Dresses"],
    "Dataset": ["Data set", "text/csv"],
    "Software": ["software, multimedia"],
    "InteractiveResource": ["Web site"],
    "Image Text": ["Image; Text", "image/text", "Photographs and letters", "Map, Book, Map"],
    "Image StillImage": ["Image;StillImage"],
}

UNRECOGNISED = {
    "could be several types": [
        *["Oral histories", "Interview", "Film", "pdf", "application/pdf", "Scrapbooks", "Print"],
        *["Ephemera", "Records", "Music", "mixed material", "Audiovisual", "audio/visual", "mp4"],
        *["Presentation slides", "Digital object", "Image; Oral histories", "Paper"],
    ],
    "is only partly known": [
        *["Image; banana", "Photographs (Smith family)", "image/banana", "Photograph?"],
        *["No photograph", "Box of maps", "Letter opener", "Picture frame", "Video diaries"],
    ],
    "contradicts itself": ["Text (photograph)", "Newspapers--Photographs", "Uniforms: Portraits"],
    "is no type": [
        "",
        ";",
        "Other",
        "unknown",
        "Color",
        "Military service",
        "1920",
        "Cash register",
    ],
}


@pytest.mark.parametrize(
    ("value", "types"), [(value, types) for types, values in RECOGNISED.items() for value in values]
)
def test_a_value_gives_its_types(value, types):
    assert clean_type(value) == types.split()


@pytest.mark.parametrize("value", [value for values in UNRECOGNISED.values() for value in values])
def test_a_doubtful_value_gives_nothing(value):
    assert clean_type(value) == []


@pytest.mark.parametrize("name", DCMI_TYPES)
def test_a_dcmi_type_stays_itself(name):
    assert clean_type(name) == clean_type(f"https://purl.org/dc/dcmitype/{name}") == [name]


def test_the_vocabulary_has_only_dcmi_types():
    assert set().union(*vocabulary().terms.values()) == set(DCMI_TYPES)


def test_every_term_of_the_vocabulary_gives_what_its_heading_says():
    wrong = [
        term
        for heading, terms in read_lists("stook_cleaners.types", "vocabulary.txt").items()
        if heading.split()[0] in DCMI_TYPES
        for term in terms
        if clean_type(term.strip('*" ')) != ([] if " or " in heading else [heading])
    ]
    assert wrong == []
