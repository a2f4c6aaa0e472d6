"""The Picard–Fuchs operators of a pencil."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from . import _input, _native, _options


@dataclass(frozen=True)
class Operator:
    """The operator of least order that kills the periods of some forms. It prints as text."""

    text: str
    forms: tuple[str, ...] = field(repr=False)
    """One form x^μ/f^d, written [x^μ]_d, for each block that has this operator."""
    face: tuple[str, ...] = field(repr=False)
    weight: int = field(repr=False)
    rank: int = field(repr=False)
    order: int = field(repr=False)
    coefficients: tuple[tuple[int, ...], ...] = field(repr=False)
    """For each power of t, an ascending polynomial in theta = t d/dt, which stands to the right of that power."""

    def __str__(self) -> str:
        return self.text


def picard_fuchs(
    f: object,
    parameter: object = "t",
    *,
    space: Literal["toric", "affine", "projective"] = "toric",
    vars: str | Iterable[object] | None = None,
    weights: object = None,
    parameters: Mapping[object, object] | None = None,
    max_time: float | None = None,
    timeout: float | None = None,
) -> tuple[Operator, ...]:
    """The operators of the zeros of `f` over Q, as the `parameter` varies. The invariant block comes first."""
    request = _input.request(space, f, None, {"vars": vars, "weights": weights, "parameters": parameters})
    options, _ = _options.encode({"max_time": max_time, "timeout": timeout})
    found = json.loads(_native.picard_fuchs(json.dumps(request), str(parameter), options))
    return tuple(
        Operator(
            each["text"],
            tuple(each["forms"]),
            tuple(each["face"]),
            each["weight"],
            each["rank"],
            each["order"],
            tuple(tuple(map(_native.integer, polynomial)) for polynomial in each["coefficients"]),
        )
        for each in found["operators"]
    )
