from movcsp.adapters import CpSat
from tests.differential.__main__ import main


def test_native_cpsat_and_enumeration_agree(capsys):
    status = main(["--count", "120"])
    assert status == 0, capsys.readouterr().out


def test_a_lost_point_is_reported_with_its_seed(monkeypatch, capsys):
    solve = CpSat.solve

    def lose_a_point(*arguments):
        answer = solve(*arguments)
        return answer._replace(found=answer.found[:1] if len(answer.found) > 1 else answer.found)

    monkeypatch.setattr(CpSat, "solve", lose_a_point)
    assert main(["--count", "10", "--seed", "50"]) == 1
    report = capsys.readouterr().out
    assert "CP-SAT lacks" in report
    seed = report.partition("--seed ")[2].split()[0]
    assert main(["--count", "1", "--seed", seed]) == 1
