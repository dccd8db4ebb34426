"""What the headers of resources and capacities say."""

from movcsp.adapters.sheets.vocabulary import says, words


def is_title(text: str) -> bool:
    """Whether a sheet's name or a table's title announces resources, as "Crews available" does."""
    spelt = words(text[:60])
    return 0 < len(spelt) < 5 and any(says(word, "names", "capacity") for word in (text, *spelt))


def limited_by(label: str) -> str:
    """The resource that a label such as "Fitters available" or "Max fitters" limits, or nothing."""
    parts = label.rstrip(": ").split() if len(label) < 60 else []
    for cut in reversed(range(1, len(parts))):
        if says(" ".join(parts[:cut]), "capacity", "limit"):
            return " ".join(parts[cut:]).removeprefix("of ")
    for cut in range(1, len(parts)):
        if says(" ".join(parts[cut:]), "capacity", "limit"):
            return " ".join(parts[:cut])
    return ""
