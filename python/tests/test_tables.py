"""Columns are found by their names, in a table of any library."""
import numpy as np
import pandas as pd
import pytest
from conftest import load, read_csv

import siglq

WORDS = """horizon 1
noise price: log
noise flow
input guess
state x
control u
d(x) = u * dt + d(price) - 2 * d(flow)
cost c = (x^2 + u^2) * dt"""


class Arrow:
    """Behaves as a table of pyarrow does: NumPy takes it for rows x columns."""

    def __init__(self, frame):
        self._frame = frame
        self.column_names = list(frame.columns)
        self.columns = [frame[name].to_numpy() for name in frame]

    def __getitem__(self, name):
        return self._frame[name].to_numpy()

    def __array__(self, dtype=None, copy=None):
        return self._frame.to_numpy()


class Opaque:
    """A table that does not say what its columns are called."""

    def __dataframe__(self):
        raise NotImplementedError

    def __array__(self, dtype=None, copy=None):
        return np.eye(3)


TABLES = [pd.DataFrame, Arrow, lambda frame: frame.to_dict("list"),
          lambda frame: frame.to_records(index=False)]


def series(values, **options):
    return siglq.Series(values, window=10, **options)


@pytest.fixture
def frame():
    values = np.random.default_rng(2).uniform(1, 2, (201, 4))
    return pd.DataFrame(values, columns=["Guess", "other", "FLOW", "price"])


def solve(driver):
    return siglq.solve(siglq.Problem.parse(WORDS), driver, control_level=1, feedback=True)


@pytest.mark.parametrize("convert", TABLES)
def test_a_table_of_paths_is_read_by_name(fit, prices, convert):
    paths = prices.reshape(30, 10)
    table = pd.DataFrame({"w1": paths.ravel(), "t": np.tile(np.linspace(0, 1, 10), 30),
                          "path": np.repeat(np.arange(30), 10)})
    assert fit(siglq.Paths(convert(table)))[0] == pytest.approx(fit(siglq.Paths(paths))[0])
    with pytest.raises(siglq.InputError, match="columns path, t"):
        siglq.Paths(convert(table.rename(columns={"path": "id"})))


@pytest.mark.parametrize("make", [siglq.Paths, series])
def test_a_table_whose_names_cannot_be_read_is_refused(make):
    with pytest.raises(siglq.InputError, match="cannot be read by name"):
        make(Opaque())


@pytest.mark.parametrize("convert", TABLES)
def test_a_problem_in_words_finds_its_columns(frame, convert):
    rows = frame[["price", "FLOW", "Guess"]].to_numpy()
    solved = solve(series(convert(frame)))
    assert solved.cost == solve(series(rows, transform=["log", "difference"])).cost
    assert solved.control.labels == ("price", "FLOW", "Guess")
    assert solved.control.transforms == ("log", "difference", "input")


def test_paths_have_named_columns_in_any_order(frame):
    paths = [frame[first:first + 11] for first in range(0, 200, 10)]
    paths[1] = paths[1].iloc[:, ::-1]
    table = pd.concat(path.assign(path=index, t=np.linspace(0, 1, 11))
                      for index, path in enumerate(paths))
    cost = pytest.approx(solve(series(frame)).cost)
    assert solve(siglq.Paths(paths)).cost == cost
    assert solve(siglq.Paths(table)).cost == cost


def test_a_missing_value_in_an_unused_column_drops_no_row(frame):
    with pytest.warns(siglq.SiglqWarning, match="if its column is used"):
        driver = series(frame.assign(other=np.nan))
    assert solve(driver).cost == solve(series(frame)).cost


def test_what_contradicts_the_problem_is_refused(frame):
    with pytest.raises(siglq.InputError, match='the transform "log", not "level"'):
        solve(series(frame, transform="level"))
    with pytest.raises(siglq.InputError, match="2 noises and 1 input; label those to use 'price'"):
        solve(series(frame.rename(columns={"FLOW": "f"})))
    with pytest.raises(siglq.InputError, match="has inputs"):
        solve(siglq.Fractional(0.5, steps=2, paths=9))


def test_a_backtest_matches_columns_to_the_labels_of_its_control():
    problem = load("signal")
    frame = read_csv("signal-series.csv")[["price", "signal"]]
    options = {"transform": ["difference", "level"]}
    solved = siglq.solve(problem, series(frame, **options), control_level=1, feedback=True)

    def cost(values, **options):
        return siglq.backtest(problem, solved.control, series(values, **options)).cost

    assert cost(frame) == pytest.approx(solved.cost)
    assert cost(frame[["signal", "price"]], **options) == cost(frame)
    assert cost(frame.assign(more=1.5)[["more", "signal", "price"]]) == cost(frame)
    assert cost(frame.to_numpy()[:, ::-1]) != cost(frame)
    with pytest.warns(siglq.SiglqWarning, match="taken in that order"):
        assert cost(frame.set_axis(["a", "b"], axis=1)) == cost(frame)
