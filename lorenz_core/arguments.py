"""Arguments of the wrong type are refused at the door, by reading each public function's annotations.

An annotation is read as generously as a user would: `int` takes 1000.0, `str` takes any label that a column
can have, and a list may be a tuple, a range or a Series. The function is handed the annotated form. Whether
a value of the right type makes sense is for the function itself to judge.
"""

import functools
import inspect
import numbers
import reprlib
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd
from pandas.api.types import is_hashable, is_list_like

from .checks import Column, Floats, TableLike
from .inference.resampling import Progress, Seed
from .results import DataError


class ArgumentError(DataError, TypeError):
    """An argument of the wrong type."""


@dataclass(frozen=True)
class Rule:
    """What an annotation asks for. `convert` returns the value to use, or raises TypeError or ValueError."""

    needs: str
    convert: Callable[[Any], Any]


def _require(condition: object) -> None:
    if not condition:
        raise TypeError


def _number(value: Any) -> Any:
    if isinstance(value, float):
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    # False can stand for zero, as in resamples=False, but True does not say how much.
    _require(isinstance(value, numbers.Real | Decimal) and value is not True)
    return value if isinstance(value, int | np.number) else float(value)


def _whole_number(value: Any) -> int:
    _require(float(_number(value)).is_integer())
    return int(value)


def _switch(value: Any) -> bool:
    _require(np.ndim(value) == 0 and value in (0, 1))
    return bool(value)


def _label(value: Any) -> Any:
    _require(is_hashable(value))
    return value


def _name(value: Any) -> Any:
    _require(value is not None)
    return _label(value)


def _names(value: Any) -> list[Any]:
    if value is None:
        return []
    return [_name(name) for name in value] if is_list_like(value) else [_name(value)]


def _array(value: Any) -> np.ndarray:
    _require(value is not None and not isinstance(value, bool))
    if isinstance(value, np.ndarray) and value.dtype.kind in "iuf":
        return value
    array = np.asarray(value)
    _require(array.dtype.kind not in "mMc")
    return array.astype(float)


def _number_or_array(value: Any) -> Any:
    if not isinstance(value, float):
        _array(value)
    return value


def _vector(value: Any) -> np.ndarray:
    array = _array(value)
    _require(array.ndim == 1)
    return array


def _operand(value: Any) -> Any:
    """Numbers that are ready for arithmetic, which a list is not."""
    if is_list_like(value):
        return _number_or_array(value) if hasattr(value, "ndim") else _vector(value)
    return _number(value)


def _column(value: Any) -> Any:
    """Only the outside is looked at, so that a million rows cost no more than ten."""
    if isinstance(value, list | tuple):
        _require(not value or is_hashable(value[0]))
    else:
        _require(np.ndim(value) == 1)
    return value


def _labels(value: Any) -> Any:
    _require(is_list_like(value) and not isinstance(value, Mapping))
    return _column(value if hasattr(value, "ndim") else list(value))


def _table(value: Any) -> Any:
    if isinstance(value, Iterator):
        value = list(value)
    pd.DataFrame(value)
    return value


def _seed(value: Any) -> Any:
    np.random.default_rng(value)
    return value


def _callback(value: Any) -> Any:
    _require(callable(value) or not value)
    return value if callable(value) else None


def _settings(value: Any) -> dict[Any, Any]:
    _require(isinstance(value, Mapping))
    return dict(value)


_RULES: dict[Any, Rule] = {
    float: Rule("a number", _number),
    int: Rule("a whole number", _whole_number),
    bool: Rule("True or False", _switch),
    str: Rule("a single name", _name),
    object: Rule("a single value", _label),
    Sequence[str]: Rule("a list of column names", _names),
    Collection[str]: Rule("a list of column names", _names),
    Column: Rule("the values of one column (a list, an array or a Series)", _column),
    Iterable[Hashable]: Rule("the values of one column (a list, an array or a Series)", _labels),
    TableLike: Rule("a DataFrame, a dict of columns or the values of one column", _table),
    np.ndarray: Rule("a list or an array of numbers", _vector),
    # A curve's methods give a number for a number and an array for an array, which only Any can express.
    Any: Rule("a number or an array of numbers", _number_or_array),
    Floats | float: Rule("a number or an array of numbers", _operand),
    Mapping[str, Any]: Rule("a dict of values by name", _settings),
    Seed: Rule("a seed (a whole number from 0), a NumPy Generator or None", _seed),
    Progress: Rule("a function that takes the share done, or None", _callback),
}


def _instance_of(kind: type) -> Rule:
    def convert(value: Any) -> Any:
        _require(isinstance(value, kind))
        return value

    article = "an" if kind.__name__[0] in "AEIOU" else "a"
    return Rule("None" if kind is NoneType else f"{article} {kind.__name__}", convert)


def _any_of(rules: list[Rule]) -> Rule:
    def convert(value: Any) -> Any:
        for rule in rules:
            try:
                return rule.convert(value)
            except (TypeError, ValueError):
                continue
        raise TypeError

    return Rule(", or ".join(rule.needs for rule in rules), convert)


def _list_of(item: Rule, *, ordered: bool) -> Rule:
    def convert(value: Any) -> list[Any]:
        _require(is_list_like(value) and not isinstance(value, pd.DataFrame))
        _require(not (ordered and isinstance(value, set | frozenset | Mapping)))
        return [item.convert(each) for each in value]

    return Rule(f"a list in which each item is {item.needs}", convert)


def _tuple_of(item: Rule, length: int) -> Rule:
    def convert(value: Any) -> tuple[Any, ...]:
        items = _list_of(item, ordered=True).convert(value)
        _require(len(items) == length)
        return tuple(items)

    return Rule(f"a tuple of {length} items, each {item.needs}", convert)


def _dict_of(item: Rule) -> Rule:
    def convert(value: Any) -> dict[Any, Any]:
        if isinstance(value, list | tuple) and not value:
            return {}
        _require(isinstance(value, Mapping | pd.Series))
        return {key: item.convert(each) for key, each in value.items()}

    return Rule(f"a dict in which each value is {item.needs}", convert)


def _rule_for(annotation: Any) -> Rule:
    kind, parts = get_origin(annotation) or annotation, get_args(annotation)
    if rule := _RULES.get(annotation) or _RULES.get(kind):
        return rule
    if kind in (Union, UnionType):
        # Beside a number, str stands for text and not for any name, or it would let every number through.
        texts = [part for part in parts if part is str or get_origin(part) is Literal]
        text = Rule("text", _instance_of(str).convert)
        only_text = dict.fromkeys(texts, text) if {int, float} & set(parts) else {}
        return _any_of([only_text.get(part) or _rule_for(part) for part in parts])
    if kind is Literal:
        return _RULES[str]
    if kind is Mapping:
        return _dict_of(_rule_for(parts[1]))
    if kind is tuple and ... not in parts:
        return _tuple_of(_rule_for(parts[0]), len(parts))
    if kind in (list, tuple, Sequence, Collection):
        return _list_of(_rule_for(parts[0]), ordered=kind is not Collection)
    return _instance_of(kind)


def _described(value: Any) -> str:
    if value is None:
        return "None"
    if isinstance(value, str):
        return f"the text {reprlib.repr(value)}"
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame):
        return f"{_instance_of(type(value)).needs} of shape {value.shape}"
    if isinstance(value, numbers.Number | bytes | list | tuple | set | dict):
        return f"the {type(value).__name__} {' '.join(reprlib.repr(value).split())}"
    return _instance_of(type(value)).needs


def checked(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, raising ArgumentError for an argument that does not fit its annotation."""
    parameters = inspect.signature(function).parameters
    hints = get_type_hints(function, include_extras=True)
    rules = {name: _rule_for(hints[name]) for name in parameters if name in hints}
    positional = [name for name, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    # The commonest case by far in an inner loop, where the rules would only hand the value back.
    take_floats = {name for name, hint in hints.items() if hint in (float, float | None)}
    title = function.__qualname__.removesuffix(".__init__")

    def convert(name: str, value: Any) -> Any:
        if name not in rules or (type(value) is float and name in take_floats):
            return value
        default = parameters[name].default
        if value is None and (default is None or default is False):
            return default
        try:
            return rules[name].convert(value)
        except (TypeError, ValueError, OverflowError):
            cause = f"the argument `{name}` of {title}() cannot be {_described(value)}"
            raise ArgumentError(cause, f"It needs {rules[name].needs}.") from None

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        surplus = args[len(positional) :]  # Python has its own clear message for these
        by_name = {name: convert(name, value) for name, value in kwargs.items()}
        return function(*map(convert, positional, args), *surplus, **by_name)

    return call


def check_public_api(namespace: dict[str, Any], built_by_users: Collection[type]) -> None:
    """Put `checked` around a package's public functions and methods, and the constructors that users call."""
    for name in namespace["__all__"]:
        public = namespace[name]
        if inspect.isfunction(public):
            namespace[name] = checked(public)
            namespace[name].__module__ = namespace["__name__"]  # where pickle must find it
            continue
        for method_name, method in list(vars(public).items()):
            is_constructor = method_name == "__init__" and public in built_by_users
            if inspect.isfunction(method) and (is_constructor or not method_name.startswith("_")):
                setattr(public, method_name, checked(method))
