"""The answers that separate implementations gave."""
import json

import numpy as np
import pytest
from conftest import CASES, load, translate

import siglq

ROWS = [row for name in ("expected.json", "expected-feedback.json")
        for row in json.loads((CASES / name).read_text())]


@pytest.mark.filterwarnings("ignore::siglq.SiglqWarning")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['problem']} {row['args']}")
def test_known_answer(row):
    problem = siglq.Problem.load(CASES / row["problem"])
    driver, options = translate(row["args"])
    certified = options.pop("certify", False)
    result = siglq.solve(problem, driver, **options)
    if certified:
        result = siglq.certify(problem, result.control, driver)
    for key in row.keys() - {"problem", "args"}:
        found = result.gains[0] if key == "first_gain" else getattr(result, key)
        np.testing.assert_allclose(found, row[key], rtol=1e-6 if "memory" in options else 1e-8)


@pytest.mark.parametrize("case", json.loads((CASES / "signatures.json").read_text()),
                         ids=lambda case: case["name"])
def test_known_signature(case):
    np.testing.assert_allclose(siglq.signature(case["path"], case["level"]),
                               [1, *case["signature"]], rtol=1e-12, atol=1e-13)


def test_signatures_of_a_batch_and_of_prefixes_are_those_of_each_path():
    paths = np.random.default_rng(2).normal(size=(3, 6, 2))
    times = np.arange(6.0) ** 2
    each = [siglq.signature(np.column_stack([times, path]), 3) for path in paths]
    prefixes = [siglq.signature(paths[0, :end + 1], 3) for end in range(6)]
    for threads in (None, 2):
        np.testing.assert_allclose(siglq.signature(paths, 3, times=times, threads=threads), each)
        np.testing.assert_allclose(siglq.signature(paths[0], 3, prefixes=True, threads=threads),
                                   prefixes, atol=1e-13)


def test_a_signature_too_large_for_memory_is_refused():
    with pytest.raises(siglq.Error, match="bytes of memory") as caught:
        siglq.signature(np.zeros((2, 2)), 50)
    assert caught.value.status == "over_limit"


def test_a_hand_made_control_has_its_exact_cost():
    # X(t) = 2t + W(t), so the cost is the integral of 0.5 (4 t^2 + t) + 0.05 * 4.
    control = siglq.Control([2], level=0, horizon=1)
    assert siglq.certify(load("tracking"), control).cost == pytest.approx(2 / 3 + 0.25 + 0.2)
