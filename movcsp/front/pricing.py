"""What a project's duration costs, besides the direct cost of its tasks."""

from typing import NamedTuple, Self

from movcsp.errors import MovcspError
from movcsp.exact import Exact, exact, exact_text, simplest


class IndirectCost(NamedTuple):
    """What a project's duration costs, as given to `Front.with_indirect_cost`.

    Attributes:
        rate: The overhead for each unit of time.
        due: The time from which the penalty or the bonus is counted, or `None`.
        penalty: The cost of each unit of time after `due`.
        bonus: The gain for each unit of time before `due`.
    """

    rate: Exact
    due: Exact | None = None
    penalty: Exact = 0
    bonus: Exact = 0

    @classmethod
    def checked(cls, rate: object, due: object, penalty: object, bonus: object) -> Self:
        """The terms as exact numbers, or an error if one is negative or a due date is missing."""
        terms = cls(
            _amount(rate, "The indirect cost"),
            None if due is None else _amount(due, "The due date"),
            _amount(penalty, "The penalty"),
            _amount(bonus, "The bonus"),
        )
        if terms.due is None and (terms.penalty or terms.bonus):
            raise MovcspError(
                "A penalty or a bonus needs a due date.", remedy="Give the time at which the work is due."
            )
        return terms

    def at(self, time: Exact) -> Exact:
        """What finishing at this time costs."""
        late = 0 if self.due is None else time - self.due
        return simplest(self.rate * time + (self.penalty if late > 0 else self.bonus) * late)


def _amount(number: object, what: str) -> Exact:
    amount = exact(number, what)
    if amount < 0:
        raise MovcspError(f"{what} is {exact_text(amount)}.", remedy="Give 0 or more.")
    return amount
