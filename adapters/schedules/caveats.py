"""What a schedule file holds that the model leaves out or simplifies."""

from movcsp.adapters.plans.findings import listing


class Caveats:
    """Each caveat once, with all the tasks or resources that it is about."""

    def __init__(self) -> None:
        self.subjects: dict[str, dict[str, None]] = {}
        self._causes: dict[str, str] = {}

    def add(self, text: str, *subjects: str, cause: str = "") -> None:
        """`cause` is given if the caveat may move those tasks from their stored dates, and says so in a clause."""
        self.subjects.setdefault(text, {}).update(dict.fromkeys(subjects))
        for subject in subjects if cause else ():
            self._causes.setdefault(subject, cause)

    def cause(self, task: str) -> str:
        return self._causes.get(task, "")

    @property
    def notes(self) -> list[str]:
        """The caveats as sentences that name their first few subjects."""
        return [f"{text}: {listing(names)}." if names else f"{text}." for text, names in self.subjects.items()]
