"""Encodes objectives as costs, and requirements as banned options, banned pairs or limits."""

from movcsp.dsl.analysis.polarity import BOTH, HIGH, LOW
from movcsp.dsl.analysis.rewriting import conjuncts
from movcsp.dsl.compiler import hidden_variables, thresholds
from movcsp.dsl.compiler.all_different import require_all_different
from movcsp.dsl.compiler.decomposition import Decomposer, split_extremum
from movcsp.dsl.compiler.limits import at_most_one_flag, limit_without_component
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.compiler.thresholds import has_few_tuples, is_one_table
from movcsp.dsl.expressions.nodes import (
    Compare,
    Expr,
)
from movcsp.dsl.expressions.tables import AllDifferent, Tuples
from movcsp.exact import Exact


class Encoder:
    """Adds expressions without times to a network. Those of more than two variables are decomposed first."""

    def __init__(self, network: PartialNetwork) -> None:
        self._network = network
        self._decomposer = Decomposer(network, self.impose)
        self.costs = self._decomposer.costs

    def impose(self, condition: Expr, rate: Exact = 0) -> None:
        """Require a condition. With a `rate` it is an inequality, to whose left side each step of the end adds that."""
        if isinstance(condition, Compare) and condition.relation in ("<", "<="):
            self._impose_inequality(condition, rate)
            return
        for part in conjuncts(condition):
            if isinstance(part, Compare) and part.relation in ("<", "<="):
                self._impose_inequality(part, 0)
            elif isinstance(part, AllDifferent):
                require_all_different(self._network, [self._decomposer.unary(child, BOTH) for child in part.children])
            elif is_one_table(part):
                self._network.require(part)
            elif isinstance(part, Compare) and part.relation == "==":
                self._impose_equality(part)
            elif isinstance(part, Tuples):
                self._network.require(self._decomposer.sparse_table(part, must_hold=True))
            else:
                self._network.require(self._decomposer.binary(part, HIGH))

    def _impose_inequality(self, inequality: Compare, rate: Exact) -> None:
        if not rate and at_most_one_flag(self._network, inequality):
            return
        if not rate and (opened := split_extremum(inequality)) is not None:
            self.impose(opened)
            return
        costs = self.costs(inequality.difference, LOW, rate)
        max_cost = costs.max_cost(inequality.relation == "<")
        if limit_without_component(self._network, costs, max_cost):
            return
        if (
            not rate
            and len(self._network.limits) >= thresholds.FEW_LIMITS
            and has_few_tuples(inequality, thresholds.MANY_TUPLES)
        ):
            self._network.require(hidden_variables.with_tuple_variable(self._network, inequality))
        else:
            self._network.add_limit(costs, max_cost)

    def _impose_equality(self, equality: Compare) -> None:
        exact_sum = self._decomposer.binary_sum(equality.difference, BOTH)
        for side in (exact_sum, self._decomposer.binary_sum(-exact_sum, BOTH)):
            costs = self._network.costs(side)
            if not limit_without_component(self._network, costs, costs.max_cost(False)):
                if has_few_tuples(equality, thresholds.MANY_TUPLES):
                    self._network.require(hidden_variables.with_tuple_variable(self._network, equality))
                    return
                self._network.add_limit(costs, costs.max_cost(False))
