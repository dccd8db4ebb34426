"""The oracle for written files: MPXJ reads each and schedules it anew. Run as a script, it prints JSON."""

import json
import shutil
import subprocess
import sys
from datetime import datetime
from importlib.util import find_spec

import pytest

needs_mpxj = pytest.mark.skipif(not (find_spec("mpxj") and shutil.which("java")), reason="needs MPXJ and Java")


def scheduled(*paths):
    """For each file, its tasks in order: name, start, finish, and the units of each resource."""
    output = subprocess.check_output([sys.executable, "-P", __file__, *map(str, paths)], text=True)
    return [
        {key: (name, *(datetime.fromisoformat(date) for date in dates), uses) for key, name, dates, uses in tasks}
        for tasks in json.loads(output.splitlines()[-1])
    ]


def _schedule(path, java):
    project = java("org.mpxj.reader.UniversalProjectReader")().read(path)
    is_xer = path.endswith(".xer")
    scheduler = java(f"org.mpxj.cpm.{'Primavera' if is_xer else 'Microsoft'}Scheduler")()
    properties = project.getProjectProperties()
    scheduler.schedule(project, (is_xer and properties.getPlannedStart()) or properties.getStartDate())
    for task in project.getTasks():
        if not task.getSummary() and task.getName() is not None:
            start, finish = (
                task.getActualStart() or task.getEarlyStart(),
                task.getActualFinish() or task.getEarlyFinish(),
            )
            assigned = [each for each in task.getResourceAssignments() if each.getResource()]
            uses = {str(each.getResource().getName()): float(each.getUnits()) / 100 for each in assigned}
            if start and finish:
                yield (
                    str(task.getActivityID() if is_xer else task.getID()),
                    str(task.getName()),
                    (str(start), str(finish)),
                    uses,
                )


if __name__ == "__main__":
    import jpype
    import mpxj  # noqa: F401  (it puts MPXJ on Java's class path)

    jpype.startJVM("-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
    print(json.dumps([list(_schedule(path, jpype.JClass)) for path in sys.argv[1:]]))
