"""Checking that a stored audit trail is whole, and that it gives the stored data."""

from collections.abc import Iterator, Sequence

from pkboin.record.audit import BrokenTrail, Entry, Tables, apply, digest, empty_tables


def faults(entries: Sequence[Entry], stored: Tables, head: Sequence[tuple[object, ...]]) -> list[str]:
    """Each place where the file is not what its audit trail says."""
    found = list(_chain_faults(entries))
    if not entries:
        return ["the audit trail is empty"]
    if list(head) != [(entries[-1].number, entries[-1].hash)]:
        found.append(f"the audit trail ends at entry {entries[-1].number}, which is not where it was last sealed")
    replayed = empty_tables()
    try:
        apply(replayed, entries)
    except BrokenTrail as error:
        return found or [str(error)]
    return [*found, *_data_faults(replayed, stored)]


def _chain_faults(entries: Sequence[Entry]) -> Iterator[str]:
    previous, expected = "", 1
    for entry in entries:
        if entry.number != expected:
            yield f"audit entry {expected} is missing"
        elif set(map(type, entry[1:])) != {str} or entry.hash != digest(previous, entry[:-1]):
            yield f"audit entry {entry.number} does not match its hash: it was changed after it was written"
        previous, expected = entry.hash, entry.number + 1


def _data_faults(replayed: Tables, stored: Tables) -> Iterator[str]:
    for table, rows in replayed.items():
        for key in dict.fromkeys([*rows, *stored[table]]):
            expected, actual = rows.get(key), stored[table].get(key)
            if expected == actual:
                continue
            name = (expected or actual or {}).get("id", key)
            place = f"{table.removesuffix('s')} {name}"
            if expected is None or actual is None:
                yield f"{place} is {'not in the audit trail' if actual else 'missing from the file'}"
                continue
            for column in actual | expected:
                if actual.get(column) != expected.get(column):
                    value, given = actual.get(column, ""), expected.get(column, "")
                    short = max(len(str(value)), len(given)) < 80
                    how = f"is “{value}” but the audit trail gives “{given}”" if short else "was changed"
                    yield f"{place}, {column}: {how}"
