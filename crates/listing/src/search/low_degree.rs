//! Roots by formulas: up to degree 3, and for p = 2 degree 4. What radicals would do is looked up in the tables.

use crate::tables::{Log, Size, Tables, ZERO};

/// Past this Q, the table for cubics would need a place in the estimate of memory. Only curves get so far.
const MAX_ORDER: f64 = 1.1e6;

/// The highest degree that has a formula.
pub(super) fn max_degree(size: Size) -> usize {
    if size.order() > MAX_ORDER { 2 } else { 3 + usize::from(size.p == 2) }
}

/// The number of distinct roots of h, where h(0) ≠ 0, if a formula gives it. They are appended, except that the only
/// root of a quartic may be left out.
pub(super) fn roots(tables: &Tables, h: &[Log], roots: &mut Vec<Log>) -> Option<usize> {
    let (degree, known) = (h.len() - 1, roots.len());
    let monic = |i: usize| tables.div(h[i], h[degree]);
    match degree {
        0 => {}
        1 => roots.push(tables.neg(monic(0))),
        2 => roots.extend(quadratic(tables, monic(1), monic(0))),
        _ if degree > max_degree(tables.size) => return None,
        3 => {
            if let Some(y) = cubic(tables, monic(2), monic(1), monic(0)) {
                let others = quadratic(tables, tables.add(monic(2), y), tables.minus_quotient(monic(0), y));
                roots.extend(others.filter(|&other| other != y).chain([y]));
            }
        }
        _ => return quartic(tables, [3, 2, 1, 0].map(monic), roots),
    }
    Some(roots.len() - known)
}

/// The distinct roots of y² + b y + c, for a unit c.
fn quadratic(tables: &Tables, b: Log, c: Log) -> impl Iterator<Item = Log> {
    let first = match (tables.size.p, b) {
        (2, ZERO) => Some(square_root(tables, c)),
        (2, _) => {
            tables.artin_schreier_root(tables.div_units(c, tables.mul_units(b, b))).map(|y| tables.mul_units(y, b))
        }
        _ => {
            let mean = tables.neg(tables.div(b, tables.twice(0)));
            match tables.add_unit(tables.mul(mean, mean), tables.neg(c)) {
                ZERO => Some(mean),
                square => square.is_multiple_of(2).then(|| tables.add_unit(mean, square / 2)),
            }
        }
    };
    let second = first.map(|y| tables.div_units(c, y)).filter(|&y| Some(y) != first);
    first.into_iter().chain(second)
}

/// For p = 2, where Q − 1 is odd.
fn square_root(tables: &Tables, x: Log) -> Log {
    if x == ZERO { ZERO } else { (x + x % 2 * tables.units) / 2 }
}

/// The value at s of the monic polynomial with these other coefficients, descending.
fn value<const N: usize>(tables: &Tables, coefficients: [Log; N], s: Log) -> Log {
    coefficients.into_iter().fold(0, |value, c| tables.add(tables.mul(value, s), c))
}

/// One root of h = y³ + a y² + b y + c.
fn cubic(tables: &Tables, a: Log, b: Log, c: Log) -> Option<Log> {
    if a == ZERO {
        return depressed_cubic(tables, b, c);
    }
    // At s = −a/3, h(s + z) = z³ + (a s + b) z + h(s). For p = 3, at s = b/a, it is z³ + a z² + h(s).
    let three = tables.add_unit(tables.twice(0), 0);
    let s = if three == ZERO { tables.div(b, a) } else { tables.minus_quotient(a, three) };
    let z = match (value(tables, [a, b, c], s), three) {
        (ZERO, _) => ZERO,
        (c, ZERO) => tables.div(0, depressed_cubic(tables, tables.div(a, c), tables.div(0, c))?),
        (c, _) => depressed_cubic(tables, tables.add(tables.mul(a, s), b), c)?,
    };
    Some(tables.add(s, z))
}

/// One root of z³ + b z + c, for a unit c. With z = c t/b it says that t³/(1 + t) = −b³/c².
fn depressed_cubic(tables: &Tables, b: Log, c: Log) -> Option<Log> {
    if b == ZERO {
        return (0..3).map(|i| tables.neg(c) + i * tables.units).find(|k| k.is_multiple_of(3)).map(|k| k / 3);
    }
    let ratio = tables.div_units(b, c);
    let t = tables.cubic_root(tables.neg(tables.mul_units(b, tables.mul_units(ratio, ratio))))?;
    Some(tables.div_units(t, ratio))
}

/// For p = 2, the roots of h = y⁴ + a y³ + b y² + c y + d, unless it has a repeated one.
fn quartic(tables: &Tables, [a, b, c, d]: [Log; 4], roots: &mut Vec<Log>) -> Option<usize> {
    if a == ZERO {
        return (c != ZERO).then(|| additive_quartic(tables, b, c, d, |y| roots.push(y)));
    }
    // At s² = c/a, h(s + z) = z⁴ + a z³ + (a s + b) z² + h(s), which has no cubic term as a polynomial in 1/z.
    let s = square_root(tables, tables.div(c, a));
    let constant = Some(value(tables, [a, b, c, d], s)).filter(|&constant| constant != ZERO)?;
    let [b, c, d] = [tables.add(tables.mul(a, s), b), a, 0].map(|x| tables.div(x, constant));
    Some(additive_quartic(tables, b, c, d, |inverse| roots.push(tables.add(s, tables.div(0, inverse)))))
}

/// For p = 2 and units c and d, the number of roots of L(z) = d, where L(z) = z⁴ + b z² + c z is additive.
///
/// If L has no root k ≠ 0, it is a bijection and there is one. Otherwise L = w² + (c/k) w with w = z² + k z, and the
/// roots are found.
fn additive_quartic(tables: &Tables, b: Log, c: Log, d: Log, mut found: impl FnMut(Log)) -> usize {
    let Some(k) = depressed_cubic(tables, b, c) else { return 1 };
    quadratic(tables, tables.div_units(c, k), d).flat_map(|w| quadratic(tables, k, w)).inspect(|&z| found(z)).count()
}
