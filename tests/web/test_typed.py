import pytest

from fatigue_fe import InputError
from fatigue_fe.web.typed import typed_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("2,5", 2.5),
        ("2 000 000", 2e6),
        ("9.525", 9.525),
        ("0,125", 0.125),
        ("−,5", -0.5),
        ("2.000.000", 2e6),
        ("2,5e6", 2.5e6),
        ("2 5", None),
        ("full", None),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert typed_number("joint.left.thickness", text) == number


@pytest.mark.parametrize(("key", "text"), [("fatigue.required_cycles", "2.000"), ("joint.left.length", "2,000")])
def test_a_mark_that_could_be_decimal_or_thousands_is_asked_about(key, text):
    with pytest.raises(InputError, match=r"Is that 2 or 2000\?"):
        typed_number(key, text)
