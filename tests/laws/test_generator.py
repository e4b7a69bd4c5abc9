from fatigue_fe.assessment.case import JointCase
from fatigue_fe.inputs.model import choices_of, inner_models, keys_of, leaves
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
    for seed in range(5000):
        wanted -= set(drawn(draw_case(seed)))
        if not wanted:
            break
    assert wanted == set()


def test_a_seed_gives_one_case():
    assert draw_case(7) == draw_case(7) != draw_case(8)
