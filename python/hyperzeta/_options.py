"""Keyword arguments, and their form as JSON."""

import json
import operator
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict

from ._errors import InputError

DAY = 86400.0
LIMITS = {"max_time": "max_seconds", "max_memory": "max_bytes", "timeout": "timeout"}
"""The names of the limits here and in the library."""


class Options(TypedDict, total=False):
    """What to compute, how, and within which limits. Each is the command line's option of that name."""

    counts: int
    counts_only: bool
    smooth_model: bool
    precision: int | None
    matrices: bool
    method: Literal["auto", "cohomology", "splitting", "enumerate"]
    route: Literal["auto", "fibres", "powers", "walk", "giant", "deformation"]
    verify: bool
    threads: int | None
    max_time: float
    """In seconds."""
    max_memory: float | None
    """In bytes."""
    timeout: float | None
    """In seconds of wall time; in a batch or a sweep, for each job."""


class Arguments(Options, total=False):
    """The options, the names in a polynomial, and their weights."""

    vars: str | Iterable[object] | None
    weights: str | Iterable[Any] | None
    """For `projective`: one for each coordinate, or a row of them for each factor of a product."""
    modulus: object
    generator: object
    parameters: Mapping[Any, object] | None


def encode(given: Mapping[str, Any], allowed: type = Options, **more: object) -> tuple[str, int | None]:
    """The options as JSON, and the number of threads."""
    for name in given.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    options: dict[str, object] = {"max_seconds": DAY, **more}
    for name, value in given.items():
        if value is None:
            continue
        if name in ("counts", "precision", "threads"):
            options[name] = operator.index(value)
            if value < 0 or (name == "threads" and not 1 <= value <= 1024):
                raise InputError(f"{name}={value} is out of range")
        elif name in LIMITS:
            if not value > 0:
                raise InputError(f"{name} must be positive")
            options[LIMITS[name]] = min(float(value), sys.float_info.max / 2)
        elif name in Options.__annotations__:
            options[name] = value
    threads = options.pop("threads", None)
    return json.dumps(options), threads if isinstance(threads, int) else None
