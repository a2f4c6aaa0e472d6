"""Single answers, held against points that are counted here."""

import cmath
import os
import pickle
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import product
from typing import Any

import pytest

import hyperzeta as hz

CURVE = "y^2 = x^3 + x + 1"
SLOW = ("x^5 + y^5 + z^5 + w^5 + x*y*z*w^2 + x^2*y^3 + z^4*x + y*z^2*w^2 + 3*x^3*z*w", 10007)


@pytest.mark.parametrize("p", [5, 7, 11, 13])
def test_counts_in_each_space(p: int) -> None:
    zeros = [(x, y) for x, y in product(range(p), repeat=2) if (y * y - x**3 - x - 1) % p == 0]
    assert hz.affine(CURVE, p, counts=1, method="cohomology").counts == (len(zeros),)
    assert hz.toric(CURVE, p, counts=1).counts == (sum(x * y != 0 for x, y in zeros),)
    closed = hz.projective("y^2*z = x^3 + x*z^2 + z^3", p)
    assert closed.numerator == (1, len(zeros) - p, p)
    assert [(f.weight, f.exponent) for f in closed.factors] == [(0, -1), (1, 1), (2, -1)]
    assert closed.factors[1].hodge_slopes == (Fraction(0), Fraction(1))


def test_dictionaries_and_names() -> None:
    expected = hz.affine("y^2 - x^3 - a*x - 1/2", "7^2", generator="a")
    terms = {(0, 2): 1, (3, 0): -1, (1, 0): "-a", (0, 0): Fraction(-1, 2)}
    assert hz.affine(terms, 49, vars="x,y", modulus=expected.modulus) == expected
    assert hz.affine("y^2 - x^3 - t*x - 1/2", 49, generator="a", parameters={"t": "a"}) == expected
    assert pickle.loads(pickle.dumps(expected)) == expected
    assert hz.affine({2: 1, 0: -4}, 7, counts=1).counts == (2,)


def test_integers_have_any_size() -> None:
    assert hz.affine({1: 1, 0: 7**6000}, 7).f == "x1"
    assert hz.affine("0", 2**61 - 1, vars="x", counts=300).counts[-1] == (2**61 - 1) ** 300


def test_the_frobenius_matrix_has_the_trace() -> None:
    (matrix,) = hz.frobenius_matrices(CURVE, 5, space="affine")
    assert (matrix.entries[0][0][0] + matrix.entries[1][1][0] + 3) % 5**matrix.precision == 0
    assert len(matrix.source) == 2


def test_polytope() -> None:
    triangle = hz.polytope("x + y + 1/(x*y) + 1")
    assert (triangle.volume, triangle.lattice_points, triangle.hodge_numbers) == (3, 4, (1, 1))
    assert set(triangle.vertices) == {(1, 0), (0, 1), (-1, -1)}
    assert hz.polytope("7*x^2 + x + 1", 7).volume == 1


def value(coordinates: tuple[int, ...], order: int) -> complex:
    return sum((c * cmath.exp(2j * cmath.pi * k / order) for k, c in enumerate(coordinates)), 0j)


def test_sums() -> None:
    # 3 is the least primitive root modulo 7.
    twisted = hz.exp_sum("x + 1/x", 7, twist=[Fraction(1, 3)], counts=1)
    direct = sum(cmath.exp(2j * cmath.pi * (k / 3 + (3**k + 5**k) / 7)) for k in range(6))
    assert value(twisted.sums[0], twisted.cyclotomic_order) == pytest.approx(direct)
    assert value(twisted.numerator[1], twisted.cyclotomic_order) == pytest.approx(direct)
    fraction = hz.exp_sum("x^2/(x - 1)", 5, domain="affine", counts=1)
    direct = sum(cmath.exp(2j * cmath.pi * x * x * pow(x - 1, -1, 5) / 5) for x in (0, 2, 3, 4))
    assert value(fraction.sums[0], fraction.cyclotomic_order) == pytest.approx(direct)

    legendre = hz.char_sum("x^3 + x + 1", 5, character="1/2", domain="affine")
    assert legendre.numerator == ((1,), (3,), (5,))
    assert "T" in (legendre._repr_latex_() or "")


def test_latex() -> None:
    latex = (hz.affine(CURVE, 5)._repr_latex_() or "").replace(" ", "")
    assert latex.startswith("$") and latex.count("$") == 2 and "\\frac" in latex and "1+3T+5T^{2}" in latex


@pytest.mark.parametrize(
    ("error", "f", "q", "options"),
    [
        (hz.InputError, "x +", 5, {}),
        (hz.InputError, "x", 6, {}),
        (hz.InputError, "x", None, {}),
        (hz.InputError, {1: 0.5}, 5, {}),
        (hz.InputError, "x", 5, {"method": "guess"}),
        (hz.InputError, "x", 5, {"counts": -1}),
        (hz.InputError, "x", 5, {"threads": 0}),
        (hz.HypothesisError, CURVE + " + x^2", 5, {"route": "giant"}),
        (hz.LimitError, CURVE, 5, {"max_memory": 1}),
        (TypeError, "x", 5, {"count": 2}),
        (TypeError, "x", 5.0, {}),
        (TypeError, 1.5, 5, {}),
    ],
)
def test_errors_are_typed(error: type[Exception], f: object, q: object, options: Any) -> None:
    with pytest.raises(error):
        hz.affine(f, q, **options)


def test_assumptions_are_warnings() -> None:
    with pytest.warns(hz.InputWarning, match="generator"):
        hz.affine("x + a", 9)


@pytest.mark.parametrize("call", ["hz.projective(f, p, **o)", "list(hz.sweep('projective', f, p, **o))"])
def test_ctrl_c_from_another_thread_ends_the_call_and_its_work(call: str) -> None:
    """The thread that sends the signal runs only if the GIL is released."""
    script = f"""
import os, signal, threading, time, hyperzeta as hz
signal.signal(signal.SIGINT, signal.default_int_handler)
(f, p), o = {SLOW!r}, dict(max_time=float("inf"), threads=2)
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {call}
except KeyboardInterrupt:
    busy = True
    while busy:
        start = time.process_time()
        time.sleep(0.5)
        busy = time.process_time() > start + 0.01
    print(hz.affine({CURVE!r}, 5).numerator)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert done.stdout == "(1, 3, 5)\n", done.stderr


@pytest.mark.filterwarnings("ignore:.*fork")
def test_threads_and_forks_may_call_it() -> None:
    expected = hz.affine(CURVE, 10007)
    answers: list[hz.ZetaFunction] = []
    threads = [threading.Thread(target=lambda: answers.append(hz.affine(CURVE, 10007))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == [expected] * 4
    if (child := os.fork()) == 0:
        signal.alarm(60)
        os._exit(hz.affine(CURVE, 10007) != expected)
    assert os.waitpid(child, 0)[1] == 0


def test_the_operator_of_a_pencil_is_hypergeometric() -> None:
    (operator,) = hz.picard_fuchs("x + y + s/(x*y) - 1", "s")
    assert str(operator) == "theta^2 - 3*s*(3*theta + 1)*(3*theta + 2)"
    assert (operator.coefficients, operator.weight, operator.order) == (((0, 0, 1), (-6, -27, -27)), 1, 2)
    with pytest.raises(hz.InputError, match="does not depend on `t`"):
        hz.picard_fuchs("x + y + 1")
