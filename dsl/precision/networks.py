"""One network for any model, for those who take the network and leave the model behind."""

import warnings
from dataclasses import replace

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.compiler import compile_statement
from movcsp.dsl.precision.goals import aims_of, exactly_rewritten
from movcsp.dsl.precision.relaxation import Relaxer
from movcsp.dsl.precision.sizes import Sizes
from movcsp.dsl.statement import Statement
from movcsp.network import Network

_ROUNDED = (
    "The model's numbers are too fine for one network, so they were rounded outwards: the network's front is a bound "
    "on the model's. Solve the model itself for the exact front."
)


def network_of(statement: Statement) -> Network:
    """In the user's units. If it cannot be exact it is a relaxation, with a warning."""
    statement, fits = exactly_rewritten(statement)
    if fits:
        return compile_statement(statement)
    relaxer = Relaxer(Sizes(statement.ranges))
    goals = tuple(
        goal if relaxer.sizes.fits(goal.expr) else goal._replace(expr=sign * relaxer.rounded(sign * goal.expr))
        for goal in statement.objectives
        for sign in [polarity_of(goal)]
    )
    warnings.warn(_ROUNDED, stacklevel=3)
    return compile_statement(replace(aims_of(statement, relaxer).relaxed, objectives=goals))


def searched_network(statement: Statement) -> Network:
    """The one that a solve begins with."""
    statement, fits = exactly_rewritten(statement)
    return compile_statement(statement if fits else aims_of(statement, Relaxer(Sizes(statement.ranges))).relaxed)
