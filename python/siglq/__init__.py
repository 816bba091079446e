"""Linear-quadratic stochastic control with path signatures.

Describe a Problem and its noise (Series, Paths, Fractional or Brownian), solve() for a Control,
judge it with backtest() or certify(), and run it with Live or save it for a C program."""
from ._calls import get as _get
from ._control import Control
from ._drivers import Brownian, Driver, Fractional, Paths, Series
from ._errors import Error, FileError, InputError, SiglqWarning, ToleranceError
from ._live import Live, Tick
from ._problem import Problem
from ._result import Constraint, Moments, Result
from ._signature import signature
from ._tasks import backtest, certify, simulate, solve
from ._trajectories import Trajectories, Trajectory

__all__ = [
    "Brownian", "Constraint", "Control", "Driver", "Error", "FileError", "Fractional", "InputError",
    "Live", "Moments", "Paths", "Problem", "Result", "Series", "SiglqWarning", "Tick",
    "ToleranceError", "Trajectories", "Trajectory", "backtest", "certify", "signature",
    "simulate", "solve",
]
__version__: str = _get("version_get_string")

# Tracebacks name the package, and not its private module.
for _class in (Error, FileError, InputError, SiglqWarning, ToleranceError):
    _class.__module__ = __name__
