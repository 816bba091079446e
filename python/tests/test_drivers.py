"""Data of every kind are converted or refused, and never misread."""
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from conftest import load, read_csv

import siglq


def series(values, **options):
    return siglq.Series(values, window=10, **options)


def dated(values, frequency="D"):
    return pd.Series(values, pd.date_range("2024-01-01", periods=len(values), freq=frequency))


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), offset=1)


@pytest.mark.parametrize("convert", [
    *(lambda values, kind=kind: values.astype(kind)
      for kind in ("i2", "u8", "f2", "f4", ">f8", np.longdouble, complex, object)),
    list, unaligned, np.ma.array, dated, pd.Series, pd.DataFrame,
    lambda values: np.repeat(values, 3)[::3],
    lambda values: values[::-1].copy()[::-1],
    lambda values: [Decimal(value) for value in values],
    lambda values: dated(values).astype("Int64"),
    lambda values: dated(values).tz_localize("UTC").to_frame(),
    lambda values: dated(values).to_period(),
    lambda values: pd.Series(values, dated(values).index.date),
])
def test_any_real_type_and_layout_reads_alike(fit, prices, convert):
    assert fit(series(convert(prices))) == fit(series(prices))


def test_columns_keep_their_places_in_any_layout(fit):
    frame = read_csv("signal-series.csv")[["price", "signal"]]
    rows = np.ascontiguousarray(frame)
    expected = fit(series(rows), "signal")
    assert fit(series(np.asfortranarray(rows)), "signal") == expected
    assert fit(series(frame), "signal") == expected
    assert fit(series(rows[:, ::-1]), "signal") != expected


@pytest.mark.parametrize("convert, message", [
    (lambda values: values + 1j, "real numbers"),
    (lambda values: values.astype(str), "real numbers"),
    (lambda values: values.astype(str).astype(object), "real number"),
    (lambda values: values.astype("M8[s]"), "real numbers"),
    (lambda values: np.ma.masked_greater(values, values.mean()), "masked"),
    (lambda values: list(np.ma.masked_greater(values[:, None], values.mean())), "masked"),
    (lambda values: [*values, None], "real number"),
    (lambda values: [*values, np.nan], "row 300 of the series holds nan"),
    (lambda values: [[1, 2], [3]], "rows are of one length"),
    (lambda values: values.reshape(10, 10, 3), "a row for each sample"),
    (lambda values: values.reshape(1, -1), "300 columns"),
    (lambda values: values[:10], "needs 11 rows"),
    (lambda values: dated(values).reset_index(), "column 'index'"),
    (lambda values: dated(values).sample(frac=1, random_state=1), "rise and fall"),
    (lambda values: pd.Series(values)[::-1], "does not rise"),
    (lambda values: pd.Series(values, dated(values).index.astype(str)), "to_datetime"),
    (lambda values: pd.Series(values, [pd.NaT, *dated(values).index[1:]]), "missing value"),
])
def test_what_could_be_misread_is_refused(fit, prices, convert, message):
    with pytest.raises(siglq.InputError, match=message):
        fit(series(convert(prices)))


@pytest.mark.parametrize("kind, convert", [
    ("newest_first", lambda rows: rows[::-1]),
    ("newest_first", lambda rows: rows.to_period()[::-1]),
    ("missing_values", lambda rows: rows.asfreq("720min")),
    ("missing_values", lambda rows: rows.asfreq("720min").astype("Float64")),
    ("repeated_dates", lambda rows: rows.set_axis(rows.index.floor("2D"))),
])
def test_a_frame_is_put_right_with_a_warning(fit, prices, kind, convert):
    with pytest.warns(siglq.SiglqWarning) as caught:
        driver = series(convert(dated(prices)))
    assert [(each.message.kind, each.filename) for each in caught] == [(kind, __file__)]
    assert fit(driver) == fit(series(prices))


def test_a_signature_reads_a_frame_oldest_first(prices):
    with pytest.warns(siglq.SiglqWarning, match="bottom up"):
        assert siglq.signature(dated(prices)[::-1], 1)[1] == prices[-1] - prices[0]


def test_no_window_spans_a_gap(fit, prices):
    days = prices.reshape(20, 15)
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(
        [1440 * day + minute for day in range(20) for minute in range(15)], "min")
    assert fit(series(pd.Series(prices, times), max_gap="1min")) == pytest.approx(
        fit(siglq.Paths(days[:, :11])))
    for wrong in (60, "60", "soon", "-1h"):
        with pytest.raises(siglq.InputError, match="max_gap must be"):
            series(pd.Series(prices, times), max_gap=wrong)
    with pytest.raises(siglq.InputError, match="DatetimeIndex"):
        series(prices, max_gap="1h")


def test_paths_in_every_form_are_the_windows_of_a_series(fit, prices):
    options = {"transform": "log", "lookback": 3}
    paths = np.array([prices[first:first + 14] for first in range(0, 287, 10)])
    times = np.arange(14) / 10
    frame = pd.DataFrame({"path": np.tile(np.arange(29, 0, -1), 14), "t": np.repeat(times, 29),
                          "w1": paths.T.ravel(), "note": "interleaved"})
    cost, coefficients = fit(series(prices, **options))
    for values, clock in [(paths, None), (paths[:, :, None], times), (frame, None),
                          (paths.tolist(), [times] * 29), ([dated(path) for path in paths], None)]:
        found = fit(siglq.Paths(values, times=clock, **options))
        assert found[0] == pytest.approx(cost, rel=1e-12)
        np.testing.assert_allclose(found[1], coefficients, rtol=1e-9)


@pytest.mark.parametrize("values, options, message", [
    ([], {}, "at least one"),
    ([1, 2, 3], {}, "path 0 must be"),
    ([[0, 1], [[0, 0], [1, 1]]], {}, "path 1 has 2 columns"),
    ([[0, 1], [0]], {}, "path 1 has 1"),
    ([[0, 1], [0, 1, 2]], {"times": [0, 1]}, "times of path 1"),
    ([[0, 1]], {"times": [[0, 1], [0, 1]]}, "times for 2"),
    ([[0, 1]], {"times": [0, 2]}, "horizon"),
    ([[0, 1]], {"transform": "returns"}, "transform must be one of"),
    ([[0, 1]], {"transform": ["log", "log"]}, "a list of 1"),
    ([[0, 1]], {"lookback": -1}, "lookback must be"),
    (pd.DataFrame(np.eye(3)), {}, "columns path, t and w1"),
    (pd.DataFrame({"path": [0, None], "t": [0, 1], "w1": 0}), {}, "missing value"),
])
def test_wrong_paths_are_refused(fit, values, options, message):
    with pytest.raises(siglq.InputError, match=message):
        fit(siglq.Paths(values, **options))


def test_a_driver_keeps_its_own_copy(fit, prices):
    driver = series(prices)
    before = fit(driver)
    prices[:] = 0
    assert fit(driver) == before


def test_a_backtest_takes_the_transform_and_the_look_back_of_the_control(prices):
    problem = load("tracking")
    solved = siglq.solve(problem, series(prices, transform="log", lookback=5), control_level=1)
    tested = siglq.backtest(problem, solved.control, series(prices))
    assert tested.cost == pytest.approx(solved.cost)
    with pytest.warns(siglq.SiglqWarning, match="made for the log transform"):
        siglq.backtest(problem, solved.control, series(prices, transform="relative"))


def test_a_test_meets_fresh_paths_unless_a_seed_is_given():
    problem = load("tracking")
    for seed in (None, 1):
        noise = siglq.Fractional(0.3, steps=10, paths=100, seed=seed)
        solved = siglq.solve(problem, noise, control_level=1)
        cost = pytest.approx(solved.cost)
        assert (siglq.backtest(problem, solved.control, noise).cost == cost) == (seed == 1)
        assert "seed 1\n" not in str(siglq.certify(problem, solved.control, noise))
