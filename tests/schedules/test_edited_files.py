"""A plan written back into the file that it came from."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from movcsp import MovcspError
from movcsp.adapters import read_plan, write_schedule
from tests.schedules.mpxj_scheduler import needs_mpxj, scheduled

EXAMPLE = Path(__file__).parents[2] / "examples" / "depot.xml"
CRASHING = {"crash_by": "20%", "premium": "50%"}
NOTE = "<!-- kept --><Notes>R&amp;D&#13;\n=1+1 Größe</Notes>"
MEMO = "%T\tTASKMEMO\r\n%F\tmemo_id\ttask_id\ttask_memo\r\n%R\t1\t2\tGröße\r\non two lines\r\n".encode("cp1252")


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    """The example in both formats, with parts that movcsp does not read."""
    folder = tmp_path_factory.mktemp("sources")
    text = EXAMPLE.read_text(encoding="utf-8").replace("<PredecessorLink>", f"{NOTE}<PredecessorLink>", 1)
    (folder / "depot.xml").write_bytes(text.encode())
    project = read_plan(EXAMPLE)
    write_schedule(project, project.solve(), xer := folder / "depot.xer")
    xer.write_bytes(xer.read_bytes().replace(b"%E", MEMO + b"%E"))
    return [folder / "depot.xml", xer]


@pytest.fixture(scope="module")
def written(sources):
    files = {}
    for source in sources:
        for name, settings in {"crashed": CRASHING, "staffed": {**CRASHING, "capacities": {"Fitters": 4}}}.items():
            project = read_plan(source, **settings)
            front = project.solve(workers=1)
            path = source.with_stem(name)
            assert write_schedule(project, front, path, point=front[1]) == []
            files[path] = front[1]
    return files


def dates(point):
    return [(row.start_date, row.finish_date) for row in point.schedule if row.duration]


@needs_mpxj
def test_mpxj_recalculates_them_to_our_dates(written):
    assert any(row.waits_for for point in written.values() for row in point.schedule)
    for (path, point), tasks in zip(written.items(), scheduled(*written), strict=True):
        assert [tasks[row.task][1:3] for row in point.schedule if row.duration] == dates(point), path


def test_they_read_back_with_the_plans_dates_and_cost(written):
    for path, point in written.items():
        project = read_plan(path)
        (again,) = project.solve()
        assert (again.values, dates(again)) == (point.values, dates(point))
        assert "15 of 15" in project.notes[0]


def test_work_follows_the_duration(written, sources):
    point = written[path := sources[0].with_stem("crashed")]
    root = ElementTree.parse(path)
    crashed = next(row for row in point.schedule if row.option > 1 and row.uses)
    (task,) = (each for each in root.iterfind(".//{*}Task") if each.findtext("{*}ID") == crashed.task)
    assert task.findtext("{*}Duration") == task.findtext("{*}RemainingDuration") == f"PT{8 * crashed.duration}H0M0S"
    assert task.findtext("{*}Work") == f"PT{8 * crashed.duration * sum(crashed.uses.values())}H0M0S"


def test_all_else_is_kept(written):
    for path in written:
        assert (NOTE.encode() if path.suffix == ".xml" else MEMO) in path.read_bytes()


def test_the_unchanged_plan_is_the_file_itself(sources, tmp_path):
    for source in sources:
        project = read_plan(source, **CRASHING)
        front = project.solve()
        write_schedule(project, front, tmp_path / source.name, point=front[-1])
        assert (tmp_path / source.name).read_bytes() == source.read_bytes()


def test_an_input_is_neither_written_over_nor_trusted_once_it_has_changed(tmp_path):
    project = read_plan(source := Path(shutil.copy(EXAMPLE, tmp_path)), **CRASHING)
    front = project.solve()
    with pytest.raises(MovcspError, match="never written over"):
        write_schedule(project, front, source)
    source.write_bytes(source.read_bytes() + b"\n")
    with pytest.raises(MovcspError, match="has changed"):
        write_schedule(project, front, tmp_path / "faster.xml")


def test_another_calendar_makes_a_new_file(tmp_path):
    project = read_plan(EXAMPLE, workdays="Mon-Sat")
    (point,) = front = project.solve()
    (note,) = write_schedule(project, front, tmp_path / "six-days.xml")
    assert "new file" in note
    assert dates(read_plan(tmp_path / "six-days.xml").solve()[0]) == dates(point)


@pytest.mark.parametrize(
    "name", ["offices.xml", "software.xml", "small-building.xer", "airport.xer", "plant-198.xer", "site-511.xml"]
)
def test_public_schedules(shared, tmp_path, name):
    project = read_plan(shared / "data" / "schedules" / name, **CRASHING)
    front = project.solve(workers=1)
    write_schedule(project, front, tmp_path / name)
    assert dates(read_plan(tmp_path / name).solve()[0]) == dates(front[0])
