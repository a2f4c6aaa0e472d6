//! Curves of genus 1. Over a finite field each is its own Jacobian, and is a twist of a nondegenerate model with one invariant.

use padic::{Field, FieldElement};

use crate::Polynomial;

/// A smooth curve y² + a_1 x y + a_3 y = x³ + a_2 x² + a_4 x + a_6.
pub struct Weierstrass {
    pub(super) field: Field,
    /// a_1, a_2, a_3, a_4, a_6.
    a: [FieldElement; 5],
}

/// Σ k Π x, over the pairs of an integer k and some elements x.
fn sum(field: &Field, terms: &[(i64, &[&FieldElement])]) -> FieldElement {
    let product = |(k, factors): &(i64, &[&FieldElement])| {
        factors.iter().fold(field.integer(&(*k).into()), |x, y| field.mul(&x, y))
    };
    terms.iter().map(product).fold(field.zero(), |sum, x| field.add(&sum, &x))
}

impl Weierstrass {
    /// The Jacobian of a curve in a torus of dimension 2, if it has genus 1 and is a cubic or quadratic in a variable.
    pub fn of(f: &Polynomial) -> Option<Self> {
        let f = f.cleared();
        let as_quadratic = |f: &Polynomial| Self::of_quadratic(f, 1).or_else(|| Self::of_quadratic(f, 0));
        as_quadratic(&f).or_else(|| {
            // The lines through a point of a cubic meet it in two more.
            let fibre = |x: FieldElement| {
                let line = f.substitute(0, &f.monomial(&x, [])).gather(|e| Some(e[1]));
                f.field().roots(&line).pop().map(|(y, _)| [x, y])
            };
            let point = (f.degree() == 3).then(|| f.field().random_elements(0).take(32).find_map(fibre))??;
            Self::of_quadratic(&f.centered(&point).map_exponents(2, |e| Some(vec![e[0] + e[1], e[1]])).cleared(), 0)
        })
    }

    /// For A y² + B y + C in this variable, which is Y² + B Y + A C. The formulas for a quartic are those of Cremona,
    /// Fisher and Stoll.
    fn of_quadratic(f: &Polynomial, y: usize) -> Option<Self> {
        let (field, part) = (f.field(), |k| f.coefficient(y, k));
        let coefficients = |g: Polynomial, count: usize| {
            let mut list = (g.degree() < count as i64).then(|| g.gather(|e| Some(e[1 - y])))?;
            list.resize(count, field.zero());
            Some(list)
        };
        (f.range(y) == (0, 2)).then_some(())?;
        // Y is divided by as high a power of x as it can be.
        let (linear, quartic, x) = (part(1), part(2).mul(&part(0)).neg(), 1 - y);
        let k = linear.terms().map(|(e, _)| e[x]).fold(quartic.range(x).0 / 2, i64::min);
        let lowered = |g: Polynomial, k: i64| {
            g.map_exponents(2, |e| Some((0..2).map(|i| if i == x { e[i] - k } else { 0 }).collect()))
        };
        let (linear, quartic) = (coefficients(lowered(linear, k), 3)?, coefficients(lowered(quartic, 2 * k), 5)?);
        let ([n, m, l], [e, d, c, b, a]) = (&linear[..], &quartic[..]) else { return None };
        let a4 = [(-4, &[a, e][..]), (1, &[b, d]), (-1, &[l, l, e]), (-1, &[l, n, c]), (-1, &[n, n, a])];
        let a6 = [
            (-4, &[a, c, e][..]),
            (1, &[a, d, d]),
            (1, &[b, b, e]),
            (-1, &[l, l, c, e]),
            (-1, &[m, m, a, e]),
            (-1, &[n, n, a, c]),
            (-1, &[l, n, b, d]),
            (1, &[l, m, b, e]),
            (1, &[m, n, a, d]),
        ];
        let [a2, a3] = [&[(1, &[c][..]), (-1, &[l, n])], &[(1, &[l, d]), (1, &[n, b])]].map(|terms| sum(field, terms));
        let curve = Self { field: field.clone(), a: [m.clone(), a2, a3, sum(field, &a4), sum(field, &a6)] };
        (!curve.discriminant().is_zero()).then_some(curve)
    }

    /// Its equation in the affine plane.
    pub fn equation(&self) -> Polynomial {
        let (field, one, [a1, a2, a3, a4, a6]) = (&self.field, &self.field.one(), &self.a);
        let left = [([0, 2], one), ([1, 1], a1), ([0, 1], a3)].map(|(e, c)| (e.to_vec(), field.neg(c)));
        let right = [([3, 0], one), ([2, 0], a2), ([1, 0], a4), ([0, 0], a6)].map(|(e, c)| (e.to_vec(), c.clone()));
        Polynomial::new(field, 2, left.into_iter().chain(right))
    }

    /// b_2, b_4, b_6, b_8.
    fn b(&self) -> [FieldElement; 4] {
        let [a1, a2, a3, a4, a6] = &self.a;
        let b8 = [(1, &[a1, a1, a6][..]), (4, &[a2, a6]), (-1, &[a1, a3, a4]), (1, &[a2, a3, a3]), (-1, &[a4, a4])];
        [&[(1, &[a1, a1][..]), (4, &[a2])][..], &[(1, &[a1, a3]), (2, &[a4])], &[(1, &[a3, a3]), (4, &[a6])], &b8]
            .map(|terms| sum(&self.field, terms))
    }

    fn discriminant(&self) -> FieldElement {
        let [b2, b4, b6, b8] = &self.b();
        sum(&self.field, &[(-1, &[b2, b2, b8]), (-8, &[b4, b4, b4]), (-27, &[b6, b6]), (9, &[b2, b4, b6])])
    }

    /// The a and b of an equation y² = x³ + a x + b, for p > 3.
    pub(super) fn short(&self) -> [FieldElement; 2] {
        let [b2, b4, b6, _] = &self.b();
        let b = [(54, &[b2, b2, b2][..]), (-54 * 36, &[b2, b4]), (54 * 216, &[b6])];
        [sum(&self.field, &[(-27, &[b2, b2]), (27 * 24, &[b4])]), sum(&self.field, &b)]
    }

    /// A nondegenerate polynomial with the L-polynomial of this curve, or if the flag is set with that of its quadratic
    /// twist. It is a circuit or a simplex, but for an ordinary curve at p = 2, where it is linear in 1/j.
    pub fn model(&self) -> (Polynomial, bool) {
        let (field, [a1, a2, a3, a4, a6], [b2, b4, b6, _]) = (&self.field, &self.a, &self.b());
        let (one, power) = (&field.one(), |x: &FieldElement, k: i64| field.pow(x, &k.into()));
        let polynomial = |terms: &[([i64; 2], &FieldElement)]| {
            Polynomial::new(field, 2, terms.iter().map(|(e, c)| (e.to_vec(), (*c).clone())))
        };
        let cubic = |[x2, x1, x0]: [&FieldElement; 3]| {
            polynomial(&[([0, 2], &field.neg(one)), ([3, 0], one), ([2, 0], x2), ([1, 0], x1), ([0, 0], x0)])
        };
        let zero = &field.zero();
        match field.characteristic() {
            2 if a1.is_zero() => {
                // y² + y = (x³ + a_2 x² + a_4 x + a_6)/a_3², where a term has the trace of its square.
                let scale = &power(a3, -2);
                let square = sum(field, &[(1, &[a2, scale]), (1, &[a4, a4, scale, scale])]);
                (
                    polynomial(&[([0, 2], one), ([0, 1], one), ([3, 0], scale), ([2, 0], &square)]),
                    field.trace(&field.mul(a6, scale)) == 1,
                )
            }
            2 => {
                // Both y² + x y = x³ + t and this model count the Kloosterman sum of t.
                let t = &field.mul(&self.discriminant(), &power(a1, -12));
                let twist = sum(field, &[(1, &[a2, &power(a1, -2)]), (1, &[a3, &power(a1, -3)])]);
                (
                    polynomial(&[([1, 0], one), ([0, 1], one), ([0, 0], one), ([-1, 0], t), ([0, -1], t)]),
                    field.trace(&twist) == 1,
                )
            }
            3 if b2.is_zero() => (cubic([zero, &field.neg(b4), b6]), false),
            3 => (cubic([b2, zero, &sum(field, &[(-1, &[&self.discriminant(), &power(b2, -3)])])]), false),
            _ => {
                let [a, b] = &self.short();
                (cubic([zero, a, b]), false)
            }
        }
    }
}
