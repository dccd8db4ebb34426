"""From a model's statement to a binary network."""

from movcsp.dsl.compiler.passes import compile_statement

__all__ = ["compile_statement"]
