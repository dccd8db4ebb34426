"""The compiler's passes, in order.

The network's first variables are the statement's own, with their options in the order of their values.
"""

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.compiler.assembly import assemble
from movcsp.dsl.compiler.binarising import Binariser
from movcsp.dsl.compiler.draft import Draft
from movcsp.dsl.compiler.time_removal import Untimed, take_out_times
from movcsp.dsl.expressions.call_sites import located
from movcsp.dsl.statement import Statement
from movcsp.network import Network


def compile_statement(statement: Statement) -> Network:
    draft = Draft(statement)
    untimed = take_out_times(statement, draft)
    binariser = Binariser(draft)
    _tabulate_objectives(untimed, binariser, draft)
    _impose_requirements(untimed, binariser, draft)
    return assemble(draft)


def _tabulate_objectives(untimed: Untimed, binariser: Binariser, draft: Draft) -> None:
    for goal, rate in untimed.objectives:
        with located(draft.move_to(goal.where)):
            draft.add_objective(goal, binariser.costs(goal.expr, polarity_of(goal), rate))


def _impose_requirements(untimed: Untimed, binariser: Binariser, draft: Draft) -> None:
    for (condition, where), rate in untimed.requirements:
        with located(draft.move_to(where)):
            binariser.impose(condition, rate)
