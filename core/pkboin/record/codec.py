"""Frozen dataclasses to and from JSON, guided by their annotations.

These dataclasses are therefore part of the file format: a new field needs a default, and none may be renamed.
"""

import json
import types
import typing
from dataclasses import is_dataclass
from functools import cache
from typing import Any, TypeVar

Stored = TypeVar("Stored")


def dump(value: object) -> str:
    return json.dumps(value, default=_fields, ensure_ascii=False, separators=(",", ":"))


def load(kind: type[Stored], text: str) -> Stored:
    return build(kind, json.loads(text))


def build(kind: type[Stored], data: object) -> Stored:
    """From JSON that has been parsed."""
    return typing.cast(Stored, _built(kind, data))


def _fields(value: Any) -> dict[str, Any]:
    if not is_dataclass(value):
        return dict(value)
    return {name: getattr(value, name) for name in value.__dataclass_fields__}


def _built(kind: Any, data: Any) -> Any:
    if kind is Any or not isinstance(data, list | dict):
        return data
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (typing.Union, types.UnionType):
        return _built(next(option for option in arguments if option not in (int, float, str, type(None))), data)
    if isinstance(data, list):
        one_kind = origin is not tuple or arguments[-1] is ...
        return tuple(_built(arguments[0 if one_kind else index], item) for index, item in enumerate(data))
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: _built(hints[name], value) for name, value in data.items()})
    if len(arguments) == 2:
        return {int(key) if arguments[0] is int else key: _built(arguments[1], item) for key, item in data.items()}
    return data


_hints = cache(typing.get_type_hints)
