"""The command lines, problem files, saved controls and Python programs of release 1.1.0."""
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import CASES, ROOT

import siglq

RELEASE = "54a76586f6d0121b9ebbd40650bce6d640575dda"
FIXTURES = ROOT / "tests" / "fixtures" / "1.1.0"
NAMES = sorted(path.stem for path in FIXTURES.glob("*.siglq"))
# These measure the machine, or its rounding.
UNSTEADY = {"seconds", "residual", "rounding"}


def recorded(name):
    return json.loads((FIXTURES / f"{name}.json").read_text())


def compare(found, expected, values, where="report"):
    """Every key is still there and of its kind, and with `values` holds the same numbers."""
    if isinstance(expected, dict):
        for key in expected.keys() - {"warnings"}:
            compare(found[key], expected[key], values and key not in UNSTEADY, f"{where}.{key}")
    elif where.endswith((".constraints", ".words")):
        assert len(found) == len(expected), where
        for pair in zip(found, expected):
            compare(*pair, values, where + "[]")
    elif values:
        # A missing bound is None. Coefficients are compared on the scale of the largest.
        found, expected = np.array(found, dtype=float), np.array(expected, dtype=float)
        scale = np.abs(np.nan_to_num(expected)).max(initial=1e-3)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8 * scale, err_msg=where)
    else:
        assert np.shape(found) == np.shape(expected), where


def kinds(report):
    return {warning["kind"] for warning in report.get("warnings", [])}


@pytest.mark.parametrize("name", NAMES)
def test_a_saved_control_opens_whole(name):
    path = FIXTURES / f"{name}.siglq"
    control = siglq.Control.load(path)
    assert control.coefficients.tolist() == recorded(name)["solved"]["coefficients"]
    assert control.to_bytes() == path.read_bytes()


@pytest.mark.parametrize("name", NAMES)
def test_a_saved_control_costs_what_it_did(command, name):
    old = recorded(name)
    report = json.loads(command("backtest", old["problem"], FIXTURES / f"{name}.siglq",
                                *old["backtest"].split(), "--json"))
    compare(report, old["tested"], values=True)
    assert kinds(report) >= kinds(old["tested"])


@pytest.mark.parametrize("name", NAMES)
def test_a_command_line_gives_the_same_keys_and_every_exact_result(command, name):
    """A fit under limits is a search, which may end elsewhere."""
    old = recorded(name)
    report = json.loads(command("solve", old["problem"], *old["solve"].split(), "--json"))
    exact = "limits" not in json.loads((CASES / old["problem"]).read_text())
    compare(report, old["solved"], values=exact)


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """The Python of that release, from the git history, with today's library in its package."""
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE, "python/siglq",
                              "examples/first.py", "docs/python.md"], capture_output=True)
    if archive.returncode != 0:
        pytest.skip("the history does not reach back to 1.1.0")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    shutil.copy(Path(siglq.__file__).with_name("libsiglq.so"), folder / "python" / "siglq")
    return folder


def run(program, folder, path=None):
    environment = os.environ | ({"PYTHONPATH": str(path)} if path else {})
    return subprocess.run([sys.executable, "-W", "error", "-c", program], cwd=folder, text=True,
                          env=environment, check=True, stdout=subprocess.PIPE).stdout


def test_its_programs_run(release):
    output = run((release / "examples" / "first.py").read_text(), release)
    assert float(re.search(r"^Gain +(\S+)", output, flags=re.M)[1]) > 0
    page = (release / "docs" / "python.md").read_text()
    blocks = re.findall(r"^```python\n(.*?)^```", page, flags=re.M | re.S)
    assert blocks
    run("\n".join(blocks), release)


# Prints each public name, with the name, the kind and the need of each of its parameters.
SURVEY = """
import inspect, json, siglq
def parameters(thing):
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [(each.name, each.kind.name, each.default is each.empty) for each in found
            if each.name != "self" and not each.name.startswith("_")]
names = {}
for name in siglq.__all__:
    thing = getattr(siglq, name)
    names[name] = parameters(thing)
    if inspect.isclass(thing):
        for member in {*dir(thing), *getattr(thing, "__annotations__", ())}:
            if not member.startswith("_"):
                names[f"{name}.{member}"] = parameters(getattr(thing, member, None))
print(json.dumps(names))
"""


def test_its_names_and_arguments_remain(release):
    old = json.loads(run(SURVEY, release, release / "python"))
    new = json.loads(run(SURVEY, release))
    assert "Control.gains" in old and "Control.widths" not in old
    assert old.keys() <= new.keys()
    for name, before in old.items():
        placed = [each[:2] for each in before if each[1].startswith("POSITIONAL")]
        assert [each[:2] for each in new[name][:len(placed)]] == placed, name
        named = {each[0] for each in before if not each[1].startswith("VAR")}
        assert named <= {each[0] for each in new[name]}, name
        needed = {each[0] for each in new[name] if each[2] and not each[1].startswith("VAR")}
        assert needed <= {each[0] for each in before if each[2]}, name
