"""The outline of a front and of its bound, seen along two objectives."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from movcsp.front import Exact, Front

Vertex = tuple[float, float]


class Outlines(NamedTuple):
    """Two lines, each given by its vertices. The true front of a partial result lies between them."""

    front: list[Vertex]
    bound: list[Vertex]

    @property
    def band(self) -> list[Vertex]:
        return self.front + self.bound[::-1]


def outlines(front: Front, x: int = 0, y: int = 1) -> Outlines:
    x_sign, y_sign = front.objectives[x].sign, front.objectives[y].sign

    def flipped(vertices: Iterable[Vertex]) -> list[Vertex]:
        return [(x_sign * across, y_sign * up) for across, up in vertices]

    def steps(vectors: Iterable[Sequence[Exact]]) -> list[Vertex]:
        return _steps(flipped((float(vector[x]), float(vector[y])) for vector in vectors))

    points = [point.values for point in front]
    upper = steps(points)
    if front.filtered or not front.bound or not upper:
        return Outlines(flipped(upper), [])
    lower = steps([*front.bound, *points])
    # Both lines run on to one frame, so that they enclose the band.
    top, right = max(upper[0][1], lower[0][1]), max(upper[-1][0], lower[-1][0])
    upper, lower = ([(line[0][0], top), *line, (right, line[-1][1])] for line in (upper, lower))
    return Outlines(flipped(upper), flipped(lower))


def _steps(points: list[Vertex]) -> list[Vertex]:
    """The staircase through the non-dominated ones of points that are minimised both ways."""
    vertices: list[Vertex] = []
    for across, up in sorted(points):
        if not vertices:
            vertices.append((across, up))
        elif up < vertices[-1][1]:
            vertices += [(across, vertices[-1][1]), (across, up)]
    return vertices
