"""Results against the command's report and JSON."""
import json
import re

import numpy as np
import pytest
from conftest import CASES, file_of, load, translate

import siglq

pytestmark = pytest.mark.filterwarnings("ignore::siglq.SiglqWarning")

PRICE = "--series signal-series.csv --columns price --window 10 "
ROUGH = "--hurst 0.3 --samples 200 --steps 10 "
SOLVES = [
    ("paper-brownian", "--tolerance 1e-3"),
    ("paper-brownian", "--control-level 2 --state-level 2"),
    ("pendulum", "--feedback --steps 50"),
    ("paper-brownian", "--paths irregular-paths.csv --control-level 1 --ridge 0.1"),
    ("tracking", ROUGH + "--control-level 2 --ridge auto --holdout 0.3"),
    ("tracking", ROUGH + "--control-level auto --feedback"),
    ("tracking", ROUGH + "--control-level 2 --feedback --noise-degree 1 --memory 2,8.5"),
    ("execution", "--hurst 0.5 --samples 200 --steps 10 --control-level 2 --holdout 0.5"),
    ("order", PRICE + "--control-level 1 --feedback --holdout 0.3 --lookback 4 --stride 7"),
    ("call", ROUGH + "--control-level 2 --feedback"),
    ("call", ROUGH + "--control-level 2 --feedback --holdout 0.25"),
    ("signal", "--series signal-series.csv --columns price,signal --window 10 --control-level 1 "
     "--feedback --transform log,level"),
    ("storage.lq", PRICE + "--control-level 1 --feedback --holdout 0.3 --lookback 2 --season 3 "
     "--squash"),
    ("hedge.lq", PRICE + "--control-level 1 --feedback --holdout 0.3"),
    ("hedge.lq", PRICE + "--control-level 1 --feedback"),
]


def same_report(result, text):
    """Only the time and the names of the command's files may differ."""
    def settled(report):
        return re.sub(r"( of \S+ in| from) \S+\.csv|(?<=\nSeconds).*", "", report).strip()
    assert settled(str(result)) == settled(text)


def same_figures(found, expected, key=""):
    if key == "warnings":
        assert [(each.kind, each.text) for each in found] == [
            (each["kind"], re.sub(r" \(--[a-z]+\)", "", each["text"])) for each in expected]
    elif key == "terms":
        assert found == pytest.approx(expected, rel=1e-9)
    elif isinstance(expected, dict):
        for name in expected.keys() - {"seconds"}:
            same_figures(getattr(found, name), expected[name], name)
    elif isinstance(expected, list):
        assert len(found) == len(expected), key
        for pair in zip(found, expected):
            same_figures(*pair, key)
    else:
        assert found == pytest.approx(expected, rel=1e-9, abs=1e-12), key


@pytest.mark.parametrize("name, arguments", SOLVES)
def test_solve(command, name, arguments):
    driver, options = translate(arguments)
    result = siglq.solve(load(name), driver, **options)
    words = ["solve", file_of(name), *arguments.split()]
    same_report(result, command(*words))
    same_figures(result, json.loads(command(*words, "--json")))


def test_constraints(command, tmp_path):
    keys = json.loads((CASES / "tracking.json").read_text())
    keys["constraints"] = [{"time": 1, "state": 1, "lower": 0.5},
                           {"time": 0.5, "control": [1], "upper": 0.25}]
    (tmp_path / "bound.json").write_text(json.dumps(keys))
    result = siglq.solve(siglq.Problem(**keys), control_level=2)
    words = ["solve", tmp_path / "bound.json", "--control-level", "2"]
    same_report(result, command(*words))
    same_figures(result, json.loads(command(*words, "--json")))


@pytest.mark.parametrize("limit", [{}, {"upper": 1}, {"lower": -1}, {"time": 0.5, "upper": 0}])
def test_words_for_a_limit(command, tmp_path, limit):
    keys = json.loads((CASES / "tracking.json").read_text()) | {"limits": [{"control": 0, **limit}]}
    (tmp_path / "bound.json").write_text(json.dumps(keys))
    arguments = ROUGH + "--control-level 1 --feedback"
    driver, options = translate(arguments)
    same_report(siglq.solve(siglq.Problem(**keys), driver, **options),
                command("solve", tmp_path / "bound.json", *arguments.split()))


def test_limits_with_tables(command, tmp_path):
    keys = json.loads((CASES / "tracking.json").read_text())
    keys["limits"] = [{"control": 0, "lower": {"times": [0, 0.35], "values": [-0.5, -0.1]},
                       "upper": {"times": [0, 0.2, 0.7], "values": [0.3, 1, 0.2]}},
                      {"control": 0, "lower": {"times": 0, "values": -0.4}, "upper": 0.9}]
    (tmp_path / "bound.json").write_text(json.dumps(keys))
    arguments = ROUGH + "--control-level 0 --feedback"
    command("solve", tmp_path / "bound.json", *arguments.split(), "--out", tmp_path / "saved")
    driver, options = translate(arguments)
    problem = siglq.Problem(**keys)
    own, other = (siglq.backtest(problem, control, driver) for control in (
        siglq.solve(problem, driver, **options).control, siglq.Control.load(tmp_path / "saved")))
    assert own.saturated > 0.5 and not other.warnings
    np.testing.assert_allclose(own.path_costs, other.path_costs, rtol=1e-9)


@pytest.mark.parametrize("name, noise, fitted", [
    ("order", PRICE, "--transform log --lookback 3"), ("call", ROUGH, ""),
    ("storage.lq", PRICE, "--season 3"), ("hedge.lq", PRICE, "")])
def test_backtest(command, tmp_path, name, noise, fitted):
    problem = load(name)
    solved = siglq.solve(problem, translate(noise + fitted)[0], control_level=2, feedback=True,
                         holdout=0.2)
    solved.control.save(tmp_path / "control")
    solved.baseline.save(tmp_path / "baseline")
    for baseline in (None, solved.baseline):
        result = siglq.backtest(problem, solved.control, translate(noise)[0], baseline=baseline)
        words = ["backtest", file_of(name), tmp_path / "control", *noise.split(),
                 *(["--baseline", tmp_path / "baseline"] if baseline else [])]
        same_report(result, command(*words))
        same_figures(result, json.loads(command(*words, "--json")))
        assert result.path_costs.mean() == pytest.approx(result.cost)
    assert result.baseline_path_costs.mean() == pytest.approx(result.baseline_cost)


@pytest.mark.parametrize("arguments, flag", [
    ("--hurst 0.3 --samples 2000 --steps 10 --control-level 1 --feedback", "--certify"),
    ("--control-level 2", "--distance")])
def test_certificate(command, arguments, flag):
    driver, options = translate(arguments)
    problem = load("tracking")
    result = siglq.certify(problem, siglq.solve(problem, driver, **options).control, driver)
    report = command("solve", "tracking.json", *arguments.split(), flag)
    figures = re.compile(r"^(?:Optimal cost|Gap|Distance) .*", re.M)
    assert figures.findall(str(result)) == figures.findall(report)
    assert len(figures.findall(report)) == 3
