import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fatigue_fe
from fatigue_fe import InputError
from fatigue_fe.commands.starters import model_of
from fatigue_fe.inputs.model import leaves, validate
from fatigue_fe.inputs.source import parse_setting, read_source
from tests.support import DECK, ROOT, joint

TEXT = DECK.read_text().replace("Deck butt", "Söhne ± Š")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_case_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (tmp_path / "case.toml").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_source(tmp_path / "case.toml").data == read_source(DECK, {"title": "Söhne ± Š, frame 42"}).data


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("eccentricity = 1,2", ["line 12", "decimal comma"]),
        ('eccentricity = "1,2"', ["misalignment.eccentricity", "decimal comma", "1.2"]),
        ("eccentricity = 1.2 mm", ["line 12", "unit"]),
        ("eccentricity = −1.2", ["minus"]),
        ("eccentricity = .2", ["0.5"]),
        ("eccentricity = nan", ["misalignment.eccentricity", "finite"]),
        ("eccentricity = true", ["misalignment.eccentricity", "number"]),
        ("eccentricity = [1]", ["misalignment.eccentricity", "number"]),
        ("excentricity = 1.2", ["misalignment.excentricity", "Did you mean eccentricity?"]),
        ("fat = 90", ["Did you mean fatigue.fat?"]),
        ("angle = 1", ["repeats a key"]),
        ("eccentricity = 14", ["misalignment.eccentricity", "overlap"]),
    ],
)
def test_a_slip_gets_one_line_with_file_key_and_fix(cli, tmp_path, typed, words):
    (tmp_path / "deck.toml").write_text(DECK.read_text().replace("eccentricity = 1.2", typed))
    code, out, err = cli("run", "deck.toml")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert all(word in err for word in ["deck.toml", *words]), err
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("content", "word"),
    [
        (b"\x89PNG\0\0\0\rIHDR" + bytes(range(256)), "not text"),
        (b"a=" + b"[" * 5000, "nested"),
        (b"#" * 2_100_000, "limit"),
        (b"format = 2", "format 2"),
        (b"a." * 5000 + b"a = 1", "dots"),
    ],
    ids=["binary", "deep", "large", "newer", "dotted"],
)
def test_a_file_that_is_no_case_is_refused(tmp_path, content, word):
    (tmp_path / "case.toml").write_bytes(content)
    with pytest.raises(InputError, match=word):
        read_source(tmp_path / "case.toml")


def test_set_reaches_into_lists_and_removes_keys():
    settings = ["load.blocks.1.range=70", "fatigue.required_years=", "fatigue.curve=EN 1993", "title=42"]
    case = fatigue_fe.life(ROOT / "fatigue_fe/output/starters/life.toml", set=dict(map(parse_setting, settings))).input
    assert [block.range for block in case.load.blocks] == [120, 70, 25]
    assert (case.fatigue.required_years, case.fatigue.curve, case.title) == (None, "en1993", "42")


VALUES = st.one_of(
    st.text(max_size=8),
    st.floats().map(repr),
    st.integers(-3, 1000).map(str),
    st.sampled_from(
        [
            "",
            "true",
            "[]",
            "{}",
            "[1,2]",
            "[[1]]",
            "{a=1}",
            "1,5",
            "1e400",
            "2020-01-01",
            "9" * 5000,
            "0",
            "1e-9",
            "0.5",
        ]
    ),
)
COMMANDS = {
    "life": "life",
    "weld-size": "weld_size",
    "weld-check": "weld_check",
    "consumables": "weld_consumables",
    "chock": "chock",
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["butt", *COMMANDS])
@settings(max_examples=300)
@given(data=st.data())
def test_any_setting_ends_in_a_result_or_an_input_error(kind, data):
    model, path = model_of(kind), ROOT / f"fatigue_fe/output/starters/{kind}.toml"
    known = [name.replace(".N.", ".0.") for name, _ in leaves(model)]
    known += sorted({name.rpartition(".")[0] for name in known})
    keys = st.one_of(st.sampled_from(known), st.sampled_from(known), st.text("load.0 fx\n", max_size=8))
    texts = [f"{key}={value}" for key, value in data.draw(st.lists(st.tuples(keys, VALUES), min_size=1, max_size=2))]
    message = ""
    try:
        values = dict(map(parse_setting, texts))
        if kind == "butt":
            validate(model, read_source(path, values).data).outlines()
        else:
            getattr(fatigue_fe, COMMANDS[kind])(path, set=values)
    except InputError as error:
        message = error.message
    assert len(message) < 600


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"joint__cap__height": -2}, "joint.cap.height"),
        ({"joint__cap__height": 9}, "joint.cap.height"),
        ({"joint__left__length": 12}, "joint.left.length"),
        ({"load__support": None}, "load.support"),
        ({"load__min": 200}, "load.max"),
        ({"fatigue": {"curve": "dnv", "top": {"fat": 90}}}, "fatigue.top.fat"),
        ({"fatigue": {"curve": "en1993", "treatment": "tig"}}, "fatigue.treatment"),
        ({"load": None, "load__condition": [{"weibull": {"shape": 1, "cycles": 9}}]}, "load.condition.0.weibull.range"),
        ({"load": None, "load__condition": [{"max": 1, "min": 2, "cycles": 9}]}, "load.condition.0.max"),
        ({"load": None, "load__condition": [{"blocks": [{"range": 1, "cycles": 0}]}]}, "load.condition.0.blocks"),
        ({"analysis__notch": True, "imperfection": [{"type": "undercut", "depth": 1}]}, "imperfection.0.toe"),
    ],
)
def test_an_input_error_carries_the_key_at_fault(keys, key):
    with pytest.raises(InputError) as raised:
        fatigue_fe.run(joint(**keys))
    assert (raised.value.key, pickle.loads(pickle.dumps(raised.value)).key) == (key, key)
