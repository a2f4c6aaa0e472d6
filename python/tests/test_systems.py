"""Several equations, and weights."""

from collections.abc import Callable
from itertools import product

import pytest
import sympy

import hyperzeta as hz

CURVE = ["y^2 = x^3 + 2*x + 1", "z^2 = x*y + 3"]
SEXTIC = "z^2 = x^6 + x*y^5 + y^6"


def points(p: int) -> int:
    return sum((y**2 - x**3 - 2 * x - 1) % p == (z**2 - x * y - 3) % p == 0 for x, y, z in product(range(p), repeat=3))


def test_a_list_is_a_system() -> None:
    zeta = hz.affine(CURVE, 13, counts=1)
    assert (zeta.counts, zeta.equations) == ((points(13),), ("-x^3 - 2*x + y^2 - 1", "-x*y + z^2 - 3"))
    x, y, z = sympy.symbols("x y z")
    for same in (
        ", ".join(CURVE),
        (CURVE[0] + "  # a comment", CURVE[1]),
        [sympy.Eq(y**2, x**3 + 2 * x + 1), z**2 - x * y - 3],
    ):
        assert hz.affine(same, 13, counts=1) == zeta
    assert hz.affine([CURVE[0], {(0, 0, 2): 1, (1, 1, 0): -1, (0, 0, 0): -3}], 13, vars="x,y,z", counts=1) == zeta
    with pytest.raises(hz.InputError, match="at least one"):
        hz.affine([], 13)


def test_weights() -> None:
    zeta = hz.projective(SEXTIC, 7, weights=[1, 1, 3], counts=1)
    cone = sum((z**2 - x**6 - x * y**5 - y**6) % 7 == 0 for x, y, z in product(range(7), repeat=3))
    assert (zeta.weights, zeta.counts) == (((1, 1, 3),), ((cone - 1) // 6,))
    assert hz.projective(SEXTIC, 7, weights="1,1,3", counts=1) == hz.projective(
        SEXTIC, 7, weights=[(1, 1, 3)], counts=1
    )
    with pytest.raises(hz.InputError, match="weights belongs"):
        hz.affine(SEXTIC, 7, weights=[1, 1, 3])


def test_batches_and_sweeps(command: Callable[..., str]) -> None:
    lines = [{"kind": "affine", "f": CURVE, "q": 7}, {"kind": "projective", "f": SEXTIC, "q": 7, "weights": (1, 1, 3)}]
    expected = [hz.affine(CURVE, 7), hz.projective(SEXTIC, 7, weights="1,1,3")]
    assert [record.answer for record in hz.batch(lines)] == expected

    weighted = hz.sweep("projective", SEXTIC, primes="5..13", weights=[1, 1, 3])
    printed = command("sweep", "projective", SEXTIC, "--primes", "5..13", "--weights", "1,1,3")
    assert [record.line for record in weighted] == printed.splitlines()
    system = hz.sweep("affine", CURVE, primes=[5, 7], counts=1)
    counts = [record.answer.counts for record in system if isinstance(record.answer, hz.ZetaFunction)]
    assert counts == [(points(5),), (points(7),)]
