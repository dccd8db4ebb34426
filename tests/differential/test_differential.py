from dataclasses import replace
from fractions import Fraction

from movcsp import MovcspError
from movcsp.adapters import CpSat
from movcsp.dsl import Model
from tests.differential.__main__ import main
from tests.differential.formula import Formula


def test_native_cpsat_and_enumeration_agree(capsys):
    status = main(["--kind", "structures", "--count", "120"])
    report = capsys.readouterr().out
    assert status == 0 and "0 failed, 0 refused, 0 unfinished, " in report, report


def test_they_agree_on_resources(capsys):
    status = main(["--kind", "resources", "--count", "16", "--seed", "1000"])
    report = capsys.readouterr().out
    assert status == 0 and "0 failed, 0 refused, 0 unfinished, " in report, report


def test_both_solvers_agree_with_formulas_run_on_fractions(capsys):
    status = main(["--kind", "formulas", "--count", "40"])
    report = capsys.readouterr().out
    assert status == 0 and "0 failed, 0 refused, 0 unfinished, " in report, report


def test_a_lost_point_is_reported_with_its_seed(monkeypatch, capsys):
    solve = CpSat.solve

    def lose_a_point(*arguments):
        answer = solve(*arguments)
        return answer._replace(found=answer.found[:1] if len(answer.found) > 1 else answer.found)

    monkeypatch.setattr(CpSat, "solve", lose_a_point)
    assert main(["--kind", "structures", "--count", "10", "--seed", "50"]) == 1
    report = capsys.readouterr().out
    assert "CP-SAT lacks" in report
    seed = report.partition("--seed ")[2].split()[0]
    assert main(["--kind", "structures", "--count", "1", "--seed", seed]) == 1


def test_a_formula_is_enumerated_exactly():
    domains = {"a": range(1, 7), "b": range(1, 7)}
    formula = Formula(domains, ["0.1 * a + 0.2 * a <= 0.1 * b", "b != 4"], [("maximize", "a / b")])
    assert formula.efficient_solutions() == {((Fraction(1, 3),), (1, 3)), ((Fraction(1, 3),), (2, 6))}


def test_a_wrong_front_is_reported_with_its_formula(monkeypatch, capsys):
    monkeypatch.setattr(Model, "maximize", Model.minimize)
    assert main(["--kind", "ratio", "--count", "4"]) == 1
    assert "model.maximize('goal" in capsys.readouterr().out


def test_refusals_are_counted_apart(monkeypatch, capsys):
    def refuse(*_, **__):
        raise MovcspError("Too fine.")

    monkeypatch.setattr(Model, "solve", refuse)
    assert main(["--kind", "formulas", "--count", "5", "--refusals"]) == 0
    report = capsys.readouterr().out
    assert "0 failed, 5 refused" in report
    assert "native refuses: Too fine." in report


def test_a_run_out_of_time_is_counted_apart(monkeypatch, capsys):
    solve = Model.solve
    monkeypatch.setattr(Model, "solve", lambda *given, **named: replace(solve(*given, **named), status="partial"))
    assert main(["--kind", "classic", "--count", "3", "--cpsat", "0"]) == 0
    assert "0 failed, 0 refused, 3 unfinished" in capsys.readouterr().out
