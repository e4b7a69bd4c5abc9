"""What holds for every valid case, whatever its joint, load, curve and treatment. Lives are the judged ones."""

from tests.laws import of_advice, of_cracks, of_guards, of_spellings, of_statics
from tests.laws.trial import LAWS

__all__ = ["LAWS", "of_advice", "of_cracks", "of_guards", "of_spellings", "of_statics"]
