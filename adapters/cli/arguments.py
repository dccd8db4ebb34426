"""The commands and their options."""

import re
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

from movcsp import __version__
from movcsp.adapters.cli import console, values
from movcsp.adapters.cli.status import Exit
from movcsp.adapters.reports.writing import PLOTS
from movcsp.errors import near_miss
from movcsp.runtime.settings import CONSISTENCIES

Adder = Callable[..., object]

_REPEATED: dict[str, Any] = {"action": "append", "default": []}
_FILES = (
    "a plan (.xlsx .xlsm .xls .ods .csv .tsv .txt .mm .sm), a schedule file (.xml .xer .mpp), "
    "a text model (.movcsp), or cost function networks (.wcsp .cfn; several files, one objective each)"
)
_EPILOG = """\
examples:
  movcsp template plan.xlsx
  movcsp solve plan.xlsx --indirect-cost 800 -o report.xlsx -o report.html
  movcsp solve plan.xlsx --deadline 40 --minimize CO2 --format json
  movcsp solve schedule.xml --crash-by 20% --premium 50%
  movcsp compare plan.xlsx

exit status:
  0 a front was delivered, or compare agrees    3 infeasible
  1 compare found a difference                  4 compare ran out of time
  2 bad input or usage                          130 interrupted

'movcsp COMMAND --help' lists a command's options."""


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter, **settings)

    def error(self, message: str) -> NoReturn:
        console.tell(f"{self.format_usage()}error: {message}\n'{self.prog} --help' lists the options.")
        raise SystemExit(Exit.BAD_INPUT)


def parse(argv: Sequence[str]) -> Namespace:
    about = "Exact trade-off fronts for project plans and discrete multi-objective models."
    parser = _Parser(prog="movcsp", description=about, epilog=_EPILOG)
    parser.add_argument("--version", action="version", version=f"movcsp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", title="commands")

    def command(name: str, purpose: str) -> ArgumentParser:
        usage = "%(prog)s FILE [options]"
        return commands.add_parser(name, prog=f"movcsp {name}", usage=usage, help=purpose, description=purpose)

    _add_solve(command("solve", "find the Pareto front of a plan or a model"))
    _add_compare(command("compare", "solve natively and with CP-SAT, side by side, with a verdict"))
    _add_inspect(command("inspect", "show how a file was understood, and the size of its network"))
    template = command("template", "write a filled-in, explained workbook to start from")
    template.add_argument("file", metavar="FILE", help="the new workbook (.xlsx)")
    source = "list the tasks of this schedule file with their slack, as a sheet to fill in for --options"
    template.add_argument("--from", dest="source", metavar="SCHEDULE", help=source)
    template.add_argument("--project", metavar="ID", help="which project, in a Primavera file that holds several")
    command("prepare", "compile every kernel now, for an image or a CI cache").usage = "%(prog)s"

    if not argv:
        console.tell(parser.format_help().rstrip())
        raise SystemExit(Exit.BAD_INPUT)
    options, unknown = parser.parse_known_args(argv)
    if unknown:
        commands.choices[options.command].error(_unknown(unknown[0], options.command, commands.choices))
    return options


def _unknown(word: str, command: str, parsers: Mapping[str, ArgumentParser]) -> str:
    flag = word.partition("=")[0]
    flags = {name: re.findall(r"(?<![\w-])--?[a-z][a-z-]*", parser.format_help()) for name, parser in parsers.items()}
    if not word.startswith("-"):
        return f"{word!r} is out of place. Give the files together, and quote a name that has spaces."
    if owners := [name for name in parsers if flag in flags[name]]:
        return f"{flag} does not apply to {command}; it is an option of {' and '.join(owners)}."
    return f"There is no option {flag}. {near_miss(flag, flags[command])}"


def _add_solve(parser: ArgumentParser) -> None:
    files = "also write .xlsx, .html, .png, .svg, .csv or .json, or one plan for MS Project (.xml) or Primavera (.xer)"
    output = _add_output(parser, ("table", "json", "csv"), files)
    output("--point", type=values.count, metavar="N", help="show the schedule or the values of point N of the table")
    output("--plot", choices=PLOTS, help="what a .png or .svg shows (default: overview, all that suit the front)")
    output("--title", metavar="TEXT", help="the heading of an .xlsx or .html report")
    _add_question(parser)
    _add_pricing(parser)
    search = _add_search(parser, "stop after S seconds, with a partial front")
    search("--solver", choices=("native", "cpsat", "both"), default="native", help="or both at once; default: native")
    search("--start", metavar="FRONT.json", help="resume from a front that -o FRONT.json saved")
    _add_reading(parser)


def _add_compare(parser: ArgumentParser) -> None:
    _add_output(parser, ("table", "json", "csv"), "also write .png, .svg, .csv, .json, or the native .xlsx or .html")
    _add_question(parser)
    _add_search(parser, "stop each solver after S seconds")
    _add_reading(parser)


def _add_inspect(parser: ArgumentParser) -> None:
    _add_output(parser, ("table", "json"), "write the network as .wcsp or .cfn, one file for each objective")
    _add_question(parser)
    _add_reading(parser)


def _add_output(parser: ArgumentParser, formats: Sequence[str], files: str) -> Adder:
    parser.add_argument("files", nargs="+", metavar="FILE", help=_FILES)
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=formats, default="table", help="what goes to standard output (default: table)")
    add("-o", "--output", dest="outputs", metavar="FILE", help=f"{files}; may be repeated", **_REPEATED)
    return add


def _add_question(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("limits and objectives of a plan").add_argument
    add("--deadline", type=values.time_or_date, metavar="T", help="finish by time T, or by the end of a date")
    add("--budget", type=values.number, metavar="C", help="spend at most C in direct cost")
    limit = "at most N of the resource NAME in use at any moment; may be repeated"
    add("--capacity", dest="capacities", type=values.capacity, metavar="NAME=N", help=limit, **_REPEATED)
    lesser = 'a further column, such as CO2, summed over the tasks; or "peak NAME", the greatest use of a resource'
    further = {"dest": "objectives", "metavar": "NAME", **_REPEATED}
    add("--minimize", type=values.minimized, help=lesser, **further)
    add("--maximize", type=values.maximized, help="a column such as Quality, summed over the tasks", **further)
    add("--level", action="store_true", help="enforce the capacities of resources that a schedule file stores")
    add("--sequential", action="store_true", help="one task at a time, so that time is the sum of the durations")

    add = parser.add_argument_group("dates").add_argument
    add("--start-date", type=values.day, metavar="DATE", help="the project's first day, such as 2027-03-15")
    add("--workdays", metavar="DAYS", help="such as Mon-Sat or Sun-Thu (default: Mon-Fri)")
    holidays = "ISO dates with commas between them, a file of dates, or a country's code; may be repeated"
    add("--holidays", metavar="LIST", help=holidays, **_REPEATED)

    add = parser.add_argument_group("faster ways for the tasks of a schedule file").add_argument
    add("--options", dest="options_file", metavar="FILE", help="a sheet of options that replace some tasks' own")
    share = "any other task may lose up to this share of its remaining duration, in whole days, such as 20%%"
    add("--crash-by", type=values.share, metavar="SHARE", help=share)
    add("--premium", type=values.share, metavar="SHARE", help="a day saved costs this share of the task's daily cost")


def _add_pricing(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("total cost, of which the least is recommended").add_argument
    add("--indirect-cost", type=values.amount, metavar="R", help="overhead for each unit of time")
    add("--due", type=values.due, metavar="T", help="the time or date from which a penalty or a bonus is counted")
    add("--penalty", type=values.amount, metavar="P", help="cost of each unit of time after the due date")
    add("--bonus", type=values.amount, metavar="B", help="gain for each unit of time before the due date")
    days = "count these three for each calendar day, weekends and holidays included, and not for working time"
    add("--calendar-days", action="store_true", help=days)


def _add_search(parser: ArgumentParser, time_limit: str) -> Adder:
    add = parser.add_argument_group("search").add_argument
    add("--time-limit", type=values.seconds, metavar="S", help=time_limit)
    add("--workers", type=values.count, metavar="N", help="threads (default: all cores)")
    add("--cluster", metavar="ADDRESS", help="run on the Dask scheduler at this address")
    add("--all-solutions", action="store_true", help="every efficient solution, not one for each point")
    levels = (
        "nc, ac, dac, fdac, eac and edac run the paper's branch and bound at that level, on one thread, for study and "
        "small models. auto (default) runs other, faster algorithms to the same front: for a schedule, graph "
        "reduction, bucket elimination and a branch and bound on flow bounds; with resources, also local search, "
        "label setting and nogood learning; otherwise dynamic programming over a decision diagram, or a search with "
        "soft arc consistency on weighted sums"
    )
    add("--consistency", choices=CONSISTENCIES, default="auto", help=levels)
    return add


def _add_reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading").add_argument
    pairs = {"type": values.pair, **_REPEATED}
    add("--sheet", metavar="NAME", help="the sheet that holds the plan")
    add("--project", metavar="ID", help="which project, in a Primavera file that holds several")
    roles = "a column's role, such as task, predecessors, duration or cost; may be repeated"
    add("--column", dest="columns", metavar="ROLE=HEADER", help=roles, **pairs)
    crash = "for normal/crash sheets: each whole unit between the two (default), or only the two"
    add("--crash", choices=("linear", "all-or-nothing"), help=crash)
    add("--decimal", choices=(".", ","), metavar="SIGN", help="the decimal sign of numbers typed as text: . or ,")
    add("--set", dest="parameters", metavar="NAME=VALUE", help="a text model's parameter; may be repeated", **pairs)
