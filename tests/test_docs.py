"""The manual's examples run, its links lead somewhere, and the files and names that it mentions exist."""

import re
from functools import cache

import pytest

from movcsp.adapters.cli import main
from tests.manual import PAGES, ROOT, blocks, commands, run_python

FOLDERS = ("movcsp", "dsl", "adapters", "benchmarks", "tools", "tests", "examples", "docs")


def pages(wanted=bool):
    return pytest.mark.parametrize("page", list(filter(wanted, PAGES)), ids=lambda page: page.name)


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """GitHub's anchors for the page's headings."""
    return {
        re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", prose(page))
    }


@cache
def paths():
    return [path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if "__pycache__" not in path.parts]


def files_called(name):
    """A page may leave out the first folders of a path."""
    return [path for path in paths() if path.as_posix().endswith(f"/{name.rstrip('/')}")]


@cache
def words_of_the_code():
    code = [
        path for path in paths() if path.suffix in (".py", ".toml") and "released" not in path.relative_to(ROOT).parts
    ]
    return {word for path in code for word in [path.stem, *re.findall(r"\w+", path.read_text(encoding="utf-8"))]}


@pytest.mark.usefixtures("scratch")
@pages(lambda page: blocks(page, "python"))
def test_python_examples_run_and_their_assertions_hold(page):
    assert run_python(page)


@pytest.mark.usefixtures("scratch")
@pages(commands)
def test_commands_succeed(page):
    assert [words for words in commands(page) if main(words) != 0] == []


@pages()
def test_links_lead_to_a_file_and_a_heading(page):
    def leads_somewhere(link):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r"\]\(([^)]*)\)", re.sub(r"`.*?`", "", prose(page)))
    assert [link for link in links if "://" not in link and not leads_somewhere(link)] == []


@pages()
def test_the_files_that_are_mentioned_exist(page):
    pattern = rf"`([\w/]+\.py|[\w/]+/|(?:{'|'.join(FOLDERS)})/[\w./-]+)`"
    assert [
        name for name in re.findall(pattern, prose(page)) if not files_called(name) and not (ROOT / name).exists()
    ] == []


@pages()
def test_a_name_is_defined_in_the_file_that_is_given_for_it(page):
    def is_defined(name, file):
        definition = rf"(?m)^\s*(?:(?:def|class) {name}\b|{name}(?::.*)? = )"
        return any(re.search(definition, path.read_text(encoding="utf-8")) for path in files_called(file))

    mentions = re.findall(r"`(?:\w+\.)*(\w+)`\s+in\s+`([\w/]+\.py)`", prose(page))
    assert [mention for mention in mentions if not is_defined(*mention)] == []


@pages()
def test_the_names_that_are_mentioned_occur_in_the_code(page):
    """Only names that look like code are judged: those with an underscore or an inner capital."""
    spans = re.findall(r"`([\w.]+)(?:\(.*?\))?`", prose(page))
    names = {name for span in spans for name in span.split(".") if re.search(r"[a-z]_[a-z]|^[A-Z][a-z]+[A-Z]", name)}
    assert names - words_of_the_code() == set()


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name}" not in prose(PAGES[0])] == []
