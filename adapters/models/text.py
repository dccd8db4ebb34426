"""Reads a text model, and the files that it names."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from movcsp.adapters.models.file_text import read_text
from movcsp.adapters.plans.dating import GivenDates, given_dates, names_a_file
from movcsp.dsl import Model, Project
from movcsp.dsl.calendars.parsing import listed
from movcsp.dsl.text import parse_model
from movcsp.dsl.text.files import Cell
from movcsp.dsl.text.limits import MAX_FILE_BYTES
from movcsp.errors import MovcspError, Problem
from movcsp.files import FilePath

_PEAK = re.compile(r"""\bpeak\(\s*(?:(\w+)|"([^"\n]+)"|'([^'\n]+)')""")
_SETTINGS = {
    "--sheet": 'sheet = "Name"',
    "--column": 'columns = {role: "Header"}',
    "--crash": 'crash = "all-or-nothing"',
    "--decimal": 'decimal = ","',
}


def read_model(path: FilePath, *, parameters: Mapping[str, Any] | None = None) -> Model:
    """Read a text model, with the plans and tables that it names.

    Args:
        path: The .movcsp file. The files that it names are found from its folder.
        parameters: Values that overrule those of the file's `param` statements, by name. A string is read as the
            command line's `--set` reads it.

    Returns:
        The model, which is a `Project` if it has tasks.

    Raises:
        MovcspError: A file cannot be read, the text has faults, or a parameter is unknown. A fault in the text comes
            with its line.

    Example:
        >>> read_model("examples/depots.movcsp", parameters={"most_open": 2}).name
        'depots'
    """
    if parameters is not None and not isinstance(parameters, Mapping):
        raise MovcspError(f"The parameters are {parameters!r}.", remedy='Give a dict, such as {"budget": 100}.')
    return read_dated_model(path, parameters or {}, GivenDates())


def read_dated_model(
    path: FilePath, parameters: Mapping[str, Any], dates: GivenDates, resources: Iterable[str] = ()
) -> Model:
    """A text model, with a start date and working days that overrule its own, and further holidays.

    `resources` are those that the caller is going to limit.
    """
    file = Path(path)
    text = read_text(file, MAX_FILE_BYTES)
    # A plan is read before the rules are, and its reader must know which columns are resources.
    peaks = [name for found in _PEAK.findall(text) for name in found if name]
    neighbours = _Neighbours(file.parent, dates, [*resources, *peaks])

    def overrule(project: Project) -> None:
        project.start_date = dates.start or project.start_date
        project.calendar = dates.calendar(project.calendar) if dates.changes_calendar else project.calendar

    model = parse_model(text, str(file), neighbours, parameters, overrule)
    if isinstance(model, Project):
        dates.check_start(model.start_date is not None)
    model.name = model.name or file.stem
    model.sources = list(dict.fromkeys(source.resolve() for source in (file, *neighbours.opened, *dates.files)))
    return model


class _Neighbours:
    """The files that a model names, from its own folder. The sheet reader is slow to import, and often not needed."""

    def __init__(self, folder: Path, dates: GivenDates, resources: list[str]) -> None:
        self.opened: list[Path] = []
        self._folder, self._dates, self._resources = folder, dates, resources

    def read_plan(self, path: str, **options: Any) -> Project:
        from movcsp.adapters.plans.reading import understand_plan

        given = self._dates
        start, workdays = options.pop("start_date", None), options.pop("workdays", None)
        own = [self._locate(each) if names_a_file(each) else each for each in listed(options.pop("holidays", ()))]
        with _flags_as_settings('plan "file" with {}'):
            dates = given_dates(given.start or start, given.workdays or workdays, [*own, *given.holidays])
            return understand_plan(self._locate(path), dates=dates, resources=self._resources, **options).project

    def read_table(self, path: str, **options: str) -> Sequence[Sequence[Cell]]:
        from movcsp.adapters.sheets.plain_table import read_table

        with _flags_as_settings('table("file", {})'):
            return read_table(self._locate(path), **options)

    def _locate(self, path: str) -> Path:
        self.opened.append(self._folder / path.replace("\\", "/"))  # a model from Windows opens anywhere
        return self.opened[-1]


@contextmanager
def _flags_as_settings(form: str) -> Iterator[None]:
    """The sheet reader's remedies name the command line's flags, which a model writes as settings."""

    def reworded(problem: Problem) -> Problem:
        settings = ", ".join(setting for flag, setting in _SETTINGS.items() if flag in problem.remedy)
        remedy = f"{problem.remedy} In a model that is {form.format(settings)}."
        return problem._replace(remedy=remedy) if settings else problem

    try:
        yield
    except MovcspError as error:
        raise MovcspError.of(map(reworded, error.problems)) from None
