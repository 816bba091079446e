"""The wheel, and the programs of the manual."""
import json
import re
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from conftest import ROOT

import siglq

FIRST = ROOT / "examples" / "first.py"


def run(*words, **options):
    return subprocess.run([sys.executable, *words], check=True, text=True, stdout=subprocess.PIPE,
                          **options).stdout


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), flags=re.M | re.S)


@pytest.fixture
def wheel():
    origin = json.loads(metadata.distribution("siglq").read_text("direct_url.json") or "{}")
    path = Path(unquote(urlparse(origin.get("url", "")).path))
    if path.suffix != ".whl" or not path.exists():
        pytest.skip("the package was not installed from a wheel that is still there")
    return path


def test_the_version_is_that_of_the_project():
    version = re.search(r"^  version: '(.*)'", (ROOT / "meson.build").read_text(), flags=re.M)[1]
    assert metadata.version("siglq") == siglq.__version__ == version


def test_the_wheel_holds_the_package_and_the_library_alone(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    sources = {"siglq/" + path.name for path in (ROOT / "python" / "siglq").glob("*.py")}
    assert names == sources | {"siglq/py.typed", "siglq/libsiglq.so"}


def test_the_wheel_runs_from_another_folder_with_its_own_library_and_no_pandas(wheel, tmp_path):
    run("-m", "pip", "install", "--quiet", "--no-index", "--no-deps", "--target", tmp_path, wheel)
    program = ("import sys; sys.modules['pandas'] = None; import siglq; "
               "siglq.Series([1, 2, 4], window=1); "
               "print(siglq.signature([1, 3], 2).tolist(), open('/proc/self/maps').read())")
    output = run("-c", program, cwd=tmp_path)
    assert output.startswith("[1.0, 2.0, 2.0]")
    assert set(re.findall(r"/.*libsiglq.*", output)) == {f"{tmp_path}/siglq/libsiglq.so"}


def test_the_first_program_runs_from_any_folder(tmp_path):
    assert python_blocks("README.md") == [FIRST.read_text()]
    output = run("-W", "error", FIRST, cwd=tmp_path)
    assert float(re.search(r"^Gain +(\S+)", output, flags=re.M)[1]) > 0
    assert re.search(r"^at 0\.01, hold u = -", output, flags=re.M)


def test_the_programs_of_the_manual_run(tmp_path):
    blocks = python_blocks("docs/python.md")
    assert blocks
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    run("-W", "error", "-c", "\n".join(blocks), cwd=tmp_path)
