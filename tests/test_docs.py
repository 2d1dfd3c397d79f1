"""Every `sh` and `python` example in the manual runs, and every link leads somewhere."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from paths import DATA, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text):
    return re.findall(r"^```(sh|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def pages_with_examples():
    """Today's pages, and each page of a release whose examples have changed since."""
    pages = {page.name: blocks(page.read_text()) for page in PAGES}
    for release in sorted(DATA.glob("examples-*.md")):
        for section in release.read_text().split("\n## ")[1:]:
            if blocks(section) not in pages.values():
                pages[f"{release.stem} {section.split()[0]}"] = blocks(section)
    return [pytest.param(examples, id=name) for name, examples in pages.items() if examples]


@pytest.mark.parametrize("examples", pages_with_examples())
@pytest.mark.slow
def test_examples_run(examples, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    script = ""
    for language, text in examples:
        if language == "python":
            script += text
            continue
        for line in text.replace("\\\n", " ").splitlines():
            if line.startswith("geofactor "):
                code, _, err = cli(*shlex.split(line, comments=True)[1:])
                assert code == 0, f"{line}\n{err}"
    if script:
        Path("page.py").write_text(script)
        done = subprocess.run([sys.executable, "page.py"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_map_names_only_modules_that_exist():
    paths = re.findall(r"`([\w/]+/[\w.]*)`", (ROOT / "docs" / "code-map.md").read_text())
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_readme_quotes_the_audits_as_they_stand():
    catalogue = (ROOT / "docs" / "formulas.md").read_text()
    quoted = re.findall(r"\| ([-+][\d.]+%) \| `([\w-]+)` \|", (ROOT / "README.md").read_text())
    assert len(quoted) >= 5
    for error, name in quoted:
        assert re.search(rf"^\| `{name}` .*\| {re.escape(error)}", catalogue, re.MULTILINE), name
