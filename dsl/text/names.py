"""What the names of a model stand for.

A model's own names come before the language's, so a word that the language gains later cannot change a model.
"""

from collections.abc import Iterable

from movcsp.dsl.calendars.calendar import ELAPSED
from movcsp.dsl.model import Model
from movcsp.dsl.project.project import Project
from movcsp.dsl.text.source import Span
from movcsp.dsl.text.syntax import Function, Name
from movcsp.dsl.text.values import Family, Value
from movcsp.errors import MovcspError, near_miss

Scope = dict[str, Value]  # the indices of loops, and the parameters of a function


class AlreadyReported(Exception):
    """A name whose declaration had a fault. A second message would only mislead."""


class Namespace:
    """The parameters, variables, labels, functions and tasks that a text has declared so far."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.functions: dict[str, Function] = {}
        self.task_families: dict[str, Family] = {}
        self.labels: set[str] = set()
        self.objectives: set[str] = set()
        self.doubtful: set[str] = set()  # the words of declarations that had a fault
        self.is_all_doubtful = False
        self.tasks_listed_at: Span | None = None
        self.has_used_project = False
        self._declared: dict[str, Value] = {}
        self._taken: dict[str, Span] = {}

    @property
    def project(self) -> Project:
        if not isinstance(self.model, Project):
            raise MovcspError(
                "The model has no tasks.", remedy='Declare them with task, or read them with plan "file".'
            )
        self.has_used_project = True
        return self.model

    def declare(self, name: Name, value: Value) -> None:
        """Gives a reserved name its value."""
        self._declared[name.name] = value

    def declare_function(self, function: Function) -> None:
        self.reserve(function.name)
        self.functions[function.name.name] = function

    def declare_label(self, name: Name) -> None:
        self.reserve(name)
        self.labels.add(name.name)

    def learn_labels(self, values: Iterable[Value]) -> None:
        """Lets texts that came as data be written without quotes, wherever the word means nothing else."""
        self.labels.update(value for value in values if isinstance(value, str))

    def reserve(self, name: Name) -> None:
        if (first := self._taken.setdefault(name.name, name.span)) is not name.span:
            raise name.span.error(f"The name '{name.name}' is already in use, at {first.where}.", "Choose another.")

    def is_declared(self, word: str) -> bool:
        return word in self._declared

    def is_task(self, word: str) -> bool:
        return isinstance(self.model, Project) and word in self.model

    def find(self, name: Name, scope: Scope) -> Value | None:
        word = name.name
        for known in (scope, self._declared, self.task_families):
            if word in known:
                return known[word]
        if word in ("true", "false"):
            return word == "true"
        if isinstance(self.model, Project):
            if word == "makespan":
                return self.project.makespan
            if word == "tasks":
                self.tasks_listed_at = name.span
                return tuple(task.name for task in self.project.tasks)
        if word in self.labels or self.is_task(word):
            return word
        return ELAPSED if word == "elapsed" and isinstance(self.model, Project) else None

    def unknown(self, word: str, kind: str, known: Iterable[str], remedy: str = "") -> Exception:
        if self.is_all_doubtful or word in self.doubtful:
            return AlreadyReported()
        return MovcspError(f"There is no {kind} '{word}'.", remedy=near_miss(word, known) or remedy)

    def unknown_name(self, word: str, scope: Scope) -> Exception:
        if word in self.objectives:
            return self.unknown(word, "name", (), f"To use an objective elsewhere, write let {word} = ... first.")
        if word in self.functions:
            return self.unknown(word, "value", (), f"To call the function, write {word}(...).")
        known = [*scope, *self._declared, *self.task_families, *sorted(self.labels), "true", "false"]
        if isinstance(self.model, Project):
            known += ["makespan", "tasks", *(task.name for task in self.model.tasks)]
        return self.unknown(word, "name", known, "Declare it above, or put it in quotes if it is a text.")
