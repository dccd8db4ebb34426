"""The variables that `Model.vars` makes."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, overload

from movcsp.dsl.expressions.call_sites import refusal
from movcsp.dsl.expressions.nodes import Expr, Variable
from movcsp.dsl.expressions.numbers import is_number
from movcsp.errors import near_miss
from movcsp.front import Point


class Indexed:
    """Variables by key, as `Model.vars` returns them. `x[key]` is one of them.

    Iterating gives the variables and not the keys, so `sum(x)` adds them up.

    Attributes:
        name: The name that they share: the variable of a key is called `name[key]`.
    """

    def __init__(self, name: str, members: dict[Hashable, Variable]) -> None:
        self.name = name
        self._members = members

    @overload
    def __getitem__(self, key: slice) -> list[Variable]: ...

    @overload
    def __getitem__(self, key: Hashable) -> Variable: ...

    def __getitem__(self, key: Any) -> Variable | list[Variable]:
        parts = key if isinstance(key, tuple) else (key,)
        if any(isinstance(part, Expr) for part in parts):
            raise refusal(f"'{self.name}' is indexed by an expression.", f"Write lookup({self.name}, ...).")
        # With other keys, a slice could mean keys or positions.
        if isinstance(key, slice) and list(self._members) == list(range(len(self))):
            return list(self)[key]
        if not all(isinstance(part, Hashable) and not isinstance(part, slice) for part in parts):
            raise refusal(f"'{self.name}' is indexed by {key!r}.", f"Write [{self.name}[key] for key in ...].")
        if key not in self._members:
            raise refusal(f"'{self.name}' has no index {key!r}.", near_miss(str(key), map(str, self._members)))
        return self._members[key]

    def __eq__(self, other: object) -> bool:
        if other is not self and (isinstance(other, Expr | Indexed | str | list | tuple) or is_number(other)):
            raise refusal(f"'{self.name}' is compared as a whole.", f"Write (x == ... for x in {self.name}).")
        return other is self

    __hash__ = object.__hash__

    def __iter__(self) -> Iterator[Variable]:
        return iter(self._members.values())

    def __reversed__(self) -> Iterator[Variable]:
        return reversed(self._members.values())

    def __len__(self) -> int:
        return len(self._members)

    def keys(self) -> Iterable[Hashable]:
        """The keys, in order.

        Returns:
            A view of them, as of a dict.
        """
        return self._members.keys()

    def values(self) -> Iterable[Variable]:
        """The variables, in the order of their keys.

        Returns:
            A view of them, as of a dict.
        """
        return self._members.values()

    def items(self) -> Iterable[tuple[Hashable, Variable]]:
        """Each key with its variable.

        Returns:
            A view of the pairs, as of a dict.
        """
        return self._members.items()

    def value_at(self, point: Point) -> dict[Hashable, Any]:
        """The values in one solution, which is what `point[variables]` gives.

        Args:
            point: A point of a front of the variables' model.

        Returns:
            The value for each key.
        """
        return {key: variable.value_at(point) for key, variable in self.items()}

    def __repr__(self) -> str:
        return f"<{len(self)} variables {self.name}[...]>"
