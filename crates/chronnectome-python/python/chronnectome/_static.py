"""Keeps a static method from being called on an object, which it would ignore."""

from typing import Any


class OnlyOnClass(staticmethod):  # type: ignore[type-arg]
    """Otherwise `first.concatenate([second])` would lose the first run."""

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is not None:
            raise AttributeError(f"call {type(instance).__name__}.{self.__func__.__name__}([...]) with all the runs")
        return self.__func__


def allow_only_on_class(kind: type, method: str) -> None:
    setattr(kind, method, OnlyOnClass(getattr(kind, method)))
