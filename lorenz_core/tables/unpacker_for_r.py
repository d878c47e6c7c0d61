"""The unpacker's reader of R's .rds and .rda files. Like the unpacker, it imports nothing from the package.

`rdata` parses the file into a tree of plain values, and only the vectors of data frames are taken from that.
Functions, promises and environments stay unread branches of the tree: nothing is ever evaluated.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from rdata.parser import DEFAULT_ALTREP_MAP, CharFlags, RObject, RObjectType, parse_data

_NUMBERS = (RObjectType.INT, RObjectType.REAL)
# R puts off turning numbers into text. They are kept as numbers here, since rdata would spell NA as "nan".
_ALTREP = {**DEFAULT_ALTREP_MAP, b"deferred_string": DEFAULT_ALTREP_MAP[b"wrap_real"]}
_MISSING_INTEGER64 = np.iinfo(np.int64).min


def _followed(node: RObject) -> RObject:
    return node.referenced_object or node


def _pairs(node: RObject | None) -> dict[str, RObject]:
    """A list of named things, such as an object's attributes or the objects of an .rda file."""
    found = {}
    while node is not None and node.info.type == RObjectType.LIST:
        if node.tag is not None:
            found[_followed(node.tag).value.value.decode(errors="replace")] = _followed(node.value[0])
        node = node.value[1]
    return found


def _numbers(node: RObject) -> np.ndarray:
    """With a plain NaN for R's NA, which is a NaN that NumPy warns of in any sum."""
    numbers = np.ma.filled(np.ma.asarray(node.value).astype(np.float64), np.nan)
    return np.where(np.isnan(numbers), np.nan, numbers)


class _Reader:
    def __init__(self, encoding: str) -> None:
        self.encoding = encoding

    def texts(self, node: RObject | None) -> list[str]:
        """A vector as text, with "" for NA."""
        if node is None:
            return []
        if node.info.type in _NUMBERS:
            return ["" if np.isnan(number) else f"{number:.15g}" for number in _numbers(node)]
        return [self._text(cell) for cell in node.value] if node.info.type == RObjectType.STR else []

    def _text(self, cell: RObject) -> str:
        if cell.info.gp & CharFlags.LATIN1:
            return str((cell.value or b"").decode("cp1252", errors="replace"))  # as R itself reads Latin-1
        return str((cell.value or b"").decode("utf-8" if cell.info.gp & CharFlags.UTF8 else self.encoding))

    def attribute(self, node: RObject, name: str) -> list[str]:
        return self.texts(_pairs(node.attributes).get(name))

    def frames(self, top: RObject) -> dict[str, RObject]:
        """The data frames of a file by name, whether they stand alone or in a list."""
        found = {}
        for name, node in (_pairs(top) or {"": top}).items():
            if self._is_frame(node):
                found[name] = node
            elif node.info.type == RObjectType.VEC:
                names = self.attribute(node, "names")
                for at, part in enumerate(node.value):
                    if self._is_frame(part):
                        own = names[at] if names and names.count(names[at]) == 1 else ""
                        found[f"{name}${own or at + 1}".removeprefix("$")] = part
        return found

    def _is_frame(self, node: RObject) -> bool:
        return node.info.type == RObjectType.VEC and "data.frame" in self.attribute(node, "class")

    def column(self, node: RObject, height: int) -> tuple[dict[str, Any], np.ndarray | None] | None:
        """A column's description, and its numbers unless it is text. None for a list or a matrix."""
        kind, classes = node.info.type, self.attribute(node, "class")
        if kind not in (*_NUMBERS, RObjectType.LGL, RObjectType.STR):
            return None
        if len(node.value) != height:
            if self.attribute(node, "dim"):
                return None
            raise ValueError("the columns differ in length")
        column = {"title": " ".join(self.attribute(node, "label")), **self._declared(node)}
        if kind == RObjectType.STR:
            return column | {"text": self.texts(node)}, None
        if "integer64" in classes:  # whole numbers, stored in the bits of fractions
            whole = node.value.view(np.int64).tolist()
            return column | {"text": ["" if n == _MISSING_INTEGER64 else str(n) for n in whole]}, None
        numbers = _numbers(node)
        if kind == RObjectType.LGL:
            return column | {"text": ["" if np.isnan(n) else str(bool(n)).upper() for n in numbers]}, None
        if "factor" in classes:
            levels = dict(enumerate(self.attribute(node, "levels"), start=1))
            if "ordered" in classes:
                return column | {"labels": list(levels.items())}, numbers
            # A plain factor's levels are often just alphabetical, which must not pass for their order.
            return column | {"text": ["" if np.isnan(n) else levels[int(n)] for n in numbers]}, None
        column["format"] = next((name for name in ("Date", "POSIXct", "difftime") if name in classes), "")
        column["zone"] = next(iter(self.attribute(node, "tzone")), "")
        column["unit"] = next(iter(self.attribute(node, "units")), "")
        return column, numbers

    def _declared(self, node: RObject) -> dict[str, list[Any]]:
        """The value labels and missing codes that the haven package brings from Stata and SPSS."""
        attributes = _pairs(node.attributes)

        def values(name: str) -> list[Any]:
            found = attributes.get(name)
            return _numbers(found).tolist() if found and found.info.type in _NUMBERS else self.texts(found)

        names = self.attribute(attributes["labels"], "names") if "labels" in attributes else []
        missing = [[code, code] for code in values("na_values")]
        return {
            "labels": list(zip(values("labels"), names, strict=False)),
            "missing": [*missing, values("na_range")] if "na_range" in attributes else missing,
        }


def _height(frame: RObject) -> int:
    """Rows that are only numbered are stored as NA and their count."""
    names = _pairs(frame.attributes)["row.names"]
    is_count = names.info.type in _NUMBERS and len(names.value) == 2 and np.isnan(_numbers(names)[0])
    return abs(int(names.value[1])) if is_count else len(names.value)


def data_frame(
    data: bytes, request: dict[str, Any], too_large: Callable[[dict[str, Any], int, int], bool]
) -> tuple[dict[str, Any], list[bytes]]:
    """The reply for the data frame that is asked for, or else for the largest, as for a Stata file."""
    parsed = parse_data(data, altrep_constructor_dict=_ALTREP)
    stated = parsed.extra.encoding
    reader = _Reader(request["encoding"] or (stated if stated and stated.startswith("CP") else "utf-8"))
    frames = reader.frames(parsed.object)
    if not frames:
        return {"frames": []}, []
    largest = max(frames, key=lambda name: _height(frames[name]) * len(frames[name].value))
    frame = frames.get(request["frame"], frames[largest])
    height = _height(frame)
    reply = {"frames": list(frames), "shape": (height, len(frame.value)), "declared_rows": height}
    if too_large(request, height, len(frame.value)):
        return reply, []

    named = list(zip(reader.attribute(frame, "names"), frame.value, strict=True))
    row_names = _pairs(frame.attributes)["row.names"]
    if row_names.info.type == RObjectType.STR and not all(map(str.isdecimal, reader.texts(row_names))):
        named.insert(0, ("row name", row_names))
    columns, buffers, left_out = [], [], []
    for name, node in named:
        if (found := reader.column(node, height)) is None:
            left_out.append(name)
            continue
        columns.append({"name": name, **found[0]})
        if found[1] is not None:
            buffers.append(found[1].tobytes())
    return reply | {"shape": (height, len(columns)), "columns": columns, "left_out": left_out}, buffers
