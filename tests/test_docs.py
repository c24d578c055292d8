"""Follows the manual as a reader does. Examples that need a network are fenced as text."""

import re
import shlex
from pathlib import Path

import pytest

from builders import EVERY_KIND, ROOT
from geofire.incident.settings_file import read_settings
from geofire.settings.model import FIELD

README = ROOT / "README.md"
PAGES = [
    ROOT / name for name in re.findall(r"^\| \[.*?\]\((.*?)\)", README.read_text(), re.MULTILINE)
]
# A block that follows a line ending in `name`: is that file's content.
BLOCK = re.compile(r"(?:`([\w.-]+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")
@pytest.mark.usefixtures("small_ensemble")
def test_every_example_runs_in_the_order_of_the_manual(tmp_path, monkeypatch, command):
    (tmp_path / "sample_data").symlink_to(ROOT / "sample_data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(FIELD, "scenario", FIELD["scenario"] | {"steps": 4})
    names, commands = {}, set()
    for page in (README, *PAGES):
        for file, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
            if file:
                Path(file).write_text(text, encoding="utf-8")
            elif language == "python":
                exec(text, names)
            elif language == "sh":
                for line in text.replace("\\\n", "").splitlines():
                    line = re.sub(r"--runs \d+", "--runs 2", line)  # More only take longer.
                    program, *words = shlex.split(line, comments=True)
                    if program == "geofire":
                        done = command(*words)
                        assert done.code == 0, f"{page.name}: {line}\n{done.err}"
                        commands.add(words[0])
    assert commands >= {
        "ingest",
        "wind",
        "terrain-wind",
        "spread",
        "plan",
        "export",
        "evaluate",
        "tune",
        "mission",
    }
    policies = names["results"]["policies"]
    assert policies["mine"]["mean_acres"] < policies["none"]["mean_acres"] / 2


def test_the_readme_lists_every_page_and_every_link_leads_somewhere():
    assert set(PAGES) == set(ROOT.glob("docs/*.md"))
    for page in (README, *PAGES):
        for file, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name} links to {file}"
            if heading:
                text = target.read_text("utf-8").lower()
                assert f"# {heading}\n".replace("-", " ") in text.replace("-", " ")


def test_the_architecture_shows_every_room_and_each_file_that_the_manual_names_exists():
    tree = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rooms = {path.parent.name for path in (ROOT / "geofire").glob("*/__init__.py")}
    assert {room for room in rooms if f" {room}/" not in tree} == set()
    for page in PAGES:
        for file in re.findall(r"`(\w+/[\w/]+(?:\.py|/))`", page.read_text("utf-8")):
            assert (ROOT / file).exists() or (ROOT / "geofire" / file).exists(), (page.name, file)


def test_each_function_that_the_page_on_the_paper_names_is_in_its_file():
    page = (ROOT / "docs" / "paper.md").read_text("utf-8")
    named = re.findall(r"`([\w/]+\.py)`: ([^;|]+)", page)
    assert len(named) > 20
    for file, names in named:
        source = (ROOT / "geofire" / file).read_text("utf-8")
        for name in re.findall(r"\w+", names):
            assert re.search(rf"(def|class) {name}\b|^{name}\b", source, re.MULTILINE), (file, name)


def test_every_setting_is_in_the_manual():
    def keys(value):
        if isinstance(value, dict):
            for key, inner in value.items():
                yield from keys(inner) if isinstance(inner, dict | list) and inner else [key]
        elif isinstance(value, list):
            yield from keys(value[0])

    page = (ROOT / "docs" / "settings.md").read_text("utf-8")
    settings = read_settings(None, fleet=EVERY_KIND)
    wanted = {*keys(settings.model_dump()), *settings.services.model_dump()}
    assert [key for key in wanted if not re.search(rf"\b{key}\b", page)] == []
