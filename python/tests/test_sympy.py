import pytest
import sympy

import hyperzeta as hz

x, y, z, a = sympy.symbols("x y z a")


def test_expressions_equations_and_polynomials() -> None:
    f, expected = y**2 - x**3 - x / 3 - 1, hz.affine("y^2 - x^3 - x/3 - 1", 5)
    assert hz.affine(f, sympy.Integer(5)) == hz.affine(sympy.Eq(y**2, y**2 - f), 5) == expected
    assert hz.affine(sympy.Poly(f, x, y), 5) == hz.affine(sympy.ring("x,y", sympy.QQ)[0](f), 5) == expected
    assert hz.affine(sympy.Poly(y**2 - x**3 - 2 * x - 1, x, y, modulus=5)) == expected
    assert hz.toric(x + 1 / x + y, 5) == hz.toric("x + x^-1 + y", 5)


def test_symbols_keep_their_meaning() -> None:
    assert hz.affine(sympy.Poly(x + 1, z, x), 5).vars == ("z", "x")
    assert hz.affine(sum(sympy.symbols("x10 x2 xy x y")), 5).vars == ("x", "x2", "x10", "xy", "y")
    assert hz.affine(x**2 - a, 9, modulus=a**2 + 1) == hz.affine("x^2 - a", 9, modulus="a^2 + 1")


@pytest.mark.parametrize("f", [sympy.E * x, sympy.I + x, sympy.sqrt(x), x / 2.0, sympy.Poly(x + 1, x, modulus=7)])
def test_what_is_no_polynomial_over_the_field_is_refused(f: object) -> None:
    with pytest.raises(hz.InputError):
        hz.affine(f, 5)
