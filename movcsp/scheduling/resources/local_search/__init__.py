"""Local search: a good front quickly for plans of any size, and no proof. docs/resource-engine.md describes it."""

from movcsp.scheduling.resources.local_search.layout import suits
from movcsp.scheduling.resources.local_search.method import LocalSearch

__all__ = ["LocalSearch", "suits"]
