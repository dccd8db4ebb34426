"""Commands that the user may want to run next."""

import re

from movcsp.adapters.reports.text import printable

_GOING_ON = """\
The file does not say how its tasks can be shortened. To see what each earlier finish costs:
  a first look   movcsp solve {plan} --crash-by 20% --premium 50%
  your figures   movcsp template options.xlsx --from {plan}
                 movcsp solve {plan} --options options.xlsx"""


def as_argument(text: str) -> str:
    """In double quotes if it needs any, which the shells of all systems take."""
    shown = printable(text)
    return f'"{shown}"' if re.search(r"[\s&()';]", shown) else shown


def plan_arguments(file: str, project: str | None) -> str:
    return as_argument(file) + ("" if project is None else f" --project {as_argument(project)}")


def going_on(file: str, project: str | None) -> str:
    """For a schedule file that was solved without options."""
    return _GOING_ON.format(plan=plan_arguments(file, project))
