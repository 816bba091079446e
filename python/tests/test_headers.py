"""The package's declarations against the C headers."""
import ctypes
import re

import pytest
from conftest import ROOT

from siglq import _library

HEADERS = re.sub(r"/\*.*?\*/", "", "".join(
    path.read_text() for path in (ROOT / "include" / "siglq").glob("*.h")), flags=re.S)
ENUMERATIONS = dict(re.findall(r"typedef enum (\w+) \{(.*?)\}", HEADERS, flags=re.S))
TYPES = {
    "void": None, "int": ctypes.c_int, "unsigned": ctypes.c_uint, "double": ctypes.c_double,
    "size_t": ctypes.c_size_t, "uint64_t": ctypes.c_uint64, "char*": ctypes.c_char_p,
    "void*": ctypes.c_void_p, "int64_t": ctypes.c_int64,
    **dict.fromkeys(ENUMERATIONS, ctypes.c_int),
    **{"siglq_" + name: kind for name, kind in _library.TYPES.items()},
}


def to_ctype(text):
    text = re.sub(r"\bconst\b|\s", "", text)
    if text in TYPES:
        return TYPES[text]
    assert text.endswith("*"), text
    return ctypes.POINTER(to_ctype(text[:-1]))


def declared(pattern):
    returns, parameters = re.search(pattern + r"\(([^)]*)\);", HEADERS).groups()
    return to_ctype(returns), [to_ctype(re.sub(r"\w+$", "", each))
                               for each in parameters.split(",") if each != "void"]


@pytest.mark.parametrize("name", _library.FUNCTIONS)
def test_prototype(name):
    function = _library.FUNCTIONS[name]
    assert declared(rf"SIGLQ_API ([\w\s*]+?)\bsiglq_{name}") == (function.restype,
                                                                 list(function.argtypes))


@pytest.mark.parametrize("name", [name for name in TYPES if name.endswith("_fn")])
def test_callback(name):
    kind = TYPES[name]
    assert declared(rf"typedef (\w+) \(\*{name}\)") == (kind._restype_, list(kind._argtypes_))


@pytest.mark.parametrize("kind, names", _library.ENUMERATIONS.items())
def test_enumeration(kind, names):
    values = re.findall(rf"siglq_(?:{kind}_)?(\w+) = (\d+)", ENUMERATIONS["siglq_" + kind].lower())
    assert values == [(name, str(2**code if kind == "tick" else code))
                      for code, name in enumerate(names)]
