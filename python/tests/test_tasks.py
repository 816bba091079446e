"""Options, failures, warnings, payoff functions, threads and lifetimes."""
import gc
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from conftest import load

import siglq

NOISE = siglq.Fractional(0.5, steps=10, paths=300, seed=3)


def hedge(payoff, **options):
    return siglq.solve(load("asian").replace(payoff=payoff), NOISE, control_level=1, feedback=True,
                       **options)


@pytest.mark.parametrize("options, message", [
    ({}, "control level"),
    ({"control_level": 1, "tolerance": 0.1}, "not both"),
    ({"control_level": -1}, "control_level must be a whole number"),
    ({"control_level": 2**64 + 1}, "control_level must be a whole number"),
    ({"control_level": 1.5}, "control_level must be a whole number"),
    ({"control_level": 1, "feedback": "no"}, "feedback must be True or False"),
    ({"control_level": 1, "squash": 1}, "squash must be True or False"),
    ({"control_level": 1, "ridge": "some"}, "ridge must be a real number"),
    ({"control_level": 1, "threads": 0}, "threads"),
    ({"control_level": 1, "covariance": [1, 0, 0, 1]}, "covariance must be square"),
    ({"control_level": 1, "holdout": 1}, "holdout"),
])
def test_wrong_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        siglq.solve(load("tracking"), NOISE, **options)


def test_an_argument_of_the_wrong_kind_is_a_type_error(prices):
    problem = load("tracking")
    with pytest.raises(TypeError, match="driver must be"):
        siglq.solve(problem, prices, control_level=1)
    with pytest.raises(TypeError, match="control must be a siglq.Control, not a Result"):
        siglq.backtest(problem, siglq.solve(problem, control_level=0), NOISE)


def test_the_covariance_sets_the_gain():
    problem = load("paper-brownian")
    regulator = siglq.solve(problem, feedback=True, steps=10)
    solved = siglq.solve(problem, NOISE, control_level=0, feedback=True, covariance=1)
    np.testing.assert_allclose(solved.gains, regulator.gains, rtol=1e-12)


def test_a_failure_has_the_message_and_the_status_of_the_library():
    with pytest.raises(siglq.Error, match="would fit") as caught:
        siglq.solve(load("tracking"), control_level=12, memory_limit=10**6)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.status, str(copy)) == ("over_limit", str(caught.value))


def test_a_tolerance_out_of_reach_still_gives_its_best_control():
    with pytest.raises(siglq.ToleranceError) as caught:
        siglq.solve(load("paper-brownian"), tolerance=1e-12, memory_limit=10**6)
    best = caught.value.result
    assert "the tolerance was not met" in str(best)
    assert siglq.certify(load("paper-brownian"), best.control).gap == pytest.approx(best.gap)


def test_a_warning_of_the_library_is_issued_at_the_caller():
    with pytest.warns(siglq.SiglqWarning) as caught:
        result = siglq.solve(load("paper-brownian"), control_level=1, state_level=2)
    assert [(each.message.kind, each.filename) for each in caught] == [("truncation", __file__)]
    assert [each.text for each in result.warnings] == [str(caught[0].message)]


def test_trajectories_follow_the_dynamics_and_the_limits():
    problem = load("order")
    control = siglq.solve(problem, NOISE, control_level=1, feedback=True).control
    trajectories = siglq.simulate(problem, control, NOISE)
    assert len(list(trajectories)) == 300
    assert (trajectories[-1].noise == trajectories[290:][9].noise).all()
    for times, noise, states, controls in trajectories[:20]:
        np.testing.assert_allclose(np.diff(states[:, 0]), -controls[:-1, 0] * np.diff(times),
                                   atol=1e-12)
        np.testing.assert_allclose(states[:, 1], noise[:, 0], atol=1e-12)
        assert 0 <= controls.min() and controls.max() <= 2 and abs(states[-1, 0]) < 1e-12
    with pytest.raises(siglq.InputError, match="sampled"):
        siglq.simulate(problem, control, siglq.Brownian())


def test_simulate_warns_as_a_backtest_does():
    problem = load("order")
    control = siglq.solve(problem, NOISE, control_level=0, feedback=True).control
    too_large = problem.replace(x0=[3, 0])
    with pytest.warns(siglq.SiglqWarning):
        expected = siglq.backtest(too_large, control, NOISE).warnings
    with pytest.warns(siglq.SiglqWarning) as caught:
        siglq.simulate(too_large, control, NOISE)
    assert "limit_unmet" in [each.kind for each in expected]
    assert [(each.message.text, each.filename) for each in caught] == [
        (each.text, __file__) for each in expected]


@pytest.mark.parametrize("leg, function", [
    ({"kind": "call"}, lambda noise: max(noise[-1], 0)),
    ({"kind": "put", "on": "mean", "strike": 0.1}, lambda noise: max(0.1 - noise[1:].mean(), 0)),
    ({"kind": "digital", "on": "max", "strike": 0.5}, lambda noise: noise.max() > 0.5),
    ({"kind": "forward", "on": "min", "quantity": -2}, lambda noise: -2 * noise.min()),
])
def test_a_payoff_function_agrees_with_its_leg(leg, function):
    expected = hedge([{"state": 0, "noise": 0, **leg}])
    found = hedge(lambda times, noise: [function(noise[:, 0]) * times[-1], 0], threads=2)
    assert found.cost == pytest.approx(expected.cost, rel=1e-10)
    np.testing.assert_allclose(found.payoff, expected.payoff, rtol=1e-10)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("failure", [ZeroDivisionError(), KeyboardInterrupt(), SystemExit()])
def test_the_exception_of_a_payoff_function_reaches_the_caller(threads, failure):
    def payoff(times, noise):
        raise failure

    with pytest.raises(type(failure)) as caught:
        hedge(payoff, threads=threads)
    assert caught.value is failure


@pytest.mark.parametrize("value", [None, 1.0, [1, 2, 3], [1j, 0], [np.nan, 0]])
def test_a_wrong_payoff_is_refused(value):
    with pytest.raises(siglq.InputError, match="payoff"):
        hedge(lambda times, noise: value)


def test_a_payoff_function_may_use_the_package_and_keep_its_arguments():
    seen = []

    def payoff(times, noise):
        seen.append((noise, noise.copy()))
        return [siglq.signature(noise, 1)[1], 0]

    forward = [{"state": 0, "noise": 0, "kind": "forward"}]
    assert hedge(payoff).cost == pytest.approx(hedge(forward).cost)
    assert all((kept == copy).all() for kept, copy in seen)


def test_threads_share_objects_and_get_their_own_failures():
    def payoff(times, noise):
        if len(times) != 11:
            raise LookupError(len(times))
        return [noise[-1, 0], 0]

    problem = load("asian").replace(payoff=payoff)

    def attempt(steps):
        noise = NOISE if steps == 10 else siglq.Fractional(0.5, steps=steps, paths=50)
        try:
            return siglq.solve(problem, noise, control_level=1, threads=2).cost
        except LookupError as failure:
            return failure.args

    steps = [10, 4, 10, 5, 10, 6, 10, 7]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(attempt, steps))
    cost = attempt(10)
    assert found == [cost if count == 10 else (count + 1,) for count in steps]


def test_what_a_result_gives_outlives_it():
    def make():
        result = siglq.solve(load("tracking"), siglq.Fractional(0.1, steps=10, paths=300),
                             control_level=2, feedback=True, holdout=0.5)
        return result.control, result.baseline, result.holdout, result.gains

    control, baseline, holdout, gains = make()
    gc.collect()
    litter = [siglq.solve(load("stiff"), NOISE, control_level=2, feedback=True) for _ in range(5)]
    again = make()
    assert litter[0].control.to_bytes() != control.to_bytes() == again[0].to_bytes()
    assert baseline.to_bytes() == again[1].to_bytes()
    assert holdout.cost == again[2].cost and (gains == again[3]).all()


def test_a_result_can_be_pickled():
    result = siglq.solve(load("tracking"), control_level=2)
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.control.to_bytes()) == (str(result), result.control.to_bytes())


# The solve would take hours. A timer says when it is under way.
INTERRUPTED = """
import signal, sys, threading, siglq
signal.signal(signal.SIGINT, signal.default_int_handler)
problem = siglq.Problem(horizon=1, b1=1, sigma0=1, A=1, B=1, payoff=%s)
timer = threading.Timer(0.3, print, ["solving"], {"flush": True})
timer.start()
try:
    siglq.solve(problem, siglq.Fractional(0.3, steps=200, paths=10**9), control_level=3)
except KeyboardInterrupt:
    timer.join()
    print(threading.active_count(), siglq.solve(problem.replace(payoff=[]), control_level=0).rank)
"""


@pytest.mark.parametrize("payoff", ["[]", "lambda times, noise: 0"])
def test_ctrl_c_cancels_a_solve(payoff):
    with subprocess.Popen([sys.executable, "-c", INTERRUPTED % payoff], text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline() == "solving\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120) == ("1 1\n", "")
        finally:
            child.kill()
