"""The manual's links lead somewhere, and it names every command and section."""

import re

import click
import pytest

from scheme_review.commands.cli import commands
from scheme_review.locations import HOME
from scheme_review.sections import SECTIONS

README = HOME / "README.md"
PAGES = {path: path.read_text(encoding="utf-8") for path in [README, *HOME.glob("docs/*.md")]}


def links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", PAGES[page], flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose):
        yield ((page.parent / file).resolve() if file else page), anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", PAGES[page], re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_links_to_every_page():
    assert set(PAGES) - {target for target, _ in links(README)} == {README}


@pytest.mark.parametrize("name", commands.commands)
def test_each_command_has_its_options(name):
    [usage] = re.findall(rf"`{name} ([A-Z][^`]*)`", PAGES[HOME / "docs/commands.md"])
    options = [each for each in commands.commands[name].params if isinstance(each, click.Option)]
    assert set(re.findall(r"--[\w-]+", usage)) == {each.opts[0] for each in options}


def test_each_section_is_named():
    page = PAGES[HOME / "docs/report.md"]
    assert [section.name for section in SECTIONS if f"`{section.name}`" not in page] == []
