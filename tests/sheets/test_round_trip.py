"""Random plans, written down in random ways, read back as they were. Small numbers make for coincidences."""

import csv
import io
import os
import random

import pytest

from movcsp import MovcspError
from tests.sheets.plans import read

ROUNDS = int(os.environ.get("MOVCSP_FUZZ_ROUNDS", "15"))
LANGUAGES = [
    ("Task", "Name", "Predecessors", "Successors", "Duration", "Cost", "Option", "Total", "days", "none", "."),
    ("Actividad", "Descripción", "Predecesoras", "Sucesoras", "Duración", "Costo", "Opción", "Total", "días", "–", ","),
    ("Tarefa", "Nome", "Antecessoras", "Sucessoras", "Duração", "Custo", "Opção", "Soma", "dias", "nenhuma", ","),
    ("Tâche", "Libellé", "Antécédents", "Successeurs", "Durée", "Coût", "Variante", "Somme", "jours", "aucun", ","),
    ("Vorgang", "Bezeichnung", "Vorgänger", "Nachfolger", "Dauer", "Kosten", "Modus", "Summe", "Tage", "keine", ","),
    ("工作", "名称", "紧前工作", "紧后工作", "工期", "费用", "方案", "合计", "天", "无", "."),
]
AWKWARD = ["Total", "Start", "End", "None", "NA", "FS", "Cost estimate", "Day care", "Task", "Notes", "Lead time", "0"]
NAMES = [*AWKWARD, "Roof", "Roof tiles", "Cut, bend and fix", "Phase 1", "Phase 12", "R&D", "Crash barrier", "I/O"]
IDS = [
    lambda rng, n: [chr(65 + each) for each in range(n)],
    lambda rng, n: [str(each + 1) for each in range(n)],
    lambda rng, n: [str(each) for each in rng.sample(range(30), n)],
    lambda rng, n: [f"A{1000 + 10 * each}" for each in range(n)],
    lambda rng, n: [f"T-{each:02}" for each in range(n)],
    lambda rng, n: [f"{1 + each // 11}.{1 + each % 11}" for each in range(n)],
    lambda rng, n: rng.sample(NAMES, n),
]


def random_plan(rng):
    ids = rng.choice(IDS)(rng, rng.randint(2, 14))
    scale = rng.choice([1, 100, 1250.5])
    options = {
        name: [(time, rng.randint(1, 9) * scale) for time in rng.sample([1, 2, 2.5, 3, 4, 5, 8], rng.randint(1, 3))]
        for name in ids
    }
    links = {
        (before, after, *rng.choice([("FS", 0)] * 6 + [("SS", 0), ("FF", 2), ("FS", -1), ("SF", 3)]))
        for place, after in enumerate(ids[1:], 1)
        for before in rng.sample(ids[:place], rng.randint(1, min(place, 3)))
    }
    return options, links


def written(rng, options, links):
    task, label, before, after, duration, cost, option, total, days, none, mark = rng.choice(LANGUAGES)
    forward, divider, empty = rng.random() < 0.3, rng.choice([", ", "; ", ",", ";"]), rng.choice(["", "", "-", none])
    empty = "" if empty.title() in options else empty
    is_typed, has_units = rng.random() < 0.5, rng.random() < 0.3

    def numbers(time, money):
        if not is_typed:
            return [time, money]
        time, money = f"{time} {days}" if has_units else str(time), f"${money:,}"
        return [text.translate(str.maketrans(".,", ",.")) if mark == "," else text for text in (time, money)]

    def references(name):
        own = sorted(link for link in links if link[not forward] == name)
        texts = [link[forward] + (f"{link[2]}{link[3]:+} {days}" if link[2:] != ("FS", 0) else "") for link in own]
        return divider.join(texts) or empty

    front = [task, label, after if forward else before]
    starts = {name: [name, f"Job {number} on site", references(name)] for number, name in enumerate(options)}
    layout = rng.choice(["columns", "two rows", "rows"])
    if layout == "rows":
        header, repeat = [[*front, duration, cost]], rng.random() < 0.5
        body = [
            [*(starts[name] if repeat or not place else [""] * 3), *numbers(*each)]
            for name in options
            for place, each in enumerate(options[name])
        ]
    else:
        header = [[*front, *(f"{what} {n}" for n in (1, 2, 3) for what in (duration, cost))]]
        if layout == "two rows":
            header = [[*front, *(text for n in (1, 2, 3) for text in (f"{option} {n}", ""))]]
            header.append(["", "", "", *[duration, cost] * 3])
        body = [starts[name] + [cell for each in options[name] for cell in numbers(*each)] for name in options]
        rng.shuffle(body)
        body.insert(rng.randrange(len(body)), [])
        if total not in options and rng.random() < 0.5:
            body.append([total, "", "", *numbers(*map(sum, zip(*(each[0] for each in options.values()), strict=True)))])
    rows = [*rng.choice([[], [["Plan of the works"], []], [["Revision", 3]]]), *header, *body]
    rows = [[""] * margin + row for margin in [rng.choice([0, 0, 2])] for row in rows]
    if rng.random() < 0.15:
        return [[None if cell == "" else cell for cell in row] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


@pytest.mark.parametrize("batch", range(10))
def test_what_is_read_is_what_was_written(batch):
    refused = []
    for seed in range(2 * ROUNDS):
        rng = random.Random(f"{batch} {seed}")
        options, links = random_plan(rng)
        content = written(rng, options, links)
        try:
            project = read(content)
        except MovcspError as error:
            refused.append(str(error))
            continue
        got = {task.name: [(each["duration"], each["cost"]) for each in task.options] for task in project.tasks}
        assert (got, {link[:4] for link in project.links}) == (options, links), content
    assert len(refused) <= ROUNDS // 10, refused
