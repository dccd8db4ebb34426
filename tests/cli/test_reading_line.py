"""The line that says what was read from a sheet."""

from pathlib import Path


def test_a_solve_says_what_was_read_and_keeps_its_json_whole(movcsp):
    Path("plan.csv").write_text("Job,After,Days,Price,Who\nA,,5,100,Ann\nB,A,4,200,Bo\nB,A,3,300,Bo\n")
    result = movcsp("solve plan.csv --format json")
    assert (
        result.err.splitlines()[0] == "read: 2 tasks from 'Job'; 1 link from 'After'; 3 options from 'Days', 'Price'."
    )
    assert result.values == [(8, 400), (9, 300)]


def test_links_from_paths_are_said_to_be_so(movcsp):
    Path("plan.csv").write_text("Job,Days\nA,5\nB,4\nC,2\n\nA -> B\nA -> C\n")
    assert "2 links from the paths in A6:A7" in movcsp("solve plan.csv").err
    assert "Cells A6:A7: paths" in movcsp("inspect plan.csv").out
