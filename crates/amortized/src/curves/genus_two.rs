//! The L-polynomial of y² = g(x) in genus 2, from its residue modulo p (Kedlaya and Sutherland, *Computing L-series of
//! hyperelliptic curves*, 2008). The Weil bound fixes a_1, and leaves at most five a_2. Each predicts the order of the Jacobian.

/// So many points are tried.
const TRIALS: u64 = 40;

/// 1 + a_1 T + a_2 T² + p a_1 T³ + p² T⁴, from the trace and the determinant of Frobenius modulo p.
pub fn polynomial(g: [u64; 7], p: u64, [trace, determinant]: [u64; 2]) -> Option<Vec<i64>> {
    let q = p as i64;
    let a1 = if 2 * trace < p { -(trace as i64) } else { q - trace as i64 };
    let (least, most) =
        ((4 * a1 * a1).checked_mul(q).filter(|_| a1 * a1 <= 16 * q)?.isqrt() - 2 * q, a1 * a1 / 4 + 2 * q);
    let first = least + (determinant as i64 - least).rem_euclid(q);
    let order = |a2: i64, sign: i64| (1 + q * q + sign * a1 * (q + 1) + a2) as u64;

    let mut points = (0..TRIALS).filter_map(|x| Jacobian::with_point(g, p, x));
    let a2 = points.find_map(|(jacobian, point, sign)| {
        let (step, opposite) = (jacobian.multiple(point, p)?, jacobian.opposite(point));
        let mut last = jacobian.multiple(point, order(first, sign) - 1)?;
        let mut found = Vec::new();
        for a2 in (first..=most).step_by(p as usize) {
            last = if a2 == first { last } else { jacobian.sum(last, step)? };
            found.extend((last == opposite).then_some(a2));
        }
        (found.len() == 1).then(|| found[0])
    })?;
    let kills = |(jacobian, point, sign): (Jacobian, _, _)| {
        Some(jacobian.multiple(point, order(a2, sign) - 1)? == jacobian.opposite(point))
    };
    points.find_map(kills)?.then(|| vec![1, a1, a2, q * a1, q * q])
}

/// The class of two points less those at infinity: x² + u_1 x + u_0 = 0 and y = v_1 x + v_0.
#[derive(Clone, Copy, PartialEq)]
struct Divisor {
    u: [u64; 2],
    v: [u64; 2],
}

/// The group law on such classes. It gives `None` in the few cases where a sum, or a step on the way to it, is special.
struct Jacobian {
    p: u64,
    g: [u64; 7],
}

impl Jacobian {
    /// The twist by g(x), six times its point (x, 1), and the character of g(x). Twice that point would have a special half.
    fn with_point(g: [u64; 7], p: u64, x: u64) -> Option<(Self, Divisor, i64)> {
        let [value, slope] =
            g.iter().rev().fold([0, 0], |[value, slope], c| [(value * x + c) % p, (slope * x + value) % p]);
        let inverse = flint_safe::word::inverse(value, p)?;
        let twist = Self { p, g: g.map(|c| c * inverse % p) };
        let tangent = slope * inverse % p * p.div_ceil(2) % p;
        let point = Divisor { u: [x * x % p, twist.less(0, 2, x)], v: [twist.less(1, tangent, x), tangent] };
        let point = twist.multiple(point, 3)?;
        Some((twist, point, if flint_safe::word::pow(value, p / 2, p) == 1 { 1 } else { -1 }))
    }

    /// a − b c.
    fn less(&self, a: u64, b: u64, c: u64) -> u64 {
        (a + (self.p - b) * c) % self.p
    }

    /// Divides by x² + u_1 x + u_0. The remainder is left in the first two places, and the quotient in the others.
    fn divided<const N: usize>(&self, mut f: [u64; N], u: [u64; 2]) -> [u64; N] {
        for k in (2..N).rev() {
            (f[k - 1], f[k - 2]) = (self.less(f[k - 1], f[k], u[1]), self.less(f[k - 2], f[k], u[0]));
        }
        f
    }

    /// g − f².
    fn less_square<const N: usize>(&self, f: [u64; N]) -> [u64; 7] {
        let mut rest = self.g;
        itertools::iproduct!(0..N, 0..N).for_each(|(i, j)| rest[i + j] = self.less(rest[i + j], f[i], f[j]));
        rest
    }

    /// a/b modulo x² + u_1 x + u_0.
    fn quotient(&self, a: [u64; 2], b: [u64; 2], u: [u64; 2]) -> Option<[u64; 2]> {
        let p = self.p;
        let conjugate = [self.less(b[0], b[1], u[1]), (p - b[1]) % p];
        let times = |a: [u64; 2]| {
            let product = [a[0] * conjugate[0], a[0] * conjugate[1] + a[1] * conjugate[0], a[1] * conjugate[1]];
            self.divided(product.map(|c| c % p), u)
        };
        let (inverse, [c0, c1, _]) = (flint_safe::word::inverse(times(b)[0], p)?, times(a));
        Some([c0, c1].map(|c| c * inverse % p))
    }

    fn opposite(&self, x: Divisor) -> Divisor {
        Divisor { u: x.u, v: x.v.map(|c| (self.p - c) % self.p) }
    }

    /// The cubic y = v + s u through the four points meets the curve in two more.
    fn sum(&self, x: Divisor, y: Divisor) -> Option<Divisor> {
        let (p, Divisor { u, v }) = (self.p, x);
        let s = if x == y {
            let [_, _, quotient @ ..] = self.divided(self.less_square(v), u);
            let [c0, c1, ..] = self.divided(quotient, u);
            self.quotient([c0, c1], v.map(|c| 2 * c % p), u)?
        } else {
            self.quotient([0, 1].map(|i| (y.v[i] + p - v[i]) % p), [0, 1].map(|i| (u[i] + p - y.u[i]) % p), y.u)?
        };
        let cubic = [v[0] + s[0] * u[0], v[1] + s[0] * u[1] + s[1] * u[0], s[0] + s[1] * u[1], s[1]].map(|c| c % p);
        let [_, _, rest @ ..] = self.divided(self.less_square(cubic), u);
        let [_, _, w0, w1, w2] = self.divided(rest, y.u);
        let inverse = flint_safe::word::inverse(w2, p)?;
        let u = [w0, w1].map(|c| c * inverse % p);
        let [v0, v1, ..] = self.divided(cubic, u);
        Some(self.opposite(Divisor { u, v: [v0, v1] }))
    }

    /// For k ≥ 1.
    fn multiple(&self, x: Divisor, k: u64) -> Option<Divisor> {
        (0..k.ilog2()).rev().try_fold(x, |sum, bit| {
            let double = self.sum(sum, sum)?;
            if k >> bit & 1 == 1 { self.sum(double, x) } else { Some(double) }
        })
    }
}
