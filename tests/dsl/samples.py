from movcsp.dsl import Project
from movcsp.dsl.solving.solver import Answer

PAPER_FRONT = [(10, 4600), (11, 4000), (12, 2680), (13, 2080), (14, 1600), (15, 1580), (16, 1100), (18, 850), (20, 700)]
_PAPER_TASKS = [
    ("A", "", [(5, 100), (3, 250), (1, 500)]),
    ("B", "A", [(5, 100), (4, 300), (2, 900)]),
    ("C", "A", [(5, 100), (3, 350), (2, 600)]),
    ("D", "A", [(10, 200), (8, 500), (7, 800)]),
    ("E", "BC", [(5, 100), (3, 300), (1, 600)]),
    ("F", "DE", [(5, 100), (4, 580), (2, 2500)]),
]


def paper_project(unit=1, **keywords):
    project = Project(**keywords)
    for name, after, options in _PAPER_TASKS:
        project.task(name, [(duration * unit, cost) for duration, cost in options], after=list(after))
    return project


def values(model, **settings):
    return [point.values for point in model.solve(**settings)]


class Liar:
    """A solver that gives one solution, right or wrong."""

    def __init__(self, found):
        self.found = found

    def solve(self, *_):
        return Answer([self.found], complete=True)
