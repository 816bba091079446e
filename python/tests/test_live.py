"""Saved controls, and the live loop in Python and in C."""
import copy
import pickle
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, load, read_csv

import siglq

ROWS = read_csv("signal-series.csv")[["price", "signal"]].to_numpy()
PROBLEM = load("signal").replace(limits=[{"control": 0, "lower": 0, "upper": 1.5},
                                         {"state": 0, "time": 1, "lower": 0, "upper": 0}])
SERIES = siglq.Series(ROWS, window=10, transform=["difference", "level"], lookback=4)


@pytest.fixture(scope="module")
def control():
    return siglq.solve(PROBLEM, SERIES, control_level=2, feedback=True, noise_degree=1,
                       memory=3).control


def started(control):
    live = siglq.Live(control)
    for row in range(4):
        live.push_history((row - 4) / 10, ROWS[row])
    return live


def test_a_control_saved_in_python_gives_the_same_bits_in_c(control, tmp_path):
    ticks = np.column_stack([np.arange(-4, 11) / 10, ROWS[:15],
                             np.random.default_rng(4).uniform(size=(15, 3))])
    ticks = np.delete(ticks, 7, axis=0)
    live = started(control)
    answers = [live.push(tick[0], tick[1:3], tick[3:]) for tick in ticks[4:]]
    expected = np.array([(each.control[0], each.saturated + 2 * each.limit_unmet + 4 * each.missed)
                         for each in answers])
    assert [each.missed for each in answers] == [index == 3 for index in range(10)]
    assert any(each.limit_unmet for each in answers) and not all(each.saturated for each in answers)

    # The command's library, if it is built, is another compilation than the wheel's.
    control.save(tmp_path / "saved")
    folders = [Path(siglq.__file__).parent, ROOT / "build" / "lib"]
    for folder in (each for each in folders if (each / "libsiglq.so").exists()):
        subprocess.run(["cc", Path(__file__).with_name("live_loop.c"), "-I", ROOT / "include", "-L",
                        folder, f"-Wl,-rpath,{folder}", "-lsiglq", "-o", tmp_path / "loop"],
                       check=True)
        output = subprocess.run([tmp_path / "loop", tmp_path / "saved"], input=ticks.tobytes(),
                                stdout=subprocess.PIPE, check=True).stdout
        assert output == expected.tobytes()


def test_live_runs_repeat_the_backtest_across_a_reset(control):
    live = started(control)
    for window, path in enumerate(siglq.simulate(PROBLEM, control, SERIES)[:2]):
        held = [live.push(window + time, ROWS[4 + 10 * window + step], path.states[step]).control
                for step, time in enumerate(path.times)]
        np.testing.assert_allclose(held[:-1], path.controls[:-1], atol=1e-9)
        live.reset()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_goes_its_own_way_and_a_refused_tick_changes_nothing(control, duplicate):
    live = started(control)
    live.push(0, ROWS[4], [1, 0, 0])
    twin = duplicate(live)
    for wrong in [(0, ROWS[5], [1, 0, 0]), (0.1, ROWS[5]), (0.1, ROWS[5], [1, 0]),
                  (0.1, 1, [1, 0, 0]), (0.1, [np.nan, 0], [1, 0, 0])]:
        with pytest.raises(siglq.InputError):
            live.push(*wrong)
    assert (live.push(0.1, ROWS[5], [1, 0, 0]).control
            == twin.push(0.1, ROWS[5], [1, 0, 0]).control)


def run(live, steps):
    return [live.push(step / 10, ROWS[4 + step], [1 - step / 10, 0, 0]).control[0]
            for step in steps]


def test_a_snapshot_or_a_pickle_goes_on_with_the_same_bits(control):
    live = started(control)
    assert not live.running
    run(live, range(5))
    twins = [siglq.Live(control, live.snapshot()), pickle.loads(pickle.dumps(live))]
    expected = run(live, range(5, 10))
    assert all(twin.running and run(twin, range(5, 10)) == expected for twin in twins)


def test_another_control_can_take_over_a_run(control):
    other = siglq.solve(PROBLEM.replace(limits=[]), SERIES, control_level=3, feedback=True).control
    live = started(control)
    run(live, range(5))
    swapped = siglq.Live(other, live.snapshot())
    assert run(swapped, range(5, 10)) == run(started(other), range(10))[5:]


def test_a_snapshot_that_cannot_be_used_is_refused(control):
    saved = started(control).snapshot()
    with pytest.raises(siglq.FileError, match="checksum"):
        siglq.Live(control, saved[:-1])
    with pytest.raises(siglq.FileError, match="cut short"):
        siglq.Live(control, b"")
    with pytest.raises(siglq.InputError, match="has 2 columns"):
        siglq.Live(siglq.Control([1], level=0, horizon=1), saved)
    with pytest.raises(TypeError):
        siglq.Live(control, "a file's name")


def test_a_row_with_labels_is_read_by_them():
    problem = PROBLEM.replace(limits=[], names={"states": ["left", "move", "drift"]})
    unlabelled = siglq.solve(problem, SERIES, control_level=2, feedback=True).control
    control = unlabelled._with_labels(["price", "signal"])
    price, signal = ROWS[4]
    expected = started(control).push(0, [price, signal], [1, 2, 3]).control
    for row in [{"signal": signal, "note": "late", "price": price},
                pd.Series({"signal": signal, "volume": 7, "price": price}),
                pd.Series([price, signal])]:
        state = {"drift": 3, "left": 1, "move": 2}
        assert started(control).push(0, row, state).control == expected
    for state in [pd.Series({"drift": 3, "left": 1, "move": 2}),
                  pd.Series({"left": 1, "dP": 2, "signal": 3})]:
        assert started(control).push(0, ROWS[4], state).control == expected
    for row in [{"price": price}, {"bid": price, "ask": signal},
                pd.Series({"volume": 7, "price": price}),
                pd.Series([1, 2, 3], ["price", "price", "signal"])]:
        with pytest.raises(siglq.InputError, match=r"each of \['price', 'signal'\] once"):
            started(control).push(0, row, [1, 2, 3])
    with pytest.raises(siglq.InputError, match="no names"):
        siglq.Live(unlabelled).push_history(0, {"price": price, "signal": signal})


def test_a_run_cannot_start_without_its_history(control):
    with pytest.raises(siglq.Error) as caught:
        siglq.Live(control).push(0, ROWS[0], [1, 0, 0])
    assert caught.value.status == "unavailable"


def test_threads_that_race_to_push_have_each_time_taken_once():
    # u is the word of sixteen time letters, t^16 / 16!, and a tick is long enough to be raced.
    live = siglq.Live(siglq.Control(np.arange(2**17 - 1) == 2**16 - 1, level=16, horizon=1))
    live.push(0, 0)

    def push_all(_):
        taken = []
        for time in np.arange(1, 101) / 100:
            try:
                taken.append((time, live.push(time, 0).control[0]))
            except siglq.InputError:
                pass
        return taken

    with ThreadPoolExecutor(4) as pool:
        times, values = np.array(sorted(sum(pool.map(push_all, range(4)), []))).T
    assert times.tolist() == (np.arange(1, 101) / 100).tolist()
    np.testing.assert_allclose(values, times**16 / np.prod(np.arange(1.0, 17)), rtol=1e-10)


def test_a_loaded_control_has_all_its_parts(control, tmp_path):
    control.save(tmp_path / "é")
    assert (tmp_path / "é").read_bytes() == control.to_bytes()
    loaded = siglq.Control.load(tmp_path / "é")
    assert (loaded.controls, loaded.noises, loaded.states, loaded.horizon, loaded.steps,
            loaded.level, loaded.noise_degree, loaded.memory, loaded.lookback,
            loaded.transforms) == (1, 2, 3, 1, 10, 2, 1, (3,), 4, ("difference", "level"))
    assert loaded.words[:8] == [(), (0,), (1,), (2,), (3,), (4,), (0, 0), (0, 1)]
    assert (loaded.gains == control.gains).all() and loaded.gains.shape == (10, 1, 4)
    assert (loaded.coefficients == control.coefficients).all()


def test_files_that_cannot_be_used_are_refused(control, tmp_path):
    with pytest.raises(siglq.FileError) as caught:
        siglq.Control.from_bytes(control.to_bytes()[:-1])
    assert caught.value.status == "damaged_file"
    with pytest.raises(OSError, match="absent"):
        control.save(tmp_path / "absent" / "control")
    with pytest.raises(siglq.InputError, match="NUL"):
        control.save(f"{tmp_path}/cut\0short")
    assert not list(tmp_path.iterdir())
