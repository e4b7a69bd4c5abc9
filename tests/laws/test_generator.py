import pytest

from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import choices_of, inner_models, keys_of, leaves
from tests.laws.features import FEATURES, PAIRS
from tests.laws.generator import EXCUSED, draw_case


def drawn(holder, prefix=""):
    """Each dotted key, and each key with its choice."""
    for name, value in holder.items():
        for entry in value if isinstance(value, list) else [value]:
            if isinstance(entry, dict):
                yield from drawn(entry, f"{prefix}{name}.{'N.' * isinstance(value, list)}")
            yield from (prefix + name, f"{prefix}{name}={entry}")


def test_every_key_and_choice_is_drawn_or_excused():
    fields = list(leaves(JointCase))
    for kind in inner_models(keys_of(JointCase)["joint"].annotation):
        fields += leaves(kind, "joint.")
    fields = [(name, field) for name, field in fields if not name.startswith(tuple(EXCUSED))]
    wanted = {name for name, _ in fields} | {f"{name}={word}" for name, field in fields for word in choices_of(field)}
    for seed in range(0, 20_000, 2):
        wanted -= set(drawn(draw_case(seed)))
        if not wanted:
            break
    assert wanted == set()


def test_a_seed_gives_one_case():
    assert draw_case(7) == draw_case(7) != draw_case(8)


@pytest.mark.slow
def test_every_pair_of_features_is_drawn_in_a_thousand_seeds():
    cases = [draw_case(seed) for seed in range(1, 1000, 2)]
    assert [pair for pair in PAIRS if not any(all(FEATURES[name](case) for name in pair) for case in cases)] == []
