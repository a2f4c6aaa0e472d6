//! Genera and singular loci, against classical formulas and against a search of all points.

use itertools::Itertools;
use num_integer::Integer;
use padic::{Field, FieldElement};
use variety::form::{Singularities, rational_singular_points, singularities};
use variety::{Polynomial, curve};

fn polynomial<const N: usize>(field: &Field, terms: &[(i64, [i64; N])]) -> Polynomial {
    Polynomial::new(field, N, terms.iter().map(|(c, exponent)| (exponent.to_vec(), field.integer(&(*c).into()))))
}

fn value(f: &Polynomial, point: &[FieldElement]) -> FieldElement {
    let field = f.field();
    let term = |(exponent, c): (&[i64], &FieldElement)| {
        point.iter().zip(exponent).fold(c.clone(), |product, (x, &e)| field.mul(&product, &field.pow(x, &e.into())))
    };
    f.terms().map(term).fold(field.zero(), |sum, term| field.add(&sum, &term))
}

/// (y − 1)^m = Π (x − i)^(e_i) has its singular points in the torus. Riemann and Hurwitz give its genus.
#[test]
fn cyclic_covers_have_the_genus_of_riemann_and_hurwitz() {
    let field = Field::new(11, 1).unwrap();
    let power = |variable: [i64; 2], root: i64, e: i64| {
        (0..e).map(|_| polynomial(&field, &[(1, variable), (-root, [0, 0])])).collect_vec()
    };
    let product = |factors: Vec<Polynomial>| factors.into_iter().reduce(|f, g| f.mul(&g)).unwrap();
    for (m, exponents) in (2..=6).cartesian_product((1..=4).combinations_with_replacement(3)) {
        let left = product(power([0, 1], 1, m));
        let right = product((1..).zip(&exponents).flat_map(|(root, &e)| power([1, 0], root, e)).collect());
        let terms = left.terms().map(|(e, c)| (e.to_vec(), c.clone()));
        let f = Polynomial::new(&field, 2, terms.chain(right.terms().map(|(e, c)| (e.to_vec(), field.neg(c)))));

        // There are k components, each a cover of degree m/k.
        let k = exponents.iter().fold(m, |k: i64, e| k.gcd(e));
        let branching: i64 = exponents.iter().copied().chain([exponents.iter().sum()]).map(|e| m - m.gcd(&e)).sum();
        let genus = (branching - 2 * m) / (2 * k) + 1;
        let components = curve::normalize(&f).unwrap().components;
        assert_eq!(components.iter().map(|c| c.conjugates as i64).sum::<i64>(), k, "{m} {exponents:?}");
        assert!(components.iter().all(|c| c.genus as i64 == genus), "{m} {exponents:?}");
    }
}

/// y^p − y = x^d has genus (p − 1)(d − 1)/2, and terms x^(pk) − x^k change only its equation.
#[test]
fn wild_covers_have_the_genus_of_their_conductor() {
    for (p, d) in [(2, 3), (2, 5), (3, 2), (3, 4), (5, 3)] {
        let field = Field::new(p as u64, 1).unwrap();
        let f = polynomial(&field, &[(1, [0, p]), (-1, [0, 1]), (-1, [d, 0]), (1, [6 * p, 0]), (-1, [6, 0])]);
        let components = curve::normalize(&f).unwrap().components;
        assert_eq!(components.iter().map(|c| c.genus as i64).collect_vec(), [(p - 1) * (d - 1) / 2]);
    }
}

#[test]
fn classical_surfaces_have_their_singularities() {
    let field = Field::new(13, 1).unwrap();
    let of = |terms: &[(i64, [i64; 4])]| singularities(&polynomial(&field, terms)).unwrap();
    let fermat = [(1, [4, 0, 0, 0]), (1, [0, 4, 0, 0]), (1, [0, 0, 4, 0]), (1, [0, 0, 0, 4])];
    assert_eq!(of(&fermat), Singularities::Smooth);
    assert_eq!(of(&[&fermat[..], &[(-4, [1; 4])]].concat()), Singularities::TypeA { milnor: 16 });
    assert_eq!(of(&fermat[..3]), Singularities::Isolated, "a cone");
    let cayley = [(1, [0, 1, 1, 1]), (1, [1, 0, 1, 1]), (1, [1, 1, 0, 1]), (1, [1, 1, 1, 0])];
    assert_eq!(of(&cayley), Singularities::TypeA { milnor: 4 });
    assert_eq!(of(&[(1, [1, 1, 1, 0]), (1, [0, 0, 0, 3])]), Singularities::TypeA { milnor: 6 }, "three cusps");
    assert_eq!(of(&[(1, [2, 0, 0, 1]), (1, [0, 2, 1, 0])]), Singularities::NotIsolated, "Whitney's umbrella");
}

/// A singular plane cubic has a singular point of degree at most 3, so the points over F_(p^2) and F_(p^3) decide.
#[test]
fn singular_points_of_cubics_are_those_that_a_search_finds() {
    for (p, seed) in [2, 3].into_iter().cartesian_product(0..40) {
        let field = Field::new(p, 1).unwrap();
        let monomials = (0..3).map(|_| 0..=3).multi_cartesian_product().filter(|e| e.iter().sum::<i64>() == 3);
        let f = Polynomial::new(&field, 3, monomials.zip(field.random_elements(seed)));
        let search = |r: usize| {
            let f = f.over(&field.extension(r).unwrap());
            let large = f.field();
            let derivative = |i: usize| {
                let lower = |e: &[i64]| (0..3).map(|j| (e[j] - i64::from(i == j)).max(0)).collect();
                Polynomial::new(
                    large,
                    3,
                    f.terms().map(|(e, c)| (lower(e), large.mul(c, &large.integer(&e[i].into())))),
                )
            };
            let equations = [derivative(0), derivative(1), derivative(2), f.clone()];
            let points = (0..3).map(|_| large.elements().collect_vec()).multi_cartesian_product();
            let points = points.filter(|point| point.iter().find(|x| !x.is_zero()).is_some_and(|x| x.is_one()));
            points.filter(|point| equations.iter().all(|g| value(g, point).is_zero())).sorted().collect_vec()
        };
        let found = singularities(&f).unwrap();
        assert_eq!(found == Singularities::Smooth, search(2).is_empty() && search(3).is_empty(), "{f:?}");
        if found != Singularities::NotIsolated {
            assert_eq!(rational_singular_points(&f, 9).unwrap().into_iter().sorted().collect_vec(), search(1), "{f:?}");
        }
    }
}
