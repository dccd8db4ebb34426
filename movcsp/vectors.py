"""The paper's operations on cost vectors (its Section 3.2), for plain tuples and lists. Less is better.

The solvers run `closure`. The others are definitions for study and checking: kernels do the same in place, on arrays.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from movcsp.errors import MovcspError
from movcsp.pareto.vectors import Vector, closure, covered

__all__ = ["closure", "dominates", "is_top", "lcv", "ominus", "oplus", "set_dominates", "ucv"]


def is_top(u: Sequence[int], top: Sequence[int]) -> bool:
    """Whether a vector is ⊤, the cost of what is forbidden.

    Args:
        u: A cost vector.
        top: Each component's own ⊤.

    Returns:
        True as soon as one component reaches its ⊤.

    Raises:
        ValueError: If the lengths differ.
    """
    return any(cost >= limit for cost, limit in zip(u, top, strict=True))


def oplus(u: Sequence[int], v: Sequence[int], top: Sequence[int]) -> Vector:
    """The bounded sum u ⊕ v.

    Args:
        u: A cost vector.
        v: The vector to add.
        top: Each component's own ⊤.

    Returns:
        The sum in each component, or all of `top` if one component reaches its ⊤.

    Raises:
        ValueError: If the lengths differ.

    Example:
        >>> oplus((1, 2), (3, 4), top=(9, 9)), oplus((1, 5), (3, 4), top=(9, 9))
        ((4, 6), (9, 9))
    """
    total = tuple(int(a) + int(b) for a, b in zip(u, v, strict=True))
    return tuple(map(int, top)) if is_top(total, top) else total


def ominus(u: Sequence[int], v: Sequence[int], top: Sequence[int]) -> Vector:
    """The difference u ⊖ v, which undoes ⊕.

    Args:
        u: A cost vector.
        v: The vector to take away, at most u in each component.
        top: Each component's own ⊤.

    Returns:
        The difference in each component, or `top` if u is ⊤.

    Raises:
        MovcspError: If v exceeds u in some component.
        ValueError: If the lengths differ.
    """
    if is_top(u, top):
        return tuple(map(int, top))
    difference = tuple(int(a) - int(b) for a, b in zip(u, v, strict=True))
    if min(difference, default=0) < 0:
        raise MovcspError(
            f"{tuple(map(int, v))} cannot be taken from {tuple(map(int, u))}.",
            remedy="Subtract no more than there is, in each component.",
        )
    return difference


def dominates(u: Sequence[int], v: Sequence[int]) -> bool:
    """Pareto dominance (Definition 5).

    Args:
        u: The vector that may be better.
        v: A vector of the same length.

    Returns:
        Whether u is nowhere worse than v, and somewhere better.

    Example:
        >>> dominates((1, 2), (1, 3)), dominates((1, 2), (1, 2)), dominates((1, 2), (2, 1))
        (True, False, False)
    """
    return all(a <= b for a, b in zip(u, v, strict=True)) and tuple(u) != tuple(v)


def set_dominates(first: ArrayLike, second: ArrayLike) -> bool:
    """Dominance between two sets of cost vectors.

    Args:
        first: The set that may be better, one vector a row.
        second: Another set.

    Returns:
        Whether every vector of the second set is dominated by one of the first.
    """
    return bool(covered(second, first, strictly=True).all())


def lcv(vectors: ArrayLike) -> Vector:
    """The Lower Cost Vector of a set (Definition 9), also known as its ideal point.

    Args:
        vectors: One or more vectors, one a row.

    Returns:
        The least of each component, which need not be a member of the set.

    Example:
        >>> lcv([(1, 5), (3, 2)])
        (1, 2)
    """
    return tuple(np.min(np.asarray(vectors), axis=0).tolist())


def ucv(vectors: ArrayLike) -> Vector:
    """The Upper Cost Vector of a set.

    Args:
        vectors: One or more vectors, one a row.

    Returns:
        The greatest of each component.
    """
    return tuple(np.max(np.asarray(vectors), axis=0).tolist())
