"""What a line of text beside a table states: a title, a comment, or a closing note."""

import re
from collections.abc import Sequence

from fatigue_fe.tables.quantities import Quantity
from fatigue_fe.tables.sheet import SCALE_WORDS
from fatigue_fe.tables.units import is_measuring_unit

NUMBER = r"[-+−]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
# With no unit, a rate is in Hz.
SAMPLING_RATE = re.compile(
    r"(?im)(?:(?=(sampl\w*\W?(rate|freq)|abtast|\bfs\b).*\d\W*$)|(?=.*\d\s*k?(Hz|S/s|sps|samples (per|a|/) ?s)))"
    r"(sampl|abtast|\bfs\b|\brate\b|\bfreq|logged|recorded|(?=\d+ samples per))[^\d\n]{0,25}(?P<rate>\d+([.,]\d+)?)"
    r"\s*(?P<kilo>k)?(Hz|S/s|sps|samples|\W*$)"
)
SAMPLING_INTERVAL = re.compile(
    r"(?i)(\bdt\b|interval|time.?step|delta.?t)[^\d\n]{0,10}(?P<step>\d+([.,]\d+)?(e-?\d+)?)\s*(?P<unit>ms|s|min)(ec)?\b"
)
NUMBERED = (
    "ver|version|rev|revision|release|build|firmware|edition|drawing|dwg|frames?|fr|table|fig|figure|section|chapter"
    "|appendix|annex|no|nr|rec|job|project|report|serial|run|channel|ch|dlc"
    "|ansys|abaqus|nastran|wamit|aqwa|wadam|sesam|hydrostar|orcaflex|bladed|openfast|matlab|labview|catman|shipx"
    "|comsol|dyna"
)
# Numbers that cannot change a result.
HARMLESS = [
    SAMPLING_RATE,
    SAMPLING_INTERVAL,
    re.compile(rf"{NUMBER}\s*k?Hz\b"),
    re.compile(r"\d{1,4}([./-])\d{1,2}\1\d{1,4}|\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?h\b)?|\bv\d+(\.\d+)+"),  # dates
    re.compile(rf"(?i)\b({NUMBERED})\b\.?[\s:=#]*[\w./-]*\d[\w./-]*+(?!\s*(mm|m|mpa|kn|deg)\b)"),
    re.compile(rf"(?i){NUMBER}\s*(°\s?|deg\.?\s?)[CF]\b|\btemp\w*\W{{1,4}}{NUMBER}"),
    re.compile(r"\b\d\d?[.,]\d+ ?[NS][ ,;/]+\d{1,3}[.,]\d+ ?[EW]\b"),
    re.compile(rf"\d[\d.,]*\s*°[\d\s.,'′\"]*[NSEW]\b|(?i:\b(lat|lon)\w*)\W{{1,4}}{NUMBER}\s*(°|deg)?\s*[NSEW]?"),
    re.compile(rf"(?i)\b([xyz]\s*[:=]|position|pos|location|elevation|station|chainage)[\s:=.]*{NUMBER}\s*(mm|m)?\b"),
    re.compile(r"^Description from the FAST input file:.*"),  # a part of OpenFAST's own header
    re.compile(rf"(?i){NUMBER}\s*(mm|m)\s+(from|aft|fwd|forward|above|below|off)\b"),
]
# Words that change the size of every number, in a table of any kind.
MULTIPLIED = re.compile(
    r"(?i)%|‰|\bper\s?(cent|mil)|\bpercent|\b(thousands?|millions?|tenths|hundredths)\b|\b(multipl(y|ied)|divided?) by"
    r"|(?<![a-z\d])[x×*]\s?1(0\b|00|e|0\^|0[⁰-⁹²³])|\b1/10+\b|\bnormali[sz]ed|\d\s*times\b|\brepeated\b"
    r"|\bimperial\b|\bcustomary\b|cumulative|exceedance|\blog10\b|\d+ classes\b"
    r"|non.?dimensional|dimensionless|\b(lower|upper) (bin |class )?(edge|limit|bound)"
)
SCALE = Quantity(
    "a factor on the numbers", hints=SCALE_WORDS, telling=r"\bin (thousands|millions)\b", cure="If so, apply it."
)


def meaning_of(line: str, quantities: Sequence[Quantity]) -> Quantity | None:
    """Find the quantity that a line gives a value to, if any. A time of day is harmless, unless it is a duration."""
    text = _without_harmless(re.sub(r"(?i)(duration|length|elapsed|ment time)(\W+\d+):\d\d\S*", r"\1\2", line[:1000]))
    return next((one for one in (*quantities, SCALE) if one.has_value_in(text)), None)


def holds_a_measure(line: str) -> bool:
    """Tell whether a line holds a number with decimals or with a unit, or words that scale the table."""
    text = _without_harmless(line)
    for found in re.finditer(rf"(?<![\w.,/-])({NUMBER})\s*([^\s,;:()]*)(\s+\w)?", text):
        number, unit = found[1], found[2].rstrip(".")
        has_decimals = re.search(r"\.\d|,(?!\d{3}$)|[eE]", number) and not found[2].startswith((".", "_"))
        if has_decimals or (is_measuring_unit(unit) and not (unit == "in" and found[3])):
            return True
    return bool(MULTIPLIED.search(text))


def is_multiplied(heading: str) -> bool:
    """Tell whether a heading has a factor in it, as "Stress x10" and "Stress/10" have."""
    return bool(re.search(r"(?i)((?<![a-z\d])[x×*]|(?<=[a-z\]])/)\s?1(0+\b|e\d|0\^|0[⁰-⁹²³])", heading))


def with_unit_last(line: str) -> str:
    """Rewrite "Duration [s],600" and "Duration,600,s" as "Duration: 600 s", the form that every rule here knows."""
    line = re.sub(rf"\s*[\[(]([^\])\d]{{1,12}})[\])][\s:=,;]+({NUMBER})\W*$", r": \2 \1", line[:1000])
    return re.sub(rf"(?<=[^\W\d])[,;]({NUMBER})[,;]?(\S*)$", r": \1 \2", line).rstrip()


def _without_harmless(line: str) -> str:
    text = with_unit_last(line).lstrip("#%/! ")
    for pattern in HARMLESS:
        text = pattern.sub(" ; ", text)
    return text
