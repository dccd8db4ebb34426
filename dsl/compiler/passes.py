"""The compiler's passes, in order."""

from movcsp.dsl.analysis.polarity import polarity_of
from movcsp.dsl.compiler.assembly import assemble
from movcsp.dsl.compiler.encoding import Encoder
from movcsp.dsl.compiler.partial_network import PartialNetwork
from movcsp.dsl.compiler.time_removal import TimeFreeModel, remove_times
from movcsp.dsl.statement import Statement
from movcsp.network import Network


def compile_statement(statement: Statement) -> Network:
    """The statement as a network. Its first variables are the statement's own, with an option for each value."""
    network = PartialNetwork(statement)
    encoder = Encoder(network)

    model = remove_times(statement, network)
    _encode_objectives(model, encoder, network)
    _encode_requirements(model, encoder, network)
    return assemble(network)


def _encode_objectives(model: TimeFreeModel, encoder: Encoder, network: PartialNetwork) -> None:
    for goal, rate in model.objectives:
        with network.compiling(goal.where):
            network.add_objective(goal, encoder.costs(goal.expr, polarity_of(goal), rate))


def _encode_requirements(model: TimeFreeModel, encoder: Encoder, network: PartialNetwork) -> None:
    for (condition, where), rate in model.requirements:
        with network.compiling(where):
            encoder.impose(condition, rate)
