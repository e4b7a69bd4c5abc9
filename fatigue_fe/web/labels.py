"""The page's own words for keys and choices, in its form and in every message that it shows."""

import re

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.source import package_data
from fatigue_fe.output.words import capital, in_words, on_paper, typeset

WORDS = package_data(__package__, "labels.toml")
LABELS: dict[str, str] = WORDS["labels"]
MEANINGS: dict[str, str] = WORDS["meanings"]
TRUTH = {"false": "No", "true": "Yes"}
# A dotted key, perhaps with a value that a message says to give it.
KEY = re.compile(r'(?<![\w./])(?P<key>[a-z]+(?:\.(?:[a-z_]+|\d+))+)(?: = "?(?P<choice>[a-z][\w-]*)"?)?')


def label_of(key: str) -> str | None:
    """Give the label of a key's field. A loading condition's fields are labelled as the load's are."""
    return LABELS.get(re.sub(r"condition\.(\d+|N)\.", "", key))


def choice_name(key: str, choice: str) -> str:
    """Give the plain name of one of a key's choices."""
    return (TRUTH | WORDS["choices"].get(key.rpartition(".")[2], {})).get(choice, choice)


def labelled(text: str, is_tube: bool = False) -> str:
    """Reword a message for the page: each field by its label, and without the sentences about the command line."""

    def by_label(found: re.Match[str]) -> str:
        if (label := label_of(found["key"])) is None:
            return found[0]
        return f"“{label}”" + (f" to “{choice_name(found['key'], found['choice'])}”" if found["choice"] else "")

    text = text.replace('set misalignment.offset_sign = "known"', "choose “The higher plate”")
    return capital(typeset(in_words(on_paper(KEY.sub(by_label, text)), JointCase, is_tube)))
