"""The text form of the modelling language. `movcsp.adapters.read_model` reads it from a file.

A text is cut into statements (splitting), each is parsed (grammar), and the interpreter carries them out through
the same calls that a Python model makes.
"""

from movcsp.dsl.text.files import Files
from movcsp.dsl.text.interpreter import parse_model

__all__ = ["Files", "parse_model"]
