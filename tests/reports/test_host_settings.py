"""Pictures do not depend on the settings of the program that calls us, and leave them as they were."""

import ast

import matplotlib
from matplotlib import style

import fatigue_fe
from tests.support import CASES, ROOT

CALLERS = ["dark_background", {"text.usetex": True, "font.size": 30, "lines.linewidth": 9}]


def pictures(folder):
    result = fatigue_fe.life(CASES / "gauge.toml", out=folder, report=True)
    cell = fatigue_fe.weld_check(CASES / "bracket.toml")._repr_html_()
    return result.life, [path.read_bytes() for path in sorted(folder.glob("*.png"))], cell


def test_a_report_and_a_cell_are_the_same_under_the_callers_matplotlib_settings(tmp_path):
    plain = pictures(tmp_path / "plain")
    with style.context(CALLERS):
        settings = dict(matplotlib.rcParams)
        assert pictures(tmp_path / "styled") == plain
        assert dict(matplotlib.rcParams) == settings
    assert (len(plain[1]), "<img" in plain[2]) == (2, True)


def test_every_picture_is_drawn_in_the_default_style():
    modules = [ast.parse(path.read_text()) for path in (ROOT / "fatigue_fe").rglob("*.py")]
    functions = [node for module in modules for node in ast.walk(module) if isinstance(node, ast.FunctionDef)]
    drawing = [one for one in functions if "canvas(" in ast.unparse(one.body)]
    assert len(drawing) > 20
    assert [one.name for one in drawing if "default_style()" not in map(ast.unparse, one.decorator_list)] == []
