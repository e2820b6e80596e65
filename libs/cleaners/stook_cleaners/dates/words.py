"""Lists the words that dates are written with: lower case, without accents or full stops."""

from enum import Enum, auto


class Kind(Enum):
    """Names what a word, number or sign does in a date."""

    YEAR = auto()  # 1920, or 192X where digits are not known
    DECADE = auto()  # 1920s, or 30s
    NUMBER = auto()  # A day, a century's number or the last digits of a year
    MONTH = auto()
    SEASON = auto()
    WEEKDAY = auto()
    TIME = auto()
    CENTURY = auto()
    PORTION = auto()  # early, mid or late
    NUMERIC = auto()  # A date in numbers alone, already rewritten as EDTF
    CIRCA = auto()
    UNCERTAIN = auto()
    COMMA = auto()
    AND = auto()
    OR = auto()
    TO = auto()
    BETWEEN = auto()
    FROM = auto()
    BEFORE = auto()
    AFTER = auto()
    OR_EARLIER = auto()
    OR_LATER = auto()
    PRESENT = auto()
    UNDATED = auto()
    BULK = auto()
    FILLER = auto()


# English, Spanish, French and German.
MONTHS = {
    1: "january, jan, jany, enero, ene, janvier, janv, januar, janner",
    2: "february, feb, feby, febr, febrero, fevrier, fevr, fev, februar",
    3: "march, mar, mch, marzo, mars, marz, maerz, mrz",
    4: "april, apr, abril, abr, avril, avr",
    5: "may, mayo, mai",
    6: "june, jun, junio, juin, juni",
    7: "july, jul, julio, juillet, juil, juill, juli",
    8: "august, aug, agosto, ago, aout",
    9: "september, sept, sep, septiembre, setiembre, septembre",
    10: "october, oct, octubre, octobre, oktober, okt",
    11: "november, nov, noviembre, novembre",
    12: "december, dec, diciembre, dic, decembre, dezember, dez",
}

# By their codes in EDTF.
SEASONS = {
    21: "spring, spr, primavera, printemps, fruhling, fruhjahr",
    22: "summer, summ, sum, verano, ete, sommer",
    23: "autumn, aut, fall, otono, automne, herbst",
    24: "winter, win, wint, invierno, hiver",
}
WINTER = 24
# "Winter 1920" can be at either end of 1920, so it covers the whole year.
SEASON_MONTHS = {21: (3, 5), 22: (6, 8), 23: (9, 11), WINTER: (1, 12)}

# Numbered as `date.weekday` numbers them.
WEEKDAYS = {
    0: "monday, mon, lunes, lundi, montag",
    1: "tuesday, tues, tue, martes, mardi, dienstag",
    2: "wednesday, wed, weds, miercoles, mercredi, mittwoch",
    3: "thursday, thurs, thur, thu, jueves, jeudi, donnerstag",
    4: "friday, fri, viernes, vendredi, freitag",
    5: "saturday, sat, sabado, samedi, samstag",
    6: "sunday, sun, domingo, dimanche, sonntag",
}

ORDINALS = (
    "first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth, eleventh, "
    "twelfth, thirteenth, fourteenth, fifteenth, sixteenth, seventeenth, eighteenth, nineteenth, "
    "twentieth, twenty first, twenty second, twenty third, twenty fourth, twenty fifth, "
    "twenty sixth, twenty seventh, twenty eighth, twenty ninth, thirtieth, thirty first"
)

PORTIONS = {"early": "early", "mid": "mid, middle", "late": "late"}
# The first and last year of each portion, counted from the start of the decade or century.
# They overlap, because writers do not agree on where one ends.
DECADE_PORTIONS = {"early": (0, 5), "mid": (3, 8), "late": (5, 9)}
CENTURY_PORTIONS = {"early": (0, 40), "mid": (30, 80), "late": (60, 99)}

UNDATED = (
    "undated, not dated, no date, no dates, nodate, no date given, no date available, n d, nd, "
    "unknown, unk, date unknown, dates unknown, unknown date, not known, date not known, "
    "undetermined, unspecified, not available, date not available, date not identified, "
    "date of publication not identified, date of production not identified, "
    "s d, sine die, sans date, s f, sin fecha, o j, o d, ohne jahr, ohne datum, undatiert"
)
# These mean that there is no date only when they are the whole value.
PLACEHOLDERS = "n a, na, none, null, not applicable, tbd, sd, s a, yyyy, yyyy mm dd, mm dd yyyy"

OTHERS = {
    Kind.CENTURY: "century, centuries, cent, siecle, jahrhundert, jh",
    Kind.CIRCA: "circa, ca, c, cir, circ, approximately, approximate, approx, about, abt, around, "
    "estimated, hacia, vers, um, ~",
    Kind.UNCERTAIN: "probably, prob, possibly, perhaps, maybe, likely, ?",
    Kind.COMMA: ",",
    Kind.AND: "and, y, et, und, &",
    Kind.OR: "or, ou, oder",
    Kind.TO: "to, through, thru, until, till, hasta, al, a, au, bis, -, /",
    Kind.BETWEEN: "between, betw, entre, zwischen",
    Kind.FROM: "from, desde, du, von, vom",
    Kind.BEFORE: "before, pre, prior to, not after, no later than, not later than, on or before, "
    "antes de, avant, vor",
    Kind.AFTER: "after, post, since, not before, no earlier than, not earlier than, on or after, "
    "despues de, apres, nach",
    Kind.OR_EARLIER: "or earlier, or before, and earlier",
    Kind.OR_LATER: "or later, or after, and later, onward, onwards",
    Kind.PRESENT: "present, ongoing, current, 9999",
    Kind.UNDATED: UNDATED,
    Kind.BULK: "bulk, bulk dates, primarily, predominant, predominantly, mostly",
    Kind.FILLER: "the, of, in, on, at, de, del, le, den, sometime, ad, a d, ce, inclusive, "
    "date, dated, created, creation, issued, published, printed, taken, written, postmarked, "
    "copyright, copyrighted, cop, ©, ℗",
}


def _vocabulary() -> dict[str, tuple[Kind, str]]:
    lists = [(kind, "", words) for kind, words in OTHERS.items()]
    lists += [(Kind.MONTH, f"{number:02}", words) for number, words in MONTHS.items()]
    lists += [(Kind.SEASON, str(code), words) for code, words in SEASONS.items()]
    lists += [(Kind.WEEKDAY, str(number), words) for number, words in WEEKDAYS.items()]
    lists += [(Kind.PORTION, portion, words) for portion, words in PORTIONS.items()]
    lists += [(Kind.NUMBER, str(n), word) for n, word in enumerate(ORDINALS.split(", "), 1)]
    return {
        word: (kind, value or word) for kind, value, words in lists for word in words.split(", ")
    }


VOCABULARY = _vocabulary()
