"""Every reported cost against a ledger that is written here, from the trajectories alone."""
import json

import numpy as np
import pandas as pd
import pytest

import siglq

pytestmark = pytest.mark.filterwarnings("ignore::siglq.SiglqWarning")

STEPS, WINDOWS, HELD_OUT = 6, 80, 40
DT = 0.5
STORE = """horizon 3
const efficiency = 0.5
noise price: level
input forecast
state charge = 1
control output
d(charge) = -output * dt
cost purchases = price * max(-output, 0) / efficiency * dt
cost sales = -price * max(output, 0) * dt
cost holding = 0.1 * charge^2 * dt + 0.3 * dt
limit -1 <= output <= 1
limit 0 <= charge <= 2
carry charge
"""
HEDGE = """horizon 3
const efficiency = 0.5
noise price: relative
input forecast
state position
state wealth
control trade
d(position) = trade * dt
d(wealth) = position * d(price)
payoff wealth = call(price, 0)
cost loss = -wealth
cost trading = 0.001 / efficiency * (1 + price) * abs(trade) * dt
limit 0 <= position <= 1
"""
OBJECTIVE = "minimise 0.5 * mean + 2 * shortfall(0.1)\n"


def objective(costs):
    return 0.5 * costs.mean() + 2 * np.sort(costs)[-len(costs) // 10:].mean()


def settled(price, settle):
    """The price at which each step trades."""
    before, after = price[:, :-1], price[:, 1:]
    return {"start": before, "end": after, "mean": (before + after) / 2}[settle]


def store_ledger(columns, settle):
    output, price = columns["output"][:, :-1], settled(columns["price"], settle)
    charge = 1 - DT * np.cumsum(np.append(0, output))  # One run through all the windows.
    before, after = charge[:-1].reshape(output.shape), charge[1:].reshape(output.shape)
    np.testing.assert_allclose(columns["charge"][:, :-1], before, atol=1e-11)
    return {"purchases": DT * (price * np.maximum(-output, 0) / 0.9).sum(1),
            "sales": -DT * (price * np.maximum(output, 0)).sum(1),
            "holding": DT * (0.1 * (before**2 + before * after + after**2) / 3 + 0.3).sum(1)}


def hedge_ledger(columns, settle):
    trade, price = columns["trade"][:, :-1], columns["price"]
    traded_first = {"start": 1, "end": 0, "mean": 0.5}[settle]
    held = DT * (np.cumsum(trade, 1) - (1 - traded_first) * trade)
    return {"loss": np.maximum(price[:, -1], 0) - (held * np.diff(price)).sum(1),
            "trading": DT * (0.001 / 0.9 * (1 + settled(price, settle)) * abs(trade)).sum(1)}


def by_window(frame):
    return {name: column.to_numpy().reshape(-1, STEPS + 1) for name, column in frame.items()}


def check(found, terms, baseline_terms, minimise):
    """`found` has the keys of a backtest or a holdout."""
    costs, baseline = sum(terms.values()), sum(baseline_terms.values())
    expected = {"cost": costs.mean(), "baseline_cost": baseline.mean(),
                "tail": np.sort(costs)[-len(costs) // 20:].mean()}
    if minimise:
        expected |= {"objective": objective(costs), "baseline_objective": objective(baseline)}
    else:
        assert found.get("objective") is None and found.get("baseline_objective") is None
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-9)
    assert list(found["terms"]) == list(terms)
    assert found["terms"] == pytest.approx({name: terms[name].mean() for name in terms}, rel=1e-9)
    assert all(term.any() for term in terms.values())


@pytest.fixture(scope="module")
def market():
    """Prices with a cycle, and a noisy forecast of the next change."""
    rng = np.random.default_rng(5)
    rows = STEPS * WINDOWS + 1
    price = 20 + 8 * np.sin(np.arange(rows + 1) * 2 * np.pi / STEPS) + rng.normal(size=rows + 1)
    return pd.DataFrame({"price": price[:-1], "forecast": np.diff(price) + rng.normal(size=rows)},
                        pd.date_range("2024-01-01", periods=rows, freq="4h", name="time"))


CASES = pytest.mark.parametrize("words, ledger, minimise", [
    (STORE, store_ledger, ""), (STORE, store_ledger, OBJECTIVE), (HEDGE, hedge_ledger, OBJECTIVE)],
    ids=["carry", "carry-shortfall", "hedge"])
SETTLEMENTS = pytest.mark.parametrize("settle", ["mean", "start", "end"])


@SETTLEMENTS
@CASES
def test_python(market, words, ledger, minimise, settle):
    problem = siglq.Problem.parse(f"{words}{minimise}settle {settle}", efficiency=0.9)
    fit = siglq.solve(problem, siglq.Series(market, window=STEPS), feedback=True, control_level=1,
                      squash=True, holdout=0.5)
    earlier = siglq.Series(market[:STEPS * fit.paths + 1], window=STEPS)
    later = siglq.Series(market[-STEPS * HELD_OUT - 1:], window=STEPS)

    def follow(control, series):
        return ledger(by_window(siglq.simulate(problem, control, series).to_frame()), settle)

    assert fit.cost == pytest.approx(sum(follow(fit.control, earlier).values()).mean(), rel=1e-9)
    terms, baseline_terms = follow(fit.control, later), follow(fit.baseline, later)
    test = siglq.backtest(problem, fit.control, later, baseline=fit.baseline)
    check(vars(fit.holdout), terms, baseline_terms, minimise)
    check(vars(test), terms, baseline_terms, minimise)
    np.testing.assert_allclose(test.path_costs, sum(terms.values()), rtol=1e-9, atol=1e-12)


@SETTLEMENTS
@CASES
def test_command(command, tmp_path, market, words, ledger, minimise, settle):
    (tmp_path / "p.lq").write_text(f"{words}{minimise}settle {settle}")
    market.to_csv(tmp_path / "all.csv")
    market[-STEPS * HELD_OUT - 1:].to_csv(tmp_path / "later.csv")

    def run(verb, series, *flags):
        return json.loads(command(verb, tmp_path / "p.lq", "--set", "efficiency=0.9", "--json",
                                  "--series", tmp_path / series, f"--window={STEPS}", *flags))

    def follow(control):
        run("backtest", "later.csv", tmp_path / control, "--trajectories", tmp_path / "paths.csv")
        frame = pd.read_csv(tmp_path / "paths.csv", float_precision="round_trip")
        return ledger(by_window(frame.rename(columns={"w1": "price"})), settle)

    for name, level in (("plain", "0"), ("control", "1")):
        fit = run("solve", "all.csv", "--feedback", "--control-level", level, "--holdout=0.5",
                  "--out", tmp_path / name)
    test = run("backtest", "later.csv", tmp_path / "control", "--baseline", tmp_path / "plain")
    check(test, follow("control"), follow("plain"), minimise)
    for key in ("cost", "terms", *(["objective"] if minimise else [])):
        assert fit["holdout"][key] == pytest.approx(test[key], rel=1e-9)
