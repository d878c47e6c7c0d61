"""The library's reference: every public name explains each parameter or attribute, and its examples run."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
from functools import cached_property
from typing import Protocol, get_args, get_origin, get_type_hints

import pytest
from numpydoc.docscrape import NumpyDocString

import lorenz_core as lc

CLASSES = {name: getattr(lc, name) for name in lc.__all__ if inspect.isclass(getattr(lc, name))}
FUNCTIONS = {name: getattr(lc, name) for name in lc.__all__ if name not in CLASSES}
for class_name, kind in CLASSES.items():
    for name, method in inspect.getmembers(kind, inspect.isfunction):
        if not name.startswith("_"):
            FUNCTIONS[f"{class_name}.{name}"] = method
MODULES = [module.name for module in pkgutil.walk_packages(lc.__path__, "lorenz_core.")]


def reference(thing):
    return NumpyDocString(inspect.cleandoc(thing.__doc__ or ""))


def explained(entries):
    """The names that have a description. An entry such as "low, high" explains both."""
    return {name.strip() for entry in entries if entry.desc for name in entry.name.split(",")}


def has_example(doc):
    return any(line.startswith(">>> ") for line in doc["Examples"])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_explains_its_parameters_and_result_and_has_an_example(name):
    doc = reference(FUNCTIONS[name])
    parameters = set(inspect.signature(FUNCTIONS[name]).parameters) - {"self"}
    assert explained(doc["Parameters"] + doc["Other Parameters"]) == parameters
    assert doc["Returns"]
    assert has_example(doc)


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_explains_its_attributes_and_has_an_example(name):
    kind, doc = CLASSES[name], reference(CLASSES[name])
    if dataclasses.is_dataclass(kind):
        attributes = {field.name for field in dataclasses.fields(kind)}
    else:
        attributes = set(inspect.signature(kind).parameters)
    for attribute, member in inspect.getmembers(kind):
        if isinstance(member, property | cached_property) and not member.__doc__:
            attributes.add(attribute)
    public = {attribute for attribute in attributes if not attribute.startswith("_")}
    assert public - explained(doc["Attributes"] + doc["Parameters"]) == set()
    assert has_example(doc)


def test_all_shared_text_is_filled_in():
    assert "The same seed gives the same result" in lc.lorenz.__doc__
    assert [name for name, thing in (FUNCTIONS | CLASSES).items() if "%(" in thing.__doc__] == []


def own_classes(annotation):
    """The library's classes in an annotation, however deep. A protocol stands for someone else's class."""
    kind = get_origin(annotation) or annotation
    if inspect.isclass(kind) and kind.__module__.startswith("lorenz_core") and Protocol not in kind.__bases__:
        yield kind
    for part in get_args(annotation):
        yield from own_classes(part)


def test_every_type_that_a_user_is_handed_is_exported():
    handed = {name: get_type_hints(function)["return"] for name, function in FUNCTIONS.items()}
    for class_name, kind in CLASSES.items():
        attributes = get_type_hints(kind)
        for name, member in inspect.getmembers(kind):
            if isinstance(member, property | cached_property) and not name.startswith("_"):
                getter = member.fget if isinstance(member, property) else member.func
                attributes[name] = get_type_hints(getter)["return"]
        handed |= {f"{class_name}.{name}": hint for name, hint in attributes.items() if name[0] != "_"}
    found = {kind: name for name, hint in handed.items() for kind in own_classes(hint)}
    assert {lc.Lorenz, lc.Note, lc.ComparedModel} <= found.keys()
    assert {kind.__name__: name for kind, name in found.items() if kind not in CLASSES.values()} == {}


@pytest.mark.parametrize("name", MODULES)
def test_examples_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # an example must need no data file
    results = doctest.testmod(importlib.import_module(name), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert results.failed == 0
