"""`python -m tests.released.freeze` keeps what a release promises, in a new folder named for its version."""

import json
import shutil
from pathlib import Path

import movcsp
from tests.manual import PAGES, ROOT, blocks
from tests.released import surface


def freeze(folder):
    (folder / "manual").mkdir(parents=True)  # fails for a release that is already frozen
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("__pycache__"))
    for page in PAGES:
        if kept := [f"```{kind}\n{block}```\n" for kind in ("python", "sh") for block in blocks(page, kind)]:
            (folder / "manual" / page.name).write_text("\n".join(kept), encoding="utf-8")
    for describe in (surface.signatures, surface.attributes, surface.flags, surface.json_fields):
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in describe().items())
        (folder / f"{describe.__name__}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    freeze(Path(__file__).parent / movcsp.__version__)
