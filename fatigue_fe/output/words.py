"""Keys, sites and inputs in people's words, for a report or the page."""

import re
from collections.abc import Collection
from functools import cache
from pathlib import PurePath

from fatigue_fe.inputs.model import Case, Section, Text, choices_of, leaves, role_of, unit_of
from fatigue_fe.records import digits

OWN_WORDS = {
    "load.max": "highest stress",
    "load.min": "lowest stress",
    "load.mean": "mean stress",
    "load.waves.length": "ship's length",
    "load.waves.breadth": "ship's breadth",
    "load.waves.draught": "ship's draught",
    "load.waves.speed": "ship's speed",
    "load.waves.block_coefficient": "block coefficient",
    "load.waves.section_modulus": "section modulus",
    "joint.welded": "how it was welded",
    "joint.stiffener.sides": "standing on",
    "fatigue.fat": "FAT class",
    "bolts.preload": "preload",
    "bolts.hole_diameter": "the diameter of the holes",
    "chocks.holes_area": "their area",
    "chocks.friction": "the friction between resin and steel",
    "chocks.height": "the chocks' height",
    "machine.temperature": "temperature",
    "material.youngs_modulus": "Young's modulus",
}
CAPITALS = {"scf", "fat", "hfmi", "tig", "iiw", "dnv", "abs", "ctod", "iacs", "iso", "en1993", "bs7910", "jonswap"}
TYPED = re.compile(r"""(?<!\w)--[a-z]|`|[a-z] = (true|false|")|\[[a-z]+\] table|table\.csv""")
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
MOST_LISTED = 4  # entries of a list; of more, only the count is given


def spaced(name: str) -> str:
    """Write a name from a case file, or a site's name, as separate words. Its indices then count from 1."""
    words = (str(int(word) + 1) if word.isdecimal() else word for word in re.split(r"[._]", name))
    return " ".join(word.upper() if word in CAPITALS else word for word in words)


def key_words(key: str) -> str:
    """Write a dotted key in people's words, such as "highest stress" for load.max."""
    return OWN_WORDS.get(key) or spaced(re.sub(r"^(joint|misalignment|fatigue|analysis|material|load)\.", "", key))


def capital(text: str) -> str:
    """Make the first letter a capital, and leave the others as they are."""
    return text[:1].upper() + text[1:]


def site_words(text: str, is_tube: bool = False) -> str:
    """Spell out the names of sites within a text. A tube has an outside and an inside, for a top and a bottom."""

    def spelt(found: re.Match[str]) -> str:
        words = spaced(found[0])
        return words.replace("top", "outside").replace("bottom", "inside") if is_tube else words

    sites = r"(?<![\w./])((top|bottom)_(left|right)(_root)?|(left|right)_root|pore_\d+|least_scf)(?!\w|\.\w)"
    return re.sub(sites, spelt, text)


def in_words(text: str, model: type[Case], is_tube: bool = False) -> str:
    """Spell out, within a text, the names of sites and the keys of this kind of case."""

    def spelt(found: re.Match[str]) -> str:
        name = re.sub(r"\.\d+", ".N", found[0])
        is_end_of_a_key = "_" in name and any(key.endswith(f".{name}") for key in _keys(model))
        return key_words(found[0]) if ("." in name and name in _keys(model)) or is_end_of_a_key else found[0]

    return site_words(re.sub(r"(?<![\w./])[a-z_]+(?:\.(?:[a-z_]+|\d+))*", spelt, text), is_tube)


@cache
def _keys(model: type[Case]) -> set[str]:
    """Give every dotted key of a kind of case, and every table above those keys."""
    return {key.rsplit(".", cut)[0] for key, _ in leaves(model) for cut in range(key.count(".") + 1)}


def on_paper(text: str) -> str:
    """Leave out the sentences that only tell what to type. A signed sheet is read away from the program."""
    first, *rest = re.split(r"(?<=[.?]) (?=[A-Z-])", text)
    return " ".join([first, *(one for one in rest if not TYPED.search(one))])


def typeset(text: str) -> str:
    """Write units and powers of ten as in print, and keep each number on one line with its thousands and its unit."""
    text = text.replace("N/mm^1.5", "MPa√mm").replace("traightening would", "traightening under load would")
    text = re.sub(r"(?<![\w.])(\d(?:\.\d+)?)e([-+])0?(\d\d?)\b(?!\.\w)", _power_of_ten, text)
    return re.sub(r"(?<=\d) (?=\d{3}\b|(?:mm|MPa|m|N|kg|%)(?!\w))", "\N{NO-BREAK SPACE}", text)


def _power_of_ten(found: re.Match[str]) -> str:
    return f"{found[1]}·10{(found[2].strip('+') + found[3]).translate(RAISED)}"


def stated(section: Section, prefix: str = "", without: Collection[str] = ()) -> str:
    """Say what was given in a table of a case, as "taper 4; cap: width 20 mm, height 2 mm"."""
    plain, nested = [], []
    for name, declared in type(section).model_fields.items():
        value, key = getattr(section, name), prefix + (declared.alias or name)
        if name not in section.model_fields_set or name in without or value in (None, "", []):
            continue
        label = OWN_WORDS.get(key) or spaced(declared.alias or name)
        entries = value if isinstance(value, list | tuple) else [value]
        if len(entries) > MOST_LISTED:
            plain.append(f"{label}: {len(entries)} entries")
        elif isinstance(entries[0], Section):
            nested += [f"{dict(one).get('name') or label}: {stated(one, f'{key}.', ['name'])}" for one in entries]
        elif isinstance(value, bool):
            plain.append(label if value else f"no {label}")
        else:
            is_choice, unit = value in choices_of(declared), unit_of(declared).replace("deg", "°")
            shown = spaced(str(value).replace("-", " ")) if is_choice and isinstance(value, str) else _value(value)
            shown = PurePath(shown).name if role_of(declared, Text) else shown
            label = "" if label == unit else label
            plain.append(f"{label} {shown}" if is_choice else f"{label} {shown} {unit}".replace(" °", "°").strip())
    return "; ".join(filter(None, [", ".join(plain), *nested]))


def _value(value: object) -> str:
    if isinstance(value, list | tuple):
        return " / ".join(map(_value, value))
    return digits(value, 5).replace("-", "−", int(value < 0)) if isinstance(value, float) else str(value)
