"""What the tests share. They run against the installed package."""
import os
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import siglq

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"


def file_of(name):
    return name if name.endswith(".lq") else name + ".json"


def load(name):
    return siglq.Problem.load(CASES / file_of(name))


def read_csv(name):
    path = CASES / name
    if name.startswith("../data/"):
        path = Path(os.environ.get("SIGLQ_DATA_DIR", path.parent), path.name)
        if not path.exists():
            pytest.skip(f"SIGLQ_DATA_DIR does not hold {path.name}")
    return pd.read_csv(path, float_precision="round_trip")


def number(text):
    return text if text == "auto" else float(text)


def translate(arguments):
    """The driver and the other keywords that a command line stands for."""
    flags = {}
    for flag in arguments.split("--")[1:]:
        name, *value = flag.split()
        flags[name.replace("-", "_")] = value[0] if value else True
    observed = {}
    if "transform" in flags:
        words = flags.pop("transform").split(",")
        observed["transform"] = words if len(words) > 1 else words[0]
    observed |= {key: int(flags.pop(key)) for key in ("window", "stride", "lookback", "season")
                 if key in flags}
    if "series" in flags:
        frame = read_csv(flags.pop("series"))[flags.pop("columns").split(",")]
        driver = siglq.Series(frame, **observed)
    elif "paths" in flags:
        driver = siglq.Paths(read_csv(flags.pop("paths")), **observed)
    elif "hurst" in flags:
        driver = siglq.Fractional(float(flags.pop("hurst")), steps=int(flags.pop("steps")),
                                  paths=int(flags.pop("samples")))
    else:
        driver = siglq.Brownian()
    return driver, {name: value if value is True else
                    [float(span) for span in value.split(",")] if name == "memory" else
                    number(value) for name, value in flags.items()}


@pytest.fixture(scope="session")
def command():
    """Runs the command in the folder of the cases, and returns what it prints."""
    program = ROOT / "build" / "tools" / "siglq"
    if not program.exists():
        pytest.skip("the command is not built")
    return lambda *words: subprocess.run([program, *words], cwd=CASES, check=True, text=True,
                                         capture_output=True).stdout


@pytest.fixture
def prices():
    """A walk of whole numbers, which every numeric type holds exactly."""
    return 120.0 + np.cumsum(np.random.default_rng(1).integers(-2, 3, 300))


@pytest.fixture
def fit():
    """The cost and the coefficients of a fit to a driver, for comparing drivers to the bit."""
    def run(driver, name="tracking"):
        result = siglq.solve(load(name), driver, control_level=1, feedback=True)
        return result.cost, result.coefficients.tolist()
    return run
