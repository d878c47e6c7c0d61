"""The library keeps the names, parameters, attributes and columns of each locked release. It may add."""

import builtins
import dataclasses
import inspect
from collections.abc import Mapping
from numbers import Real

import numpy as np
import pandas as pd
import pytest

import lorenz_core as lc
from tests.released import program
from tests.released.f14f9ef import program as later_program
from tests.released.releases import FOLDERS, entries, fixture

KINDS = {
    "flag": (bool, np.bool_),
    "number": Real,
    "text": str,
    "array": np.ndarray,
    "series": pd.Series,
    "table": pd.DataFrame,
    "mapping": Mapping,
    "tuple": tuple,
    "list": list,
}


def parameter_breaks(released, function):
    """`released` lists the "positional" and the "keyword"-only names, and the repr of the "defaults"."""
    today = {name: p for name, p in inspect.signature(function).parameters.items() if name != "self"}
    named = {name: p for name, p in today.items() if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    positional = [name for name, p in today.items() if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    defaults = {name: repr(p.default) for name, p in named.items() if p.default is not p.empty}
    known = released["positional"] + released["keyword"]

    if positional[: len(released["positional"])] != released["positional"]:
        yield f"the positional parameters were {released['positional']}, and are {positional}"
    for name in known:
        if name not in named:
            yield f"{name} can no longer be given by name"
    for name, default in released["defaults"].items():
        if defaults.get(name) != default:
            yield f"the default of {name} was {default}, and is {defaults.get(name, 'gone')}"
    for name in named:
        if name not in known and name not in defaults:
            yield f"the new parameter {name} has no default"


def class_breaks(released, cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    for name in released["bases"]:
        if not issubclass(cls, getattr(lc, name, None) or getattr(builtins, name)):
            yield f"it is no longer a {name}"
    if "constructor" in released:
        yield from parameter_breaks(released["constructor"], cls)
    for name in released["attributes"]:
        if name not in fields and not hasattr(cls, name):
            yield f"{name} is gone"
        elif inspect.isfunction(getattr(cls, name, None)):
            yield f"{name} has become a method"
    for name, parameters in released["methods"].items():
        if callable(method := getattr(cls, name, None)):
            yield from (f"{name}: {fault}" for fault in parameter_breaks(parameters, method))
        else:
            yield f"{name} is no longer a method"


def result_breaks(released, value, path):
    """`released` gives the value's "kind", and perhaps its "columns", "attributes" or "first" item."""
    kind = released.get("kind")
    if kind and not isinstance(value, KINDS.get(kind) or getattr(lc, kind)):
        yield f"{path} was {kind}, and is {type(value).__name__}"
        return
    for column in released.get("columns", ()):
        if column not in value.columns:
            yield f"{path} has lost its column {column}"
    for name, inner in released.get("attributes", {}).items():
        if hasattr(value, name):
            yield from result_breaks(inner, getattr(value, name), f"{path}.{name}")
        else:
            yield f"{path}.{name} is gone"
    if "first" in released:
        items = list(value.values() if isinstance(value, Mapping) else value)
        if items:
            yield from result_breaks(released["first"], items[0], f"{path}[0]")
        else:
            yield f"{path} is empty"


@pytest.fixture(scope="module")
def results():
    return program.results() | later_program.results()


@pytest.mark.parametrize("release", FOLDERS)
def test_every_name_is_still_public(release):
    api = fixture(release, "api.json")
    assert {*api["functions"], *api["classes"]} - set(lc.__all__) == set()


@pytest.mark.parametrize(("release", "name", "released"), entries("api.json", "functions"))
def test_a_function_keeps_its_parameters(release, name, released):
    assert list(parameter_breaks(released, getattr(lc, name))) == []


@pytest.mark.parametrize(("release", "name", "released"), entries("api.json", "classes"))
def test_a_class_keeps_its_attributes_and_methods(release, name, released):
    assert list(class_breaks(released, getattr(lc, name))) == []


@pytest.mark.parametrize(("release", "name", "released"), entries("api.json", "results"))
def test_a_result_keeps_its_attributes_and_columns(release, name, released, results):
    assert list(result_breaks(released, results[name], name)) == []


def test_an_error_keeps_its_parts():
    error = lc.DataError("it is negative", "Correct it.", column="cases", rows=[3])
    assert (error.cause, error.remedy) == ("it is negative", "Correct it.")
    assert (error.column, error.rows) == ("cases", (3,))


@pytest.mark.parametrize(
    ("function", "breaks"),
    [
        pytest.param(lambda a, b=1, *, c=2: 0, False, id="unchanged"),
        pytest.param(lambda a, b=1, new=0, *, newer=0, c=2: 0, False, id="added"),
        pytest.param(lambda a=0, b=1, c=2: 0, False, id="relaxed"),
        pytest.param(lambda a, b=1: 0, True, id="removed"),
        pytest.param(lambda a, b=1, *, d=2: 0, True, id="renamed"),
        pytest.param(lambda b=1, a=0, *, c=2: 0, True, id="reordered"),
        pytest.param(lambda a, new=0, b=1, *, c=2: 0, True, id="inserted"),
        pytest.param(lambda a, *, b=1, c=2: 0, True, id="keyword only"),
        pytest.param(lambda a, /, b=1, *, c=2: 0, True, id="positional only"),
        pytest.param(lambda a, b=1, *, c=3: 0, True, id="another default"),
        pytest.param(lambda a, b, *, c=2: 0, True, id="no default"),
        pytest.param(lambda a, b=1, *, c=2, new: 0, True, id="new and required"),
    ],
)
def test_the_lock_tells_a_break_from_an_addition(function, breaks):
    released = {"positional": ["a", "b"], "keyword": ["c"], "defaults": {"b": "1", "c": "2"}}
    assert any(parameter_breaks(released, function)) == breaks
