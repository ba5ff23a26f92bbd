"""A JSON value stored as what changed since the one before, so that each decision does not repeat all earlier looks.

A change is an object with "=", which gives the length of a list or is null for an object, and the items that differ.
Any other value stands for itself.
"""

import json
from dataclasses import dataclass, field
from typing import Any

_MARK = "="


@dataclass(frozen=True)
class Delta:
    text: str
    base: "Delta | None" = field(compare=False, repr=False)
    _whole: list[Any] = field(default_factory=list, compare=False, repr=False)

    def whole(self) -> Any:
        """The parsed value. Its parts are shared with its neighbours', and must not be changed."""
        unknown: list[Delta] = []
        known: Delta | None = self
        while known and not known._whole:
            unknown.append(known)
            known = known.base
        value = known._whole[0] if known else None
        for delta in reversed(unknown):
            delta._whole.append(value := _patched(value, json.loads(delta.text)))
        return value


def delta_text(text: str, base: Delta | None) -> str:
    """What to store for the JSON `text`, when `base` was stored before it."""
    return _dump(_difference(base.whole() if base else None, json.loads(text)))


def _dump(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _difference(old: Any, new: Any) -> Any:
    if isinstance(new, dict) and _MARK in new:
        return {_MARK: "as is", "value": new}
    if isinstance(old, list) and isinstance(new, list):
        old, new, length = dict(enumerate(old)), dict(enumerate(new)), len(new)
    elif isinstance(old, dict) and isinstance(new, dict) and list(old) == list(new):
        length = None
    else:
        return new
    differing = (key for key in new if key not in old or _dump(old[key]) != _dump(new[key]))
    change = {_MARK: length, **{str(key): _difference(old.get(key), new[key]) for key in differing}}
    whole = new if length is None else list(new.values())
    return change if len(_dump(change)) < len(_dump(whole)) else whole


def _patched(old: Any, change: Any) -> Any:
    if not (isinstance(change, dict) and _MARK in change):
        return change
    if change[_MARK] == "as is":
        return change["value"]
    if change[_MARK] is None:
        return {key: _patched(item, change[key]) if key in change else item for key, item in old.items()}
    items = [*old, *[None] * (change[_MARK] - len(old))][: change[_MARK]]
    for index in change.keys() - {_MARK}:
        items[int(index)] = _patched(items[int(index)], change[index])
    return items
