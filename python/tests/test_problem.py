"""Problems from words, from keywords and from files."""
import contextlib
import copy
import errno
import json
import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest
from conftest import CASES, load

import siglq

PLAIN = '"format": 1, "states": 1, "controls": 1, "noises": 1, "horizon": 1'


def cost(problem):
    return siglq.solve(problem, feedback=True, steps=10).cost


@pytest.mark.parametrize("kind", [list, np.array, np.asfortranarray, pd.DataFrame,
                                  lambda rows: np.array(rows, dtype=object)])
def test_keywords_mean_what_the_file_does(kind):
    problem = siglq.Problem(states=2, horizon=10, x0=(0.1, 0), b1=np.array([0, 1]),
                            b2=kind([[0, 1], [9.81, 0]]), sigma0=[[0], [0.2]],
                            cost={"A": np.diag([1, 0.1])}, B=np.array(0.1), E=np.eye(2))
    assert cost(problem) == cost(load("pendulum"))


def test_a_problem_keeps_its_own_copy_and_replace_makes_another():
    start = np.array([2.0])
    problem = siglq.Problem(horizon=1, x0=start, b1=1, B=1, E=1)
    start[0] = 7
    # The best control is a constant, u = -x0 / (B + 1), at a cost of x0^2 B / (B + 1).
    assert cost(problem.replace(cost={"B": 3})) == pytest.approx(3)
    assert cost(problem) == pytest.approx(2)
    assert cost(pickle.loads(pickle.dumps(problem))) == cost(problem)


@pytest.mark.parametrize("keys, message", [
    ({"sigma": 1}, 'unknown key "sigma"'),
    ({"dynamics": {"A": 1}}, 'unknown key "dynamics.A"'),
    ({"cost": {"B": 1}}, '"B" is given twice'),
    ({"states": 2, "b1": 1}, "b1 must be an array of 2 (one row for each state)"),
    ({"states": 2, "b2": np.ones(4)}, "b2 must be an array of 2"),
    ({"states": 2, "b1": np.ones((1, 2))}, "b1 must be an array of 2"),
    ({"states": 2, "b2": [[1, 0], [1]]}, "b2[1] must be an array of 2"),
    ({"states": 2, "A": [[1, 0], [1, 1]]}, "symmetric"),
    ({"states": -1}, "states must be a whole number from 1 to 1024"),
    ({"states": 2**64 + 1}, "states must be a whole number"),
    ({"b1": True}, "b1 must be a real number"),
    ({"b1": "1"}, "b1 must be a real number"),
    ({"b1": None}, "b1 must be a real number"),
    ({"b1": 1j}, "b1 must be a real number"),
    ({"b1": math.nan}, "b1 must be a finite number"),
    ({"b1": 10**400}, "b1 must be a finite number"),
    ({"x0": np.ma.array([1.0], mask=True)}, "x0[0] must be a real number"),
    ({"E": {"t_powers": [1, 1]}}, "E cannot depend on t"),
    ({"E": {"times": [0], "values": [1]}}, "E cannot depend on t"),
    ({"A": {"t_powers": []}}, "A.t_powers must be an array"),
    ({"A": {"t_powers": [1], "times": [0], "values": [1]}}, 'unknown key "A.t_powers"'),
    ({"A": {"times": [0, 0.5], "values": [1]}}, "A.values must be an array of 2"),
    ({"A": {"times": [0]}}, "A.values is missing"),
    ({"A": {"times": [], "values": []}}, "A.times must be"),
    ({"calculus": "Ito"}, 'calculus must be one of "stratonovich", "ito"'),
    ({"limits": {"control": 0}}, "limits must be a list"),
    ({"limits": [{"lower": 0}]}, 'limits[0] needs either "state" or "control"'),
    ({"limits": [{"control": 1}]}, "limits[0].control must be a whole number from 0 to 0"),
    ({"limits": [{"control": 0, "min": 0}]}, 'unknown key "limits[0].min"'),
    ({"limits": [{"control": 0, "lower": math.inf}]}, "limits[0].lower must be a finite"),
    ({"limits": [{"control": 0, "lower": 1, "upper": 0}]}, "limits[0]: "),
    ({"limits": [{"control": 0, "lower": 1, "upper": {"times": [0, 0.5], "values": [2, 0]}}]},
     "limits[0]: "),
    ({"limits": [{"control": 0, "time": 0, "lower": {"times": [0], "values": [0]}}]},
     "limits[0].lower must be a real number"),
    ({"constraints": [{"state": 1}]}, "constraints[0].time is missing"),
    ({"payoff": [{"state": 0, "noise": 0, "kind": "swap"}]}, "payoff[0].kind must be one of"),
    ({"names": {"states": "x"}}, "names.states must be an array of 1"),
    ({"names": {"states": ["a\0b"]}}, "names.states[0] must be text"),
    ({"names": {"noises": ["w"]}}, 'unknown key "names.noises"'),
    ({"B": 0}, "B"),
])
def test_a_wrong_keyword_is_refused_by_name(keys, message):
    with pytest.raises(siglq.InputError, match=re.escape(message)):
        siglq.Problem(**{"horizon": 1, "B": 1, **keys})


@pytest.mark.parametrize("text, message", [
    ('{%s, "cost": {"B": 1, "B": 2}}' % PLAIN, 'the key "cost.B" is given twice'),
    ('{%s, "horizon": 2}' % PLAIN, 'the key "horizon" is given twice'),
    ('{%s, "B": 1}' % PLAIN, 'unknown key "B"'),
    ('{%s, "cost": {"B": NaN}}' % PLAIN, "cost.B must be a finite number"),
    ('{%s, "cost": {"B": 1e999}}' % PLAIN, "cost.B must be a finite number"),
    ('{%s, "cost": []}' % PLAIN, "cost must be an object"),
    ('{%s,}' % PLAIN, "not valid JSON"),
    ('{"format": 2, "future": 1}', "format 2 is newer"),
    ('{"horizon": 1}', "format is missing"),
    ('{"format": 1, "horizon": 1}', "states is missing"),
    ("[]", "line 1, column 1: "),
    ("horizon 1\nnoize w", 'line 2, column 1: "noize" is none of the statements'),
    pytest.param('{"x0": ' + "[" * 16, "nested deeper than the limit of 16", id="deep"),
    pytest.param('{"x0": "%s"' % ("[" * 99), "not valid JSON", id="brackets in a string"),
    pytest.param('{"x0": [%s0]}' % ("0," * 2_000_000), "more values than the limit", id="many"),
    pytest.param(" " * (32 * 2**20 + 1), "larger than the limit of 32 MiB", id="large"),
])
def test_a_wrong_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "wrong.json").write_text(text)
    with pytest.raises(siglq.InputError, match=r"wrong\.json: .*" + re.escape(message)):
        siglq.Problem.load(tmp_path / "wrong.json")


def test_a_missing_file_is_an_os_error(tmp_path):
    with pytest.raises(OSError, match="absent.json") as caught:
        siglq.Problem.load(tmp_path / "absent.json")
    assert caught.value.errno == errno.ENOENT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    keys = json.loads((CASES / "tracking.json").read_text()) | {"names": {"states": ["écart"]}}
    (tmp_path / "saved.json").write_bytes(json.dumps(keys, ensure_ascii=False).encode(encoding))
    guessed = encoding == "cp1252"
    with pytest.warns(siglq.SiglqWarning, match="UTF-8") if guessed else contextlib.nullcontext():
        problem = siglq.Problem.load(tmp_path / "saved.json")
    noise = siglq.Fractional(0.5, steps=2, paths=2)
    assert "mean of écart" in str(siglq.backtest(problem, siglq.Control(0, level=0, horizon=1),
                                                 noise))


def test_bytes_that_no_code_page_explains_get_the_advice_of_the_command(tmp_path):
    (tmp_path / "saved.json").write_bytes(
        ('{%s, "cost": {"B": 1}, "names": {"states": ["、"]}}' % PLAIN).encode("shift-jis"))
    with pytest.warns(siglq.SiglqWarning, match="save it as UTF-8"):
        assert siglq.Problem.load(tmp_path / "saved.json").states == 1


# The best control is a constant, at a cost of start^2 effort / (effort + 1).
WORDS = """horizon 1
const start = 2
const effort = 1
noise bruit
state écart = start
control u
d(écart) = u × dt
cost effort = effort * u^2 * dt
cost miss = écart^2
"""


def test_constants_are_overridden_and_survive_copying():
    problem = siglq.Problem.parse(WORDS, effort=3)
    assert cost(siglq.Problem.parse(WORDS)) == pytest.approx(2)
    assert cost(problem.replace(start=np.int64(4))) == pytest.approx(12)
    for same in (problem, pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem),
                 siglq.Problem.parse(str(problem)), eval(repr(problem), vars(siglq))):
        assert cost(same) == pytest.approx(3)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32",
                                      "cp1252"])
def test_words_in_any_encoding(tmp_path, encoding):
    (tmp_path / "saved.lq").write_bytes(WORDS.replace("\n", "\r\n").encode(encoding))
    guessed = encoding == "cp1252"
    with pytest.warns(siglq.SiglqWarning, match="UTF-8") if guessed else contextlib.nullcontext():
        problem = siglq.Problem.load(tmp_path / "saved.lq", effort=3)
    assert str(problem) == str(siglq.Problem.parse(WORDS, effort=3))


@pytest.mark.parametrize("text, constants, message", [
    (WORDS, {"efort": 1}, 'did you mean "effort"?'),
    (WORDS, {"effort": "1"}, "effort must be a real number"),
    (WORDS, {"effort": math.inf}, "effort must be a finite number"),
    (WORDS, {"effort\0": 1}, "no constant can be called"),
    (WORDS + "limit ecart <= 1", {}, 'line 10, column 7: the name "ecart"'),
    (WORDS + "state \udc80", {}, "line 10, column 7: "),
    (b"horizon 1", {}, "text must be"),
])
def test_wrong_words_are_refused(text, constants, message):
    with pytest.raises(siglq.InputError, match=re.escape(message)):
        siglq.Problem.parse(text, **constants)


def test_json_has_no_constants():
    with pytest.raises(siglq.InputError, match="has no constants"):
        siglq.Problem.load(CASES / "order.json", spread=1)


def test_matrices_print_as_words():
    pendulum = load("pendulum")
    assert cost(siglq.Problem.parse(str(pendulum))) == pytest.approx(cost(pendulum), rel=1e-12)
    with pytest.raises(siglq.InputError, match="line"):
        siglq.Problem.parse(str(pendulum.replace(payoff=lambda times, noise: [0, 0])))


def test_a_problem_tells_what_its_text_states():
    hedge = siglq.Problem.parse((CASES / "hedge.lq").read_text() + "input delta\nnoise other")
    assert (hedge.states, hedge.noises, hedge.inputs) == (2, 2, 1)
    assert hedge.columns == ("move", "other", "delta")
    assert hedge.transforms == ("relative", None, "input")
    assert hedge.cost_names == ("loss", "trading")
    assert (hedge.objective, hedge.carries) == ((0, 1, 0.05), False)
    assert siglq.Problem.load(CASES / "storage.lq").carries
    plain = load("order")
    assert (plain.columns, plain.transforms, plain.objective) == (None, (None,), None)
