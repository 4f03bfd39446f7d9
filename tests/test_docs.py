"""The manual's examples run, and print what their comments say."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from core.studies.files import read_study
from tests.commandline import hazardlab
from ui.catalogue import TOPICS
from ui.commands.parser import run

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language, pages=PAGES):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [block for page in pages for block in pattern.findall(page.read_text("utf-8"))]


def links(page):
    prose = re.sub(r"`[^`\n]*`", "", page.read_text("utf-8"))
    return re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose)


def anchor_of(heading):
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    shutil.copy(
        ROOT / "tests/fixtures/projects/version-1-every-section.json", tmp_path / "project.json"
    )
    (tmp_path / "study.toml").write_text(blocks("toml", [ROOT / "docs/studies.md"])[0])
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.splitlines()[0][-30:])
def test_python_examples(code, in_a_clone, capsys):
    exec(code, {})
    printed = capsys.readouterr().out.splitlines()
    assert printed
    assert set(re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)) <= set(printed)


@pytest.mark.parametrize(
    "command", re.findall(r"^hazardlab (\w.*)$", "".join(blocks("sh")), re.MULTILINE)
)
@pytest.mark.thorough
def test_command_examples(command, in_a_clone):
    status, out, err = hazardlab(*shlex.split(command))
    assert status == 0 and out, err


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda text: text.splitlines()[0])
def test_study_files(text):
    assert read_study(text).chunk_count() > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)$", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in map(anchor_of, headings), f"{target}#{anchor}"


def test_every_page_is_linked():
    linked = {(page.parent / to).resolve() for page in PAGES for to, _ in links(page) if to}
    assert set(PAGES[1:]) <= linked


def test_named_flags_exist(capsys):
    verbs = [verb.name for topic in TOPICS.values() for verb in topic.verbs]
    plans = [f"plan {each}" for each in ("demonstrate", "precision", "scheme", "inspect")]
    for each in ["", *verbs, *plans]:
        with pytest.raises(SystemExit):
            run([*each.split(), "--help"])
    flag = re.compile(r"(?<![\w-])--[a-z][a-z-]*(?![\w.-])")
    # The other pages also name the flags of benchmarks.
    manual = [page for page in PAGES if not {"validation", "performance.md"} & set(page.parts[-2:])]
    named = {each for page in manual for each in flag.findall(page.read_text("utf-8"))}
    assert named <= set(flag.findall(capsys.readouterr().out))
