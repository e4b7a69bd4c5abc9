"""The manual's examples run, its links lead somewhere, and its generated parts are current."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from docs import generate
from tests.support import CASES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if re.search("```(sh|python|toml)", page.read_text())], ids=lambda p: p.name
)
def test_the_examples_run(page, cli, tmp_path):
    """A toml or csv block names its file in its first line. Commands other than our own are left to CI."""
    shutil.copytree(CASES, tmp_path / "cases")
    names, last = {}, ""
    for language, code in BLOCK.findall(page.read_text()):
        if language in ("toml", "csv"):
            Path(re.match(r"# (\S+)", code)[1]).write_text(code)
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for line in (line for line in code.splitlines() if line.startswith("fatigue-fe ")):
                exit_code, last, err = cli(*shlex.split(line, comments=True)[1:])
                assert exit_code == (1 if "# exits 1" in line else 0), (line, err)
        elif language == "console":
            assert " ".join(code.split()) in " ".join(last.split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_schemas_and_the_page_of_keys_are_current():
    assert [path.name for path, text in generate.from_the_models().items() if path.read_text() != text] == [], (
        "run make docs"
    )
