"""Time the native solver and its peers, one thread each, and print a Markdown table. Exits with 1 on a wrong front."""

import math
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from multiprocessing.pool import ThreadPool

from benchmarks.instances import CLASSICS
from benchmarks.lines import HEADINGS, Line, markdown_head
from benchmarks.measuring import ContenderError
from benchmarks.options import emit, new_parser, preamble, selected, source_of
from benchmarks.rows import Benchmark, TimeBudget, mean_of
from benchmarks.suite import CLASSICS_TARGET, PSPLIB_TARGET, suite


def main(argv: Sequence[str] | None = None) -> int:
    parser = new_parser("python -m benchmarks", __doc__)
    parser.add_argument("--list", action="store_true", help="print the names of the rows, and run nothing")
    parser.add_argument("--native-only", action="store_true", help="run no peers")
    parser.add_argument("--native-seconds", type=float, default=120, metavar="S", help="its time limit (default: 120)")
    parser.add_argument("--peer-seconds", type=float, default=math.inf, metavar="S", help="cut every peer off after S")
    proof = parser.add_mutually_exclusive_group()
    proof.add_argument(
        "--prove", choices=["target", "aim"], default="aim", help="the ratio at which a peer is cut off (default: aim)"
    )
    proof.add_argument("--full", dest="prove", action="store_const", const="all", help="let the peers finish")
    arguments = parser.parse_args(argv)

    source = source_of(parser, arguments)
    effort = TimeBudget(arguments.native_seconds, arguments.peer_seconds, not arguments.native_only, arguments.prove)
    rows = {row.name: row for row in suite(source, effort)}
    names = selected(parser, arguments.only, rows)
    if arguments.list:
        print("\n".join(names))
        return 0

    emit(f"{preamble(source, arguments.jobs)}\n{markdown_head(HEADINGS)}", arguments.output)
    lines = []
    for line in _run_all([rows[name] for name in names], effort, arguments.jobs):
        emit(str(line), arguments.output)
        lines.append(line)
    families = {"classic": ([line for line in lines if line.work in CLASSICS], CLASSICS_TARGET)}
    for size in ("j16", "j20", "j30"):
        families[size] = [line for line in lines if line.work.startswith(size)], PSPLIB_TARGET
    for family, (members, target) in families.items():
        if mean := mean_of(f"geometric mean of {len(members)} {family} instances", members, target):
            emit(str(mean), arguments.output)
    return int(any(line.failed for line in lines))


def _run_all(rows: list[Benchmark], effort: TimeBudget, jobs: int) -> Iterator[Line]:
    run = partial(_run, effort=effort)
    with ThreadPool(max(jobs, 1)) as pool:
        yield from pool.imap_unordered(run, [row for row in rows if not row.alone])
    yield from map(run, [row for row in rows if row.alone])


def _run(row: Benchmark, effort: TimeBudget) -> Line:
    try:
        return row.run(effort)
    except ContenderError as error:
        return Line(row.name, result=f"FAILED: {error}", met=False, failed=True)


if __name__ == "__main__":
    sys.exit(main())
