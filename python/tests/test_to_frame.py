"""Backtests and trajectories as pandas frames."""
import pickle

import numpy as np
import pandas as pd
import pytest
from conftest import load

import siglq
from siglq import _trajectories

pytestmark = pytest.mark.filterwarnings("ignore::siglq.SiglqWarning")


@pytest.fixture
def dated(prices):
    dates = pd.date_range("2024-03-25", periods=len(prices), freq="h", tz="Europe/Paris", name="at")
    return pd.Series(prices, dates, name="Close")


def test_frames_keep_dates_and_names(dated):
    problem = load("order")
    series = siglq.Series(dated[::-1], window=10, stride=7, lookback=3)
    fit = siglq.solve(problem, series, feedback=True, control_level=1, holdout=0.3)
    test = siglq.backtest(problem, fit.control, series, baseline=fit.baseline)
    pd.testing.assert_frame_equal(
        pickle.loads(pickle.dumps(test)).to_frame(),
        pd.DataFrame({"cost": test.path_costs, "baseline_cost": test.baseline_path_costs},
                     dated.index[3:-10:7]), check_freq=False)

    trajectories = siglq.simulate(problem, fit.control, series)
    second = pickle.loads(pickle.dumps(trajectories[1])).to_frame()
    assert list(second) == ["t", "Close", "inventory", "price move", "selling rate"]
    pd.testing.assert_series_equal(second["Close"], dated[10:21] - dated.iloc[10], check_freq=False)
    assert (second["selling rate"] == trajectories[1].controls[:, 0]).all()
    for whole in (trajectories.to_frame(), trajectories[1:3].to_frame()):
        pd.testing.assert_frame_equal(whole[whole.path == 1].drop(columns="path"), second,
                                      check_freq=False)
    assert trajectories[:0].to_frame().shape == (0, 6)
    with pytest.raises(siglq.InputError, match="only a backtest"):
        fit.to_frame()


def test_paths_without_dates_are_numbered_and_no_two_columns_share_a_name():
    problem = load("tracking").replace(names={"states": ["t"]})
    paths = siglq.Paths([[0, 1, 2], [0, -1]])
    control = siglq.solve(problem, control_level=1).control
    frame = siglq.backtest(problem, control, paths).to_frame()
    assert (frame.index.name, list(frame.index), list(frame)) == ("path", [0, 1], ["cost"])
    frame = siglq.simulate(problem, control, paths).to_frame()
    assert list(frame) == ["path", "t", "w1", "t (x1)", "u1"]
    assert frame[["path", "t", "w1"]].values.tolist() == [
        [0, 0, 0], [0, 0.5, 1], [0, 1, 2], [1, 0, 0], [1, 1, -1]]


def test_a_carried_state_runs_on_from_one_batch_to_the_next(dated, monkeypatch):
    problem = siglq.Problem.parse("""horizon 1
        noise move
        state x = 3
        control u
        d(x) = u * dt + d(move)
        cost all = (x^2 + u^2) * dt
        carry x""")
    series = siglq.Series(dated, window=5)
    control = siglq.solve(problem, series, feedback=True, control_level=0).control
    monkeypatch.setattr(_trajectories, "_BATCH_NUMBERS", 80)
    states = np.array([each.states[:, 0] for each in siglq.simulate(problem, control, series)])
    assert states[0, 0] == 3
    np.testing.assert_allclose(states[1:, 0], states[:-1, -1], atol=1e-12)
