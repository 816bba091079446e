"""The files of power markets, and dated rows of every kind."""
import datetime
import json
import re

import numpy as np
import pandas as pd
import pytest
from conftest import CASES, ROOT, load

import siglq

FLAGS = ("solve battery.json --columns Price --window 24 --feedback --control-level 0 --json "
         "--series").split()


def read(name, index=0):
    return pd.read_csv(CASES / "calendar" / f"{name}.csv", index_col=index, parse_dates=True,
                       float_precision="round_trip")


def twin(prices, step="60min"):
    dates = pd.date_range("2024-01-08", periods=len(prices), freq=step)
    return pd.Series(np.asarray(prices), dates)


def solve(values, **options):
    return siglq.solve(load("battery"), siglq.Series(values, window=24, **options),
                       control_level=0, feedback=True)


def open_series(values, **options):
    return siglq.Series(values, **options)._open(load("battery"), ())


@pytest.mark.parametrize("name", ["spring", "absent-row"])
def test_days_that_drift_are_warned_of(command, name):
    with pytest.warns(siglq.SiglqWarning, match='start="00:00"'):
        assert [each.kind for each in solve(read(name)).warnings] == ["drift"]
    expected = json.loads(command(*FLAGS, f"calendar/{name}.csv", "--start", "00:00"))
    assert solve(read(name), start="00:00").cost == expected["cost"]


@pytest.mark.parametrize("convert", [
    lambda index: index,
    lambda index: pd.Index([stamp.isoformat() for stamp in index]),
    lambda index: pd.Index([pd.Timestamp(stamp) for stamp in index], dtype=object),
    lambda index: pd.to_datetime(index, utc=True).tz_convert("America/New_York"),
])
@pytest.mark.parametrize("options", [{}, {"every": "1h"}])
def test_mixed_offsets_keep_the_clock_on_the_wall(convert, options):
    spring = pd.read_csv(CASES / "calendar" / "spring.csv", index_col=0)
    stamps = pd.Index(list(map(datetime.datetime.fromisoformat, spring.index)), dtype=object)
    prices = spring.set_axis(convert(stamps))
    local = read("two-clocks", "start_local")["Price"]
    assert solve(prices, start="00:00", **options).cost == solve(local, start="00:00").cost
    noise = open_series(prices, window=24, start=datetime.time(0), max_gap="1h", **options)
    assert [str(stamp) for stamp in noise.dates] == list(spring.index)
    assert [stamp.hour for stamp in noise.dates[noise.starts]] == [0] * 6


@pytest.mark.parametrize("name, step, options", [
    ("hour-range", "60min", {"start": "06:00"}), ("period", "30min", {"every": "1h"})])
def test_rows_that_share_a_date_are_laid_over_it(name, step, options):
    prices = read(name)["Price"]
    prices.iloc[30] = np.nan
    with pytest.warns(siglq.SiglqWarning, match="missing value"):
        expected = solve(twin(prices, step), **options).cost
        dates = open_series(twin(prices, step), window=24, **options).dates
    with pytest.warns(siglq.SiglqWarning) as caught:
        assert solve(prices, **options).cost == expected
        assert open_series(prices, window=24, **options).dates.equals(dates)
        with pytest.raises(siglq.InputError, match="fall and repeat"):
            solve(prices[::-1], **options)
    assert any("laid evenly" in str(each.message) for each in caught)


def test_one_series_of_several_must_be_chosen():
    for name in ("nodes", "long"):
        with pytest.raises(siglq.InputError, match=re.escape("frame['node'] == 'ALPHA'")):
            solve(read(name))
    chosen = read("long").query("node == 'ALPHA' and part == 'total'")
    assert solve(chosen).cost == solve(twin(read("long")["Price"][::4])).cost


def test_rows_out_of_order_must_be_sorted(command):
    with pytest.raises(siglq.InputError, match="sort_index"):
        solve(read("unsorted"))
    expected = json.loads(command(*FLAGS, "calendar/unsorted.csv", "--sort"))
    assert solve(read("unsorted").sort_index()).cost == expected["cost"]


def test_day_numbers_must_be_made_dates():
    days = pd.read_csv(CASES / "calendar" / "serial.csv", index_col=0)
    with pytest.raises(siglq.InputError, match="start needs .* DatetimeIndex"):
        solve(days, start="06:00")
    dates = pd.to_datetime(days.index, unit="D", origin="1899-12-30").round("s")
    assert (solve(days.set_axis(dates), start="06:00").cost ==
            solve(twin(days["Price"]), start="06:00").cost)


@pytest.mark.parametrize("kind, advice, options, spoil", [
    ("missing_code", "replace -999 by NaN", {}, lambda rows: rows.replace(rows.iloc[5], -999)),
    ("gap", 'max_gap="4h"', {}, lambda rows: rows.drop(rows.index[30:54])),
    ("skipped_days", "every=", {"start": "06:00"}, lambda rows: rows.drop(rows.index[30::24])),
])
def test_the_calendar_warns_of_the_data(kind, advice, options, spoil):
    with pytest.warns(siglq.SiglqWarning, match=advice):
        found = solve(spoil(twin(read("serial")["Price"])), **options)
    assert [each.kind for each in found.warnings] == [kind]


@pytest.mark.parametrize("convert", [
    lambda rows: rows, lambda rows: rows.to_period(), lambda rows: rows.tz_localize("Asia/Kolkata"),
])
def test_resampling_is_that_of_pandas(convert):
    prices = twin(read("period")["Price"], "7min")
    noise = open_series(convert(prices), window=4, every=datetime.timedelta(minutes=20))
    expected = prices.asfreq("20min", method="ffill")
    assert noise.dates.tz_localize(None).equals(expected.index)
    assert solve(convert(prices), every="20min").cost == solve(expected).cost


@pytest.mark.parametrize("options, message", [
    ({"start": "24:00"}, "start must be"), ({"start": 6}, "start must be"),
    ({"start": "06:00", "stride": 2}, "not both"), ({"start": "06:30"}, "no row at exactly 06:30"),
    ({"every": 60}, "every must be"), ({"season": 0}, "period of a season"),
    ({"season": (2, 3, 4)}, "season must be"), ({"season": "24x7"}, "history of 168"),
])
def test_wrong_keywords_are_refused(options, message):
    with pytest.raises(siglq.InputError, match=message):
        solve(twin(read("serial")["Price"]), **options)


def test_a_season_sets_the_first_window_of_a_fit_and_of_its_test(prices):
    problem = load("tracking")
    driver = siglq.Series(prices, window=10, season=(5, 4), lookback=3)
    solved = siglq.solve(problem, driver, control_level=1, feedback=True)
    assert (solved.control.season, solved.control.lookback) == ((5, 4), 3)
    tested = siglq.backtest(problem, solved.control, siglq.Series(prices, window=10))
    assert (tested.paths, tested.cost) == ((299 - 20) // 10, pytest.approx(solved.cost))


def test_a_carried_state_needs_windows_that_meet(prices):
    with pytest.raises(siglq.InputError, match="stride must be the window"):
        siglq.solve(siglq.Problem.load(CASES / "storage.lq"),
                    siglq.Series(prices, window=24, stride=12), control_level=1, feedback=True)


@pytest.mark.filterwarnings("ignore::siglq.SiglqWarning")
def test_the_walk_forward_recipe_tests_each_day_once_and_sees_no_future(tmp_path, monkeypatch):
    (recipe,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "series.md").read_text(), re.S)
    (tmp_path / "storage.lq").write_text((CASES / "storage.lq").read_text())
    monkeypatch.chdir(tmp_path)
    hours = pd.date_range("2023-01-01", "2023-06-01", freq="60min")
    prices = pd.Series(40 + 25 * np.sin(2 * np.pi * np.arange(len(hours)) / 24) +
                       np.random.default_rng(1).normal(0, 5, len(hours)), hours, name="price")

    def run():
        prices.to_csv("prices.csv")
        names = {}
        exec(recipe, names)
        return names["cash"]

    cash = run()
    assert list(cash.index) == list(pd.date_range("2023-04-01", "2023-05-31"))
    assert cash.mean() > 0
    prices["2023-05-01 01:00":] *= 2
    changed = run()
    assert changed[:"2023-04-30"].equals(cash[:"2023-04-30"])
    assert (changed["2023-05-01":] != cash["2023-05-01":]).all()
