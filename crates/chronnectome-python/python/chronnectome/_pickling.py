"""Pickles of native objects. Old ones name `restore`, so it must stay where it is."""

from typing import Any

FORMAT_VERSION = 1


def reduce(kind: type, constructor: str | None, arguments: dict[str, Any]) -> tuple[Any, ...]:
    return restore, (FORMAT_VERSION, kind, constructor, arguments)


def restore(version: int, kind: type, constructor: str | None, arguments: dict[str, Any]) -> Any:
    if version > FORMAT_VERSION:
        raise ValueError(f"this pickle has format version {version}, and needs a later release of chronnectome")
    return (getattr(kind, constructor) if constructor else kind)(**arguments)
