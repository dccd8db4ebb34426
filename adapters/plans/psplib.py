"""PSPLIB's files of single-mode (.sm) and multi-mode (.mm) projects.

The `psplib` package is not used: it names no line of a fault, and takes a line that lacks a number for a whole one.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple, TypeGuard

from movcsp.adapters.models.file_text import read_text
from movcsp.adapters.plans.record import PlanCapacity, PlanLink, PlanOption, PlanRecord, PlanTask
from movcsp.errors import MovcspError
from movcsp.files import FilePath

_MAX_BYTES = 50 * 10**6


class PsplibLine(NamedTuple):
    """A line of the file, as the place of what it states."""

    file: str
    number: int
    text: str

    @property
    def address(self) -> str:
        return f"line {self.number}"

    @property
    def where(self) -> str:
        return f"{self.file}, {self.address}"

    def numbers(self, *counts: int) -> list[int]:
        """The line's numbers, of which there must be one of these counts, if any is given."""
        parts = self.text.split()
        if odd := [part for part in parts if not re.fullmatch("[0-9]{1,15}", part)]:
            raise MovcspError(f"'{odd[0][:30]}' is not a whole number of 0 or more.", self.where)
        if counts and len(parts) not in counts:
            raise MovcspError(f"The line has {len(parts)} numbers, where {counts[0]} are needed.", self.where)
        return list(map(int, parts))


def is_psplib(source: object) -> TypeGuard[FilePath]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in (".mm", ".sm")


def read_psplib(path: Path) -> PlanRecord:
    """Tasks are named by their job numbers. An option costs the sum of what it uses of the nonrenewable resources."""
    texts = enumerate(read_text(path, _MAX_BYTES).split("\n"), 1)
    lines = [PsplibLine(str(path), number, text.strip()) for number, text in texts if text.strip("- \t\x1a")]
    _, *jobs = _section(lines, "PRECEDENCE RELATIONS", path)
    header, *modes = _section(lines, "REQUESTS/DURATIONS", path)
    names, limits, *_ = _section(lines, "RESOURCEAVAILABILITIES", path)
    resources = _resources(header)
    if _resources(names) != resources:
        raise MovcspError(f"These are not the resources of {header.address}.", names.where)

    plan = PlanRecord([], {}, [], source=path)
    modes.reverse()
    for number, line in enumerate(jobs, 1):
        job, mode_count, successor_count, *_ = line.numbers(max(len(line.text.split()), 3))
        if job != number or not mode_count:
            raise MovcspError(f"Job {number} is expected here, with at least one mode.", line.where)
        successors = line.numbers(3 + successor_count)[3:]
        if len(modes) < mode_count:
            raise MovcspError(f"The modes of job {job} are missing from REQUESTS/DURATIONS.", line.where)
        options = [_option(modes.pop(), job, mode, resources) for mode in range(1, mode_count + 1)]
        plan.tasks.append(PlanTask(str(job), "", options, line))
        plan.links += [PlanLink(str(job), str(successor), line) for successor in successors]
    if modes:
        raise MovcspError("This mode belongs to no job of PRECEDENCE RELATIONS.", modes[-1].where)
    for resource, amount in zip(resources, limits.numbers(len(resources)), strict=True):
        limited = plan.capacities if resource.startswith("R") else plan.stocks
        limited.append(PlanCapacity(resource, amount, limits.where))
    _check_one_project(lines)
    return plan


def _section(lines: list[PsplibLine], title: str, path: Path) -> list[PsplibLine]:
    """The lines between a title and the next row of stars: a header, and at least one more."""
    wanted = title.replace(" ", "")
    start = next((at for at, line in enumerate(lines) if line.text.replace(" ", "").upper().startswith(wanted)), None)
    if start is None:
        raise MovcspError(f"There is no section {title}.", str(path), "Check that it is a whole file of PSPLIB.")
    end = next((at for at in range(start, len(lines)) if lines[at].text.startswith("*")), len(lines))
    if end < start + 3:
        raise MovcspError(f"The section {title} is empty or cut short.", lines[start].where)
    return lines[start + 1 : end]


def _resources(header: PsplibLine) -> list[str]:
    """Such as R1 and N2."""
    names = [kind + number for kind, number in re.findall(r"\b([A-Z]) ?(\d+)", header.text)]
    if odd := [name for name in names if name[0] not in "RN" or names.count(name) > 1]:
        remedy = "Only renewable (R) and nonrenewable (N) resources are read, each once."
        raise MovcspError(f"The resource {odd[0]} cannot be read.", header.where, remedy)
    return names


def _option(line: PsplibLine, job: int, mode: int, resources: list[str]) -> PlanOption:
    """Only the line of a job's first mode has the job's number."""
    label = [job, mode] if mode == 1 else [mode]
    numbers = line.numbers(len(label) + 1 + len(resources))
    if numbers[: len(label)] != label:
        raise MovcspError(f"Mode {mode} of job {job} is expected here.", line.where)
    duration, *amounts = numbers[len(label) :]
    uses = dict(zip(resources, amounts, strict=True))
    return PlanOption(duration, sum(amount for name, amount in uses.items() if name.startswith("N")), {**uses})


def _check_one_project(lines: list[PsplibLine]) -> None:
    """Refuse what the format allows and PSPLIB's own files never have: several projects, or a release date."""
    for at, line in enumerate(lines):
        if line.text.startswith("pronr."):
            for number, project in enumerate(lines[at + 1 :]):
                if project.text.startswith("*"):
                    return
                if number or project.numbers()[2:3] != [0]:
                    raise MovcspError("Only files of one project, released at time 0, are read.", project.where)
