"""The answers, read from the JSON that the command line prints. Polynomials are ascending tuples of coefficients."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Generic, TypeVar

from . import _native

Coefficient = TypeVar("Coefficient", int, tuple[int, ...])


@dataclass(frozen=True)
class Factor(Generic[Coefficient]):
    """A power of a polynomial whose inverse roots have absolute value q^(weight/2). What is not known is None."""

    polynomial: tuple[Coefficient, ...]
    exponent: int
    weight: int | None
    newton_slopes: tuple[Fraction, ...] | None
    hodge_slopes: tuple[Fraction, ...] | None


@dataclass(frozen=True)
class FrobeniusMatrix:
    """A block of Frobenius. Row i is the image of source[i], in the basis `target`."""

    face: str
    source: tuple[str, ...]
    target: tuple[str, ...]
    entries: tuple[tuple[tuple[Any, ...], ...], ...]
    """By row and column, the coordinates in the power basis of Z_q of p^denominator times the entry. For a sum there
    is one such tuple for each power of π."""
    precision: int
    denominator: int
    operator: str
    """C, or alpha for some exponential sums."""


@dataclass(frozen=True)
class Function(Generic[Coefficient]):
    """A rational function of T, with the problem as it was understood."""

    kind: str
    f: str
    vars: tuple[str, ...]
    q: int
    modulus: str | None
    numerator: tuple[Coefficient, ...]
    """Empty under `counts_only`, as are the denominator and the factors."""
    denominator: tuple[Coefficient, ...]
    precision: int | None
    """N, if everything holds only modulo p^N."""
    factors: tuple[Factor[Coefficient], ...] = field(repr=False)
    matrices: tuple[FrobeniusMatrix, ...] = field(repr=False)
    method: str = field(repr=False, compare=False)
    latex: str | None = field(repr=False, compare=False)
    """None in a record of a batch or a sweep."""
    checks: tuple[str, ...] = field(default=(), kw_only=True, repr=False, compare=False)
    """The checks that it passed and could have failed, such as "count" and "verified"."""
    verified_by: str | None = field(default=None, kw_only=True, repr=False, compare=False)

    def _repr_latex_(self) -> str | None:
        return self.latex and f"$\\displaystyle {self.latex.strip()}$"


@dataclass(frozen=True)
class ZetaFunction(Function[int]):
    """Z(T) = exp Σ N_r T^r / r."""

    counts: tuple[int, ...]
    genus: int | None
    """Under `smooth_model`."""
    equations: tuple[str, ...] = field(default=(), kw_only=True, repr=False, compare=False)
    """The polynomials in `f`: one, or those of a system."""
    weights: tuple[tuple[int, ...], ...] | None = field(default=None, kw_only=True, repr=False)
    """A row for each factor, if the space is weighted or a product."""


@dataclass(frozen=True)
class LFunction(Function[tuple[int, ...]]):
    """L(T) = exp Σ S_r T^r / r. A number is its coordinates in the powers of exp(2πi / cyclotomic_order)."""

    cyclotomic_order: int
    sums: tuple[tuple[int, ...], ...]
    character_base: str | None
    """The g that the character k/m sends to exp(2πi k/m), if a character is not trivial."""


@dataclass(frozen=True)
class Polytope:
    """A Newton polytope. A facet (c, a) has c + a·μ ≥ 0 on it, and an equation has c + a·μ = 0."""

    vars: tuple[str, ...]
    dimension: int
    vertices: tuple[tuple[int, ...], ...]
    facets: tuple[tuple[int, ...], ...]
    equations: tuple[tuple[int, ...], ...]
    faces: tuple[int, ...]
    """The number of faces of each dimension."""
    volume: int
    """Normalized, so that the standard simplex has volume 1."""
    index: int
    lattice_points: int
    interior_points: int
    h_star: tuple[int, ...]
    hodge_numbers: tuple[int, ...]

    def _repr_latex_(self) -> str:
        return f"$\\operatorname{{conv}}\\{{{', '.join(str(v).replace(',)', ')') for v in self.vertices)}\\}}$"


def integers(value: Any) -> Any:
    """Nested lists of decimal strings as nested tuples of integers."""
    if isinstance(value, list):
        return tuple(map(integers, value))
    return _native.integer(value) if isinstance(value, str) else value


def factor(keys: Any) -> Factor[Any]:
    newton, hodge = (keys.get(name) for name in ("newton_slopes", "hodge_slopes"))
    newton, hodge = (None if slopes is None else tuple(map(Fraction, slopes)) for slopes in (newton, hodge))
    return Factor(integers(keys["polynomial"]), keys["exponent"], keys["weight"], newton, hodge)


def matrix(keys: Any) -> FrobeniusMatrix:
    source, target, entries = tuple(keys["source"]), tuple(keys["target"]), integers(keys["entries"])
    precision, denominator = keys["precision"], keys["denominator"]
    return FrobeniusMatrix(keys["face"], source, target, entries, precision, denominator, keys.get("operator", "C"))


def function(keys: Any, latex: str | None) -> dict[str, Any]:
    return {
        **{name: keys.get(name) for name in ("kind", "f", "modulus", "precision", "method", "verified_by")},
        **{name: integers(keys.get(name, [])) for name in ("numerator", "denominator")},
        "vars": tuple(keys["vars"]),
        "q": _native.order(keys["q"]),
        "factors": tuple(map(factor, keys.get("factors", []))),
        "matrices": tuple(map(matrix, keys.get("matrices", []))),
        "latex": latex,
        "checks": tuple(keys.get("checks", ())),
    }


def zeta_function(keys: Any, latex: str | None = None) -> ZetaFunction:
    rows = keys.get("weights")
    return ZetaFunction(
        **function(keys, latex),
        counts=integers(keys["counts"]),
        genus=keys.get("genus"),
        equations=tuple(keys.get("equations", [keys["f"]])),
        weights=rows and integers([row.split(",") for row in rows.split(";")]),
    )


def l_function(keys: Any, latex: str | None = None) -> LFunction:
    order, sums, base = keys["cyclotomic_order"], integers(keys["counts"]), keys.get("character_base")
    return LFunction(**function(keys, latex), cyclotomic_order=order, sums=sums, character_base=base)


def polytope(keys: Any) -> Polytope:
    numbers = {name: integers(keys[name]) for name in Polytope.__annotations__ if name != "vars"}
    return Polytope(vars=tuple(keys["vars"]), **numbers)


def answer(keys: Any) -> ZetaFunction | LFunction | Polytope:
    if "vertices" in keys:
        return polytope(keys)
    return l_function(keys) if "cyclotomic_order" in keys else zeta_function(keys)
