"""A problem, from words, from keywords or from a problem file."""
from __future__ import annotations

import copy
import ctypes
import itertools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ._calls import Handle, Job, call, create, get, getter, read_size
from ._convert import Array, FileName, copy_out, to_texts, to_vector
from ._document import Node, Shape, is_json, parse_json, read_text
from ._errors import InputError
from ._library import CALCULI, FIXINGS, LEGS, TRANSFORMS, VARIABLES

_FORMAT = 1
_MAX_DIMENSION = 1024
_NOUNS = {"N": "state", "K": "control", "D": "noise"}
_DIMENSIONS = ("states", "controls", "noises")


class _Coefficient(NamedTuple):
    code: int
    group: str  # "" at the top of the file
    key: str
    axes: str


def _list_coefficients() -> list[_Coefficient]:
    coefficients: list[_Coefficient] = []
    while place := get("coefficient_get_key", code := len(coefficients)):
        group, _, key = place.rpartition(".")
        coefficients.append(_Coefficient(code, group, key, get("coefficient_get_shape", code)))
    return coefficients


_COEFFICIENTS = _list_coefficients()
_GROUPS = {group: [each.key for each in _COEFFICIENTS if each.group == group]
           for group in dict.fromkeys(each.group for each in _COEFFICIENTS) if group}
_FILE_KEYS = ["format", *_DIMENSIONS, "horizon", "calculus",
              *(each.key for each in _COEFFICIENTS if not each.group), *_GROUPS,
              "constraints", "limits", "payoff", "names"]
_KEYWORDS = [*_FILE_KEYS, *itertools.chain(*_GROUPS.values())]


def _ungroup(root: Node, allowed: list[str]) -> dict[str, Node]:
    """Brings the keys of "dynamics" and "cost" up beside the others."""
    # The format is judged before the keys, since a later one may have others.
    if "format" in root and (version := root.member("format").count(1, 2**31)) > _FORMAT:
        raise InputError(f"format {version} is newer than this release, which reads {_FORMAT}")
    root.check_keys(allowed)
    nodes = {key: root.member(key) for key in root.value if key not in _GROUPS}
    for name, keys in _GROUPS.items():
        group = root.member(name, {})
        group.check_keys(keys)
        for key in group.value:
            if key in nodes:
                raise InputError(f'the key "{key}" is given twice: alone, and in "{name}"')
            nodes[key] = group.member(key)
    return nodes


def _read_table(node: Node, shape: Shape) -> tuple[Array, Array]:
    node.check_keys(["times", "values"])
    listed = node.member("times")
    rows = [(len(listed.value) if listed.is_list() else 1, "time")]
    times = listed.array(rows)
    if times.size == 0 or times[0] != 0 or (np.diff(times) <= 0).any():
        listed.refuse("an array of times that rise from 0")
    return times, node.member("values").array([*rows, *shape])


def _read_bound(owner: Node, key: str, absent: float) -> float:
    """A bound. The infinity that an absent one stands for may be given too."""
    bound = owner.member(key, absent)
    return absent if isinstance(bound.value, float) and bound.value == absent else bound.number()


class _Builder:
    """Makes the library's problem."""

    def __init__(self, nodes: dict[str, Node]) -> None:
        if "horizon" not in nodes:
            raise InputError("horizon is missing")
        sizes = [nodes[key].count(1, _MAX_DIMENSION) if key in nodes else 1 for key in _DIMENSIONS]
        self.sizes = dict(zip(_NOUNS.values(), sizes))
        self.handle = create("problem_create", *sizes, nodes["horizon"].number())
        if node := nodes.get("calculus"):
            node.call("problem_set_calculus", self.handle, node.choice(CALCULI))
        if node := nodes.get("names"):
            self.set_names(node)
        for coefficient in _COEFFICIENTS:
            if node := nodes.get(coefficient.key):
                self.set_coefficient(node, coefficient)
        for key, add in (("constraints", self.add_constraint), ("limits", self.add_limit),
                         ("payoff", self.add_leg)):
            if key in nodes and not (key == "payoff" and callable(nodes[key].value)):
                for entry in nodes[key].entries():
                    add(entry)
        nodes.get("B", Node(None, "cost.B")).call("problem_check", self.handle)

    def shape(self, axes: str) -> Shape:
        return [(self.sizes[_NOUNS[axis]], _NOUNS[axis]) for axis in axes]

    def index(self, owner: Node, noun: str) -> int:
        return owner.member(noun).count(0, self.sizes[noun] - 1)

    def set_names(self, node: Node) -> None:
        node.check_keys(noun + "s" for noun in VARIABLES)
        for variable, noun in enumerate(VARIABLES):
            if noun + "s" not in node:
                continue
            names = node.member(noun + "s")
            if not names.is_list() or len(names.value) != self.sizes[noun]:
                names.refuse(f"an array of {self.sizes[noun]} (one name for each {noun})")
            for index, name in enumerate(names.entries()):
                if not isinstance(name.value, str) or "\0" in name.value:
                    name.refuse("text")
                name.call("problem_set_name", self.handle, variable, index,
                          name.value.encode(errors="replace"))

    def set_coefficient(self, node: Node, coefficient: _Coefficient) -> None:
        shape = self.shape(coefficient.axes)
        terms = [node]
        if "times" in node or "values" in node:
            times, values = _read_table(node, shape)
            return node.call("problem_set_table", self.handle, coefficient.code, times.size, times,
                             values, values.size)
        if isinstance(node.value, Mapping):
            node.check_keys(["t_powers", "times", "values"])
            powers = node.member("t_powers")
            terms = powers.entries() if powers.is_list() else [powers]
            if not terms:
                powers.refuse("an array with a term for each power of t")
        for power, term in enumerate(terms):
            values = term.array(shape)
            term.call("problem_set_coefficient", self.handle, coefficient.code, power, values,
                      values.size)

    def add_constraint(self, node: Node) -> None:
        node.check_keys(["time", "state", "control", "lower", "upper"])
        weights: list[Any] = []
        for noun in VARIABLES:
            size = self.sizes[noun] if noun in node else 0
            weights += [node.member(noun).array([(size, noun)]) if size else None, size]
        node.call("problem_add_constraint", self.handle, node.member("time").number(), *weights,
                  _read_bound(node, "lower", -math.inf), _read_bound(node, "upper", math.inf))

    def add_limit(self, node: Node) -> None:
        node.check_keys(["state", "control", "time", "lower", "upper"])
        if ("state" in node) == ("control" in node):
            raise InputError(f'{node.place} needs either "state" or "control"')
        noun = "state" if "state" in node else "control"
        target = (self.handle, VARIABLES.index(noun), self.index(node, noun))
        sides = {"lower": -math.inf, "upper": math.inf}
        if "time" in node:
            return node.call("problem_add_limit_at", *target, node.member("time").number(),
                             *(_read_bound(node, key, absent) for key, absent in sides.items()))
        # A number is a table of one row. The library takes one table for both bounds.
        tables = [_read_table(node.member(key), []) if isinstance(node.value.get(key), Mapping)
                  else (np.zeros(1), np.array([_read_bound(node, key, absent)]))
                  for key, absent in sides.items()]
        merged = np.union1d(tables[0][0], tables[1][0])
        node.call("problem_add_limit_table", *target, merged.size, merged,
                  *(values[times.searchsorted(merged, "right") - 1] for times, values in tables))

    def add_leg(self, node: Node) -> None:
        node.check_keys(["state", "noise", "kind", "on", "strike", "quantity"])
        node.call("problem_add_leg", self.handle, self.index(node, "state"),
                  self.index(node, "noise"), node.member("kind").choice(LEGS),
                  node.member("on", "last").choice(FIXINGS), node.member("strike", 0).number(),
                  node.member("quantity", 1).number())


class _Words(NamedTuple):
    """A problem's text, and the constants that override its own."""

    text: str
    constants: dict[str, float]

    def overridden(self, constants: dict[str, Any]) -> _Words:
        for name in constants:
            if "\0" in name:
                raise InputError(f"no constant can be called {name!r}")
        numbers = {name: Node(value, name).number() for name, value in constants.items()}
        return _Words(self.text, self.constants | numbers)

    def parse(self) -> Handle:
        # The mark keeps the library from guessing at another encoding.
        text = self.text.removeprefix("\ufeff").encode("utf-8-sig", errors="surrogatepass")
        names = to_texts(list(self.constants))
        return create("problem_parse", text, len(text), len(names), names,
                      np.array(list(self.constants.values()), dtype=np.float64))


class Problem:
    """A control problem. State it in words, with Problem.parse() or Problem.load(); str() gives any
    problem back in words.

    The constructor takes the matrices of a linear-quadratic problem, with N states X, K controls u
    and D noises W on [0, horizon]:

        dX = (b0 + b1 u + b2 X) dt + sum_d (sigma0[:,d] + sigma1[:,d,:] u + sigma2[:,d,:] X) o dW_d
        J  = E[ integral (X'AX + u'Bu + 2X'Fu + 2C'X + 2D'u) dt + Y'E Y + 2G'Y ] + trace(V Cov Y)

    where Y = X(horizon) - payoff. The keywords are the keys of a JSON file, and a coefficient
    may also stand alone, as in `B=0.1`. `states`, `controls` and `noises` are 1 unless given.
    `payoff` may be a function of one path's times and noise (points x D) that returns N numbers.
    A problem never changes once made."""

    states = getter("problem_get_states", int, "N.")
    controls = getter("problem_get_controls", int, "K.")
    noises = getter("problem_get_noises", int, "D.")
    horizon = getter("problem_get_horizon", float, "T.")
    inputs = getter("problem_get_inputs", int,
                    "The number of columns that the control sees beside the noises.")
    carries = getter("problem_has_carry", bool, "Whether the text has `carry`.")

    def __init__(self, **keys: Any) -> None:
        self.__setstate__(_ungroup(Node(keys), _KEYWORDS))

    def __getstate__(self) -> _Words | dict[str, Node]:
        return self._words or self._nodes

    def __setstate__(self, source: _Words | dict[str, Node]) -> None:
        self._words: _Words | None = None
        self._nodes: dict[str, Node] = {}
        if isinstance(source, _Words):
            self._handle = source.parse()
            self._words = source
        else:
            self._handle = _Builder(source).handle
            self._nodes = {key: node if callable(node.value) else copy.deepcopy(node)
                           for key, node in source.items()}

    @classmethod
    def _from_source(cls, source: _Words | dict[str, Node]) -> Problem:
        problem = cls.__new__(cls)
        problem.__setstate__(source)
        return problem

    @classmethod
    def parse(cls, text: str, **constants: float) -> Problem:
        """Reads a problem in words. Each keyword overrides the `const` of its name."""
        if not isinstance(text, str):
            Node(text, "text").refuse("a string; Problem.load() reads a file")
        return cls._from_source(_Words(text, {}).overridden(constants))

    @classmethod
    def load(cls, path: FileName, **constants: float) -> Problem:
        """Reads a problem file, in words or JSON. Each keyword overrides the `const` of its
        name."""
        try:
            text = read_text(path)
            if not is_json(text):
                return cls._from_source(_Words(text, {}).overridden(constants))
            if constants:
                raise InputError(f'cannot set "{min(constants)}": a JSON problem has no constants')
            root = Node(parse_json(text))
            nodes = _ungroup(root, _FILE_KEYS)
            return cls._from_source(nodes | {key: root.member(key)
                                             for key in ("format", *_DIMENSIONS)})
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def replace(self, /, **keys: Any) -> Problem:
        """A problem like this one, but for these keywords: of a problem in words, its constants."""
        if self._words:
            return self._from_source(self._words.overridden(keys))
        return self._from_source(self._nodes | _ungroup(Node(keys), _KEYWORDS))

    @property
    def columns(self) -> tuple[str, ...] | None:
        """The names of the noises and then the inputs. None unless the problem is in words."""
        if not self._words:
            return None
        return tuple(get("problem_get_column_name", self._handle, column)
                     for column in range(self.noises + self.inputs))

    @property
    def transforms(self) -> tuple[str | None, ...]:
        """For each noise and then each input, the transform that the text states, or None."""
        return tuple(TRANSFORMS[get("problem_get_transform", self._handle, column)]
                     if get("problem_has_transform", self._handle, column) else None
                     for column in range(self.noises + self.inputs))

    @property
    def cost_names(self) -> tuple[str, ...]:
        """The names of the costs, in their order in the text."""
        return tuple(get("problem_get_cost_name", self._handle, index)
                     for index in range(get("problem_get_costs", self._handle)))

    @property
    def objective(self) -> tuple[float, float, float] | None:
        """A, B and SHARE of `minimise A * mean + B * shortfall(SHARE)`, or None without it."""
        if not get("problem_has_objective", self._handle):
            return None
        return (get("problem_get_mean_weight", self._handle),
                get("problem_get_shortfall_weight", self._handle),
                get("problem_get_shortfall_share", self._handle))

    def __str__(self) -> str:
        """The problem in words, multiplied out, which Problem.parse() reads back."""
        job = Job(threads=1)  # It owns any payoff function, for which the text gets a line.
        handle = self._open(job)
        text = ctypes.create_string_buffer(read_size("problem_print", handle, None, 0))
        call("problem_print", handle, text, len(text), ctypes.c_size_t())
        return text.value.decode()

    def __repr__(self) -> str:
        if self._words:
            constants = (f", {name}={value!r}" for name, value in self._words.constants.items())
            return f"Problem.parse({self._words.text!r}{''.join(constants)})"
        keys = (f"{key}={node.value!r}" for key, node in self._nodes.items() if key != "format")
        return f"Problem({', '.join(keys)})"

    def _open(self, job: Job) -> Handle:
        """The library's problem. With a payoff function each job gets its own, so that an exception
        reaches the caller whose job it was."""
        function = self._nodes["payoff"].value if "payoff" in self._nodes else None
        if not callable(function):
            return self._handle
        states, noises = self.states, self.noises

        def pay(points: int, times: Any, values: Any, payoff: Any) -> None:
            paid = function(copy_out(times, points), copy_out(values, points, noises))
            for state, entry in enumerate(to_vector(paid, "the payoff function's value", states)):
                payoff[state] = entry

        handle = _Builder(self._nodes).handle
        call("problem_set_payoff", handle, job.callback("payoff_fn", pay), None)
        return handle
