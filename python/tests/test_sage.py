"""Real polynomials of Sage, from the passagemath wheels."""

from itertools import product

import pytest
from sage.all__sagemath_flint import GF, QQ, ZZ, LaurentPolynomialRing, PolynomialRing, PowerSeriesRing, Zmod
from sage.schemes.affine.affine_space import AffineSpace
from sage.schemes.product_projective.space import ProductProjectiveSpaces
from sage.schemes.projective.projective_space import ProjectiveSpace

import hyperzeta as hz


@pytest.mark.parametrize(
    "field", [GF(7), Zmod(7), GF(49, "a"), GF(49, "b", modulus=[1, 0, 1]), GF(8), GF(9, "c", impl="pari_ffelt")]
)
def test_the_field_comes_from_the_ring(field: object) -> None:
    ring = PolynomialRing(field, "y,x")
    (y, x), elements = ring.gens(), list(ring.base_ring())
    f = y**2 + x * y + y + elements[2] * x**3 + elements[3] * x**2 + elements[-2]
    zeta = hz.affine(f, counts=ZZ(1))
    assert (zeta.q, zeta.vars) == (len(elements), ("y", "x"))
    assert zeta.counts == (sum(f(u, v) == 0 for u in elements for v in elements),)
    assert type(zeta.counts[0]) is int
    assert hz.affine(f.dict(), field, vars=[y, x], counts=1) == zeta


def test_other_rings() -> None:
    x, y, _ = PolynomialRing(QQ, "x,y,z").gens()
    assert hz.affine(y**2 - x**3 - x / 3, GF(5)) == hz.affine("y^2 - x^3 - x/3", ZZ(5), vars="x,y,z")
    assert hz.toric(x + y + 1 / (x * y), 7) == hz.toric("x + y + 1/(x*y)", 7, vars="x,y,z")
    u, v = LaurentPolynomialRing(GF(7), "u,v").gens()
    assert hz.toric(u + v + 3 / (u * v), 49) == hz.toric("u + v + 3*u^-1*v^-1", 49)
    t = PolynomialRing(ZZ, "t").gen()
    assert hz.affine(t**2 + 1, 5, counts=1).counts == (2,)
    assert hz.affine(0 * t, 5, counts=1).counts == (5,)


def test_a_sweep_over_a_field_of_sage() -> None:
    field = GF(9, "a")
    x, t = PolynomialRing(field, "x,t").gens()
    answers = [record.answer for record in hz.sweep("affine", x**2 - t, parameters={t: field}, counts=1)]
    counts = [answer.counts[0] for answer in answers if isinstance(answer, hz.ZetaFunction)]
    assert sorted(counts) == [0] * 4 + [1] + [2] * 4


def test_coefficients_are_not_moved_to_another_field() -> None:
    field = GF(49, "a")
    x = PolynomialRing(field, "x").gen()
    for q in (7, 7**4, GF(49, "a", modulus=[1, 0, 1])):
        with pytest.raises(hz.InputError):
            hz.affine(x + field.gen(), q)
    with pytest.raises(hz.InputError):
        hz.affine(PolynomialRing(GF(7), "x").gen() + 1, 11)
    with pytest.raises(TypeError):
        hz.affine(PowerSeriesRing(GF(7), "x").gen())


@pytest.mark.parametrize("q", [49, 65537**2, 65539**3, 109987**2, 109987**4])
def test_a_pasted_field_is_the_field_of_sage(q: int) -> None:
    assert hz.affine("x^2 - a", f"K.<a> = GF({q})").modulus == hz.affine("x^2 - a", GF(q, "a")).modulus


def test_a_generator_is_not_guessed() -> None:
    for field in (GF(7), "GF(7)", "GF(110017^2)"):
        with pytest.raises(hz.InputError, match="modulus"):
            hz.affine("x^2 - a", field, generator="a")
    with pytest.warns(hz.InputWarning, match="Conway"):
        hz.affine("x^2 - a", 65537**2, generator="a")


def test_lists_and_ideals() -> None:
    field = GF(9, "a")
    ring = PolynomialRing(field, "y,x,z")
    (y, x, z), elements = ring.gens(), list(field)
    equations = [y**2 - x**3 - field.gen(), z**2 - x * y - 1]
    zeta = hz.affine(ring.ideal(equations), counts=1)
    assert (zeta.q, zeta.vars, len(zeta.equations)) == (9, ("y", "x", "z"), 2)
    assert zeta.counts == (sum(all(f(*point) == 0 for f in equations) for point in product(elements, repeat=3)),)
    assert hz.affine(equations, counts=1) == zeta
    assert hz.affine([equations[0], "z^2 = x*y + 1"], counts=1) == zeta
    assert hz.affine(ring.ideal([]), counts=1).counts == (729,)
    with pytest.raises(hz.InputError, match="different fields"):
        hz.affine([x + 1, PolynomialRing(GF(7), "x").gen()])


def test_schemes() -> None:
    field = GF(5)
    plane = AffineSpace(field, 2, "x,y")
    x, y = plane.gens()
    assert hz.affine(plane.subscheme([x**2 + y**2 - 1, x * y]), counts=1).counts == (4,)
    with pytest.raises(hz.InputError, match="affine space"):
        hz.projective(plane.subscheme([x, y]))

    space = ProjectiveSpace(field, 3, "x,y,z,w")
    x, y, z, w = space.gens()
    assert hz.projective(space.subscheme([x * z - y**2, y * w - z**2, x * w - y * z]), counts=2).counts == (6, 26)

    quadric = ProductProjectiveSpaces([1, 1], field, names="s,t,u,v")
    s, t, u, v = quadric.gens()
    graph = hz.projective(quadric.subscheme([s * u**2 - t * v**2]), counts=1)
    assert (graph.weights, graph.counts) == (((1, 1, 0, 0), (0, 0, 1, 1)), (6,))
