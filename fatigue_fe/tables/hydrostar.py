"""HydroStar's .rao: lines that start with #, then rows of a frequency, n amplitudes and n phases."""

import re
from collections.abc import Iterator
from pathlib import Path

from fatigue_fe.inputs.errors import InputError
from fatigue_fe.inputs.text import refuse_oversize
from fatigue_fe.tables.sheet import Facts, Header, Sheet


def read(path: Path, max_rows: int, encoding: str) -> Sheet:
    """Open a HydroStar file, with a column for the amplitude and one for the phase at each heading."""
    refuse_oversize(path, 50)
    lines = path.read_text(encoding=encoding).splitlines()
    first = next((row for row, line in enumerate(lines) if line.strip() and not line.lstrip().startswith("#")), 0)
    head = "\n".join(lines[:first])

    def stated(name: str) -> str:
        found = re.search(rf"(?im)^#\s*{name}\b[ :]*(.*)$", head)
        return found[1].strip() if found else ""

    headings, count = stated("HEADING").split(), stated("NBHEADING")
    if not first or not headings or count != str(len(headings)) or not stated("UNIT"):
        raise InputError("needs #UNIT, #NBHEADING, that many in #HEADING, and rows. Export it again.", str(path))
    if not any(line.startswith("#ENDFILE") for line in lines):
        raise InputError("has no #ENDFILE, so it may be cut short. Export it again.", str(path))
    if re.search(r"(?i)\bRE(AL)?\s*/\s*IM|COS\s*/\s*SIN", head):
        raise InputError("holds real and imaginary parts. Export amplitudes and phases.", str(path))
    if re.search(r"(?i)-(we|Te)\s*\(", head):
        raise InputError("is by the frequency of encounter. Export it by the wave's own frequency.", str(path))
    rate = "Hz" if re.search(r"(?i)-\w+\s*\(Hz", head) else "rad/s"
    axis = ("period", "s") if re.search(r"(?i)-(T|period)\s*\(s", head) else ("frequency", rate)
    names = [axis[0], *headings, *(f"phase at {heading}" for heading in headings)]
    units = [axis[1], *[stated("UNIT")] * len(headings)]
    speed = stated("Forward speed").removesuffix("m/s").strip()
    facts = Facts(speed, stated("RAOTYPE"), stated("COMPONENT"), stated("MEANVALUE"))

    def rows() -> Iterator[list[str]]:
        return ([line] if line.startswith("#") else line.split() for line in lines)

    return Sheet("HydroStar", rows, header=Header(names, units, first), decimal=".", facts=facts)
