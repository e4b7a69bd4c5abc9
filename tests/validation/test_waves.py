"""Damage in waves against Bureau Veritas's library Snoopy 2.6.0: 25 years at rest, on DNV's class D in air."""

import numpy as np
import pytest

import fatigue_fe
from fatigue_fe.inputs.errors import InputError

OMEGA, HEADINGS = np.linspace(0.05, 2, 391), np.arange(0, 181, 15)
STRESS = 20 * np.exp(-(((OMEGA[:, None] - 0.6) / 0.2) ** 2)) * np.abs(np.cos(np.radians(HEADINGS)))
SNOOPY = {"world-wide": (1.614, 0.503), "north-atlantic-2001": (3.856, 1.261), "north-atlantic-2022": (1.604, 0.511)}


def rows(table, mark=","):
    return "".join(mark.join(f"{value:.8g}" for value in row) + "\n" for row in table)


WIDE = "frequency [rad/s]," + rows([HEADINGS]) + rows(np.c_[OMEGA, STRESS])
LONG = "Heading [deg],Period [s],Amplitude [kPa/m]\n" + rows(
    (heading, 2 * np.pi / omega, 1000 * STRESS[m, n])
    for n, heading in enumerate(HEADINGS)
    for m, omega in enumerate(OMEGA)
)
WORDED = (
    "Deck stress per wave amplitude (ksi/ft)\nWave freq [rad/s],T [s],"
    + ",".join(f"Amp {heading} deg,Phase {heading} deg" for heading in HEADINGS).replace("Amp 90 deg", "90 (beam)")
    + "\n"
    + rows(np.c_[OMEGA, 2 * np.pi / OMEGA, np.repeat(STRESS * 0.3048 / 6.894757, 2, axis=1)])
)
ROUND = (
    "omega"
    + "".join(f",{heading:.3E}" for heading in (*-HEADINGS[1:], *HEADINGS))
    + "\n"
    + rows(np.c_[OMEGA, STRESS[:, 1:], STRESS])
)


def hydrostar(unit="N.m/m", speed=0):
    head = (
        f"# Forward speed : {speed} m/s\n#UNIT : {unit}\n#NBHEADING 13\n#HEADING {rows([HEADINGS], ' ')}#---w(r/s)---\n"
    )
    return head + rows(np.c_[OMEGA, 2e7 * STRESS, 0 * STRESS], " ") + "#------\n#ENDFILE\n"


@pytest.fixture
def life(tmp_path):
    def of(text=WIDE, **waves):
        (tmp_path / "rao").write_text(text)
        waves = {"transfer": str(tmp_path / "rao"), "scatter": "world-wide"} | waves
        return fatigue_fe.life({"load": {"years": 25, "waves": waves}, "fatigue": {"curve": "dnv"}})

    return of


@pytest.mark.parametrize("sea", SNOOPY)
def test_head_seas_and_all_headings(life, sea):
    found = [life(scatter=sea, **keys).life.damage for keys in ({"headings": [180], "spreading": 0}, {})]
    assert found == pytest.approx(SNOOPY[sea], rel=0.01)


def test_every_layout_gives_the_same(life):
    results = life(), life(LONG), life(hydrostar(), section_modulus=20), life(WORDED), life(ROUND)
    assert [one.life.damage for one in results] == [pytest.approx(results[0].life.damage, rel=1e-4)] * len(results)
    assert [one.tables[0].open_parts for one in results] == [[]] * len(results)
    assert [found.code for found in results[0].findings] == ["headings mirrored", "ship at rest"]


def test_speed_adds_cycles_in_head_seas_and_takes_them_in_following_ones(life):
    narrow = "omega,0,180\n0.599,0,0\n0.6,900,900\n0.601,0,0\n"
    for heading, sign in ((180, 1), (0, -1)):
        rate = life(narrow, headings=[heading], spreading=0, speed=3600 / 1852 * 5).waves.mean_rate
        assert 2 * np.pi * rate == pytest.approx(0.6 + sign * 0.36 * 5 / 9.81, abs=0.001)  # the peak's half width
    assert life(hydrostar(speed=5), section_modulus=20).life.damage == pytest.approx(
        life(speed=9.7192).life.damage, rel=1e-4
    )


@pytest.mark.parametrize(
    ("text", "waves", "words"),
    [
        (hydrostar(), {}, "section_modulus is missing"),
        (hydrostar("deg/m"), {}, "is a motion"),
        (hydrostar().replace("#ENDFILE", ""), {}, "cut short"),
        (WIDE, {"section_modulus": 20}, "section_modulus has no meaning"),
        ("omega,135,180\n0.2,1,1\n0.9,1,1\n", {}, "no heading between 225° and 135°"),
        ("omega,0,15,30,90,105\n0.2,1,1,1,1,1\n0.9,1,1,1,1,1\n", {"headings": [60], "spreading": 0}, "30° and 90°"),
        ("#RAOTYPE: INTERNALLOAD\n#COMPONENT: 4\n" + hydrostar(), {"section_modulus": 20}, "torsion"),
        ("#RAOTYPE: PRESSURE\n" + hydrostar("Pa/m"), {}, "no bending moment"),
        ("speed [kn],omega,stress\n5,0.2,1\n16,0.9,1\n", {}, "is for 5 and 16 knots"),
        ("omega,0 head,90 beam,180 (following)\n0.2,1,1,1\n0.9,1,1,1\n", {}, "180° is head seas"),
        ("omega,RAO^2\n0.2,1\n0.9,1\n", {}, "It needs"),
        ("Encounter frequency [rad/s],stress\n0.2,1\n0.9,1\n", {}, "Encounter"),
        ("omega,stress\n0.2,1\n0.9,1\n", {"spreading": 2}, "spreading has no meaning"),
    ],
)
def test_what_does_not_fit_is_refused(life, text, waves, words):
    with pytest.raises(InputError, match=words):
        life(text, **waves)


@pytest.mark.parametrize(("last", "warned"), [(0.8, True), (1.1, False)])
def test_a_transfer_function_is_said_to_be_cut_short_only_before_it_has_died_out(life, last, warned):
    """At 0.8 rad/s the stress is 37 % of its peak, and at 1.1 it is 0.2 %."""
    text = "omega,stress\n" + rows(np.c_[OMEGA, STRESS[:, 0]][last >= OMEGA])
    assert any("has not died out" in warning for warning in life(text).warnings) == warned


@pytest.mark.parametrize(
    "layout",
    [
        "Ship speed: 16 kn; wind 12 m/s\nomega,stress\n0.2,1\n0.9,1\n",
        "# V = 8.231 m/s, heading 180 deg\nomega,stress\n0.2,1\n0.9,1\n",
        "omega,Stress RAO,Speed [kts]\n0.2,1,16\n0.9,1,16\n",
    ],
)
def test_a_speed_is_used_wherever_the_file_states_it(life, layout):
    result, told = life(layout), life("omega,stress\n0.2,1\n0.9,1\n", speed=16)
    assert (result.life.damage, result.tables[0].open_parts) == (pytest.approx(told.life.damage, rel=1e-4), [])


@pytest.mark.parametrize(
    ("text", "waves", "code"),
    [
        ("omega,stress,Speed\n0.2,1,16\n0.9,1,16\n", {}, "open in a table"),
        ("180 = following seas\nomega,stress\n0.2,1\n0.9,1\n", {}, "open in a table"),
        ("Non-dimensional RAO\nomega,RAO\n0.2,1\n0.9,1\n", {}, "open in a table"),
        ("Fn = 0.2\nomega,stress\n0.2,1\n0.9,1\n", {}, "open in a table"),
        ("Stress per unit wave height\nomega,stress\n0.2,1\n0.9,1\n", {}, "open in a table"),
        ("omega,0,90,90 something,180\n0.2,1,1,1,1\n0.9,1,1,1,1\n", {}, "open in a table"),
        ("#MEANVALUE : 1.1E+09\n" + hydrostar(), {"section_modulus": 20}, "open in a table"),
        (hydrostar(), {"section_modulus": 20, "speed": 14}, "speed differs from the file's"),
        ("omega,0,90,180\n0.2,1,1,1\n0.9,1,1,1\n", {}, "headings far apart"),
    ],
)
def test_what_a_transfer_function_leaves_in_doubt(life, text, waves, code):
    assert code in [found.code for found in life(text, **waves).findings]
