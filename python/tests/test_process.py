"""The package in its host's process: OpenBLAS's threads, forks, exit and the system's errors."""
import errno
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import CASES, load

import siglq

# This fit is large enough for OpenBLAS to share its products among threads.
PRELUDE = f"""
import atexit, hashlib, os, resource, siglq, sys, threading
problem = siglq.Problem.load({str(CASES / "tracking.json")!r})
def solve():
    noise = siglq.Fractional(0.3, steps=20, paths=200)
    control = siglq.solve(problem, noise, control_level=7, ridge=0.01, threads=1).control
    print(hashlib.sha1(control.to_bytes()).hexdigest(), flush=True)
"""


def run(program, blas_threads=2, **options):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": str(blas_threads)}
    done = subprocess.run([sys.executable, "-c", program], env=environment, text=True, timeout=120,
                          capture_output=True, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.fixture(scope="module")
def digest():
    return run(PRELUDE + "solve()", blas_threads=1)[0]


def test_the_threads_of_openblas_change_no_bit_and_are_put_back(digest):
    count = "print(siglq._library.LIBRARY.openblas_get_num_threads())\n"
    before, found, after = run(PRELUDE + count + "solve()\n" + count)
    assert found == digest
    assert before == after == str(min(2, len(os.sched_getaffinity(0))))


def test_a_forked_child_solves_under_an_address_limit_and_starts_no_pool(digest):
    assert run(PRELUDE + """
if os.fork() == 0:
    import signal
    signal.alarm(60)
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 250 * 2**20,) * 2)
    worker = threading.Thread(target=lambda: (solve(), print(len(os.listdir("/proc/self/task")))))
    worker.start()
    worker.join()
    sys.stdout.flush()
    os._exit(0)
print(os.wait()[1])
""") == [digest, "2", "0"]


def test_an_import_under_an_address_limit_starts_no_pool_and_keeps_the_cores():
    """NumPy, which may load the same OpenBLAS first, is kept out of it."""
    assert run("""
import importlib.util, os, resource, sys
cores = os.sched_getaffinity(0)
resource.setrlimit(resource.RLIMIT_AS, (2**33, 2**33))
sys.modules["siglq"] = importlib.util.module_from_spec(importlib.util.find_spec("siglq"))
from siglq._library import LIBRARY
print(LIBRARY.openblas_get_num_threads(), os.sched_getaffinity(0) == cores)
""") == ["1", "True"]


def test_a_solve_runs_at_exit_and_when_no_thread_may_start(digest):
    assert run(PRELUDE + """
def refuse(thread):
    raise RuntimeError("can't create new thread at interpreter shutdown")
atexit.register(solve)
atexit.register(setattr, threading.Thread, "start", refuse)
atexit.register(solve)
""") == [digest, digest]


def test_the_library_is_found_where_an_editable_installation_keeps_it(tmp_path):
    """The loader of such an installation serves a package's files from two folders."""
    installed = Path(siglq.__file__).parent
    shutil.copytree(installed, tmp_path / "siglq", ignore=shutil.ignore_patterns("*.so"))
    assert run(f"""
import importlib.machinery, numpy, pathlib, sys, types
class Loader(importlib.machinery.SourceFileLoader):
    def get_resource_reader(self, name):
        return types.SimpleNamespace(files=lambda: pathlib.Path({str(installed)!r}))
folder = {str(tmp_path)!r}
sys.path_importer_cache[folder] = importlib.machinery.FileFinder(folder, (Loader, [".py"]))
import siglq
print(siglq.__file__, siglq.signature([1, 3], 1)[1])
""", cwd=tmp_path) == [
        str(tmp_path / "siglq" / "__init__.py"), "2.0"]


def test_a_file_error_has_the_number_of_its_cause(tmp_path):
    control = siglq.solve(load("paper-brownian"), control_level=0).control
    (tmp_path / "text").write_text("no control")
    for action, path, number in [(siglq.Control.load, "none", errno.ENOENT),
                                 (siglq.Problem.load, "none", errno.ENOENT),
                                 (control.save, "text/control", errno.ENOTDIR),
                                 (siglq.Control.load, "text", None)]:
        with pytest.raises(siglq.FileError, match=path) as caught:
            action(tmp_path / path)
        again = pickle.loads(pickle.dumps(caught.value))
        assert (caught.value.errno, again.errno, str(again)) == (number, number, str(caught.value))
