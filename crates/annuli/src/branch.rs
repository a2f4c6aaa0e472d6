//! The root y of f(x, y) on an annulus, where x is a Laurent polynomial in t.
//!
//! Up to a power of t, all functions lie in B = Z_q\[\[t, p/t^ρ\]\]. There the term p^k t^j has the weight j + ρ k ≥ 0, so the
//! terms from t^R on form an ideal with all others of weight R. Modulo that ideal and p^N, the terms below t^(R − ρ (N − 1))
//! are exact.

use jacobian::Meter;
use padic::{Ring, Scalars};

use crate::series::{Series, WHOLE};
use crate::{Form, Result};

/// For each power of y, a polynomial in x.
pub type Equation<E> = [Vec<E>];

/// y = `near` + t^`contact` z, where z is the small root of a polynomial P over B, and f_y = t^`order` P′(z).
pub struct Branch<E> {
    pub x: Series<E>,
    near: Series<E>,
    /// The greatest order to which y agrees with another root, modulo p.
    pub contact: i64,
    order: i64,
    polynomial: Vec<Series<E>>,
    /// ρ, as far as the digits of the ring show it, and a bound that holds for all digits.
    pub rate: i64,
    pub worst_rate: i64,
}

impl<E: Clone> Branch<E> {
    /// `None` unless, modulo p, Hensel's lemma gives one root that is closer to `near` than any two roots are.
    pub fn new<R: Ring<Element = E>>(ring: &R, f: &Equation<E>, x: Series<E>, near: Series<E>) -> Option<Self> {
        let horner =
            |value: Series<E>, c: &E| value.times(ring, &x, WHOLE).plus(ring, &Series::constant(ring, c.clone()));
        let mut taylor = Vec::from_iter(f.iter().map(|f| f.iter().rev().fold(Series::ZERO, horner)));
        for i in (0..f.len()).flat_map(|k| (k + 1..f.len()).rev()) {
            taylor[i - 1] = taylor[i].times(ring, &near, WHOLE).plus(ring, &taylor[i - 1]);
        }
        let order = taylor[1].order(ring)?;
        let slopes = taylor[2..].iter().zip(1..).filter_map(|(c, k)| Some(-(c.order(ring)? - order).div_euclid(k)));
        let contact = slopes.max()?;
        let polynomial = Vec::from_iter(taylor.into_iter().zip(-1..).map(|(c, k)| c.shifted(k * contact - order)));
        polynomial[0].order(ring).is_none_or(|order| order > 0).then(|| {
            let rate = polynomial.iter().map(|c| c.rate(ring)).max().unwrap_or(1);
            let of_row = |(f, j): (&Vec<E>, i64)| {
                let exponents = f.iter().zip(0..).filter(|(c, _)| !ring.is_zero(c)).map(|(_, i)| i * x.low);
                Some(exponents.min()? + j * near.low.min(contact))
            };
            let worst_rate = (contact + order - f.iter().zip(0..).filter_map(of_row).min().unwrap_or(0)).max(1);
            Self { x, near, contact, order, polynomial, rate, worst_rate }
        })
    }

    /// The power of t that takes x^a y^b/f_y out of B.
    fn exponent(&self, [a, b]: Form) -> i64 {
        a as i64 * self.x.low + b as i64 * self.near.low.min(self.contact) - self.order
    }

    pub fn least_exponent(&self, forms: &[Form]) -> i64 {
        forms.iter().map(|&form| self.exponent(form)).min().unwrap_or(0)
    }

    /// An s for which p^s times a primitive of these forms times a factor is integral in its polar part, and right modulo
    /// p^N. A term that p^N divides counts too, since its primitive may not vanish. Each further digit then makes up for
    /// the longer polar part.
    pub fn scale<R: Ring<Element = E>>(&self, ring: &R, forms: &[Form], factor: &Series<E>) -> u64 {
        let modulo_p = (-1 - factor.low - self.least_exponent(forms)).max(0);
        ((modulo_p + self.worst_rate * ring.digits() as i64) as u64).ilog(ring.prime()).into()
    }

    /// Shows each x^a y^b/f_y in turn, times a Laurent polynomial. They are exact, and stop before t^end.
    pub fn expand<R: Ring<Element = E>>(
        &self,
        ring: &R,
        (forms, factor): (&[Form], &Series<E>),
        end: i64,
        meter: Meter,
        mut show: impl FnMut(Series<E>),
    ) -> Result<()> {
        let radius = (end - factor.low - self.least_exponent(forms) + depth(ring, self.rate)).max(1);
        let [z, reciprocal] = small_root(ring, &self.polynomial, self.rate, radius, meter)?;
        let y = z.shifted(self.contact).plus(ring, &self.near);
        let end_of = |form: Form| self.exponent(form) + factor.low + radius;
        let (mut row, mut first) = (0, reciprocal.shifted(-self.order).times(ring, factor, end_of([0, 0])));
        for forms in forms.chunk_by(|x, y| x[1] == y[1]) {
            while row < forms[0][1] {
                row += 1;
                first = first.times(ring, &y, end_of([0, row]));
            }
            let mut last: Option<(usize, Series<E>)> = None;
            for &form in forms {
                meter.advance(0.0)?;
                let (column, earlier) = last.as_ref().map_or((0, &first), |(column, series)| (*column, series));
                let next = earlier.times(ring, &self.x.power(ring, form[0] - column), end_of(form));
                show(last.insert((form[0], next)).1.within(ring, -WHOLE..end));
            }
        }
        Ok(())
    }

    /// The same, all at once.
    pub fn expanded<R: Ring<Element = E>>(
        &self,
        ring: &R,
        forms: (&[Form], &Series<E>),
        end: i64,
        meter: Meter,
    ) -> Result<Vec<Series<E>>> {
        let mut all = Vec::new();
        self.expand(ring, forms, end, meter, |series| all.push(series))?;
        Ok(all)
    }
}

/// The order of the deepest pole in B.
pub fn depth(ring: &impl Ring, rate: i64) -> i64 {
    rate * (ring.digits() as i64 - 1)
}

/// The root z of P in the maximal ideal of B, and 1/P′(z), up to a weight. P(0) lies in that ideal, and P′(0) does not.
///
/// If p has the weight 2ρ, the maximal ideal has a positive one, which each step of Newton's iteration doubles. For that
/// weight a term t^j is negligible once |j| is large.
pub fn small_root<R: Ring>(
    ring: &R,
    polynomial: &[Series<R::Element>],
    rate: i64,
    radius: i64,
    meter: Meter,
) -> Result<[Series<R::Element>; 2]> {
    let slope = Vec::from_iter(polynomial.iter().zip(0..).skip(1).map(|(c, k)| c.scaled(ring, &ring.base().word(k))));
    let unit = slope[0].get(0).and_then(|c| ring.inverse(c)).expect("P′(0) is a unit");
    let (mut z, mut reciprocal) = (Series::ZERO, Series::constant(ring, unit));
    let halves = std::iter::successors(Some(radius + depth(ring, rate)), |&n| Some((n + 1) / 2));
    for known in Vec::from_iter(halves.take_while(|&n| n > 1)).into_iter().rev() {
        meter.advance(0.0)?;
        let end = known.min(radius);
        let times = |x: &Series<_>, y: &Series<_>| x.times(ring, y, end).within(ring, -known..end);
        let value = |f: &[Series<_>], z: &Series<_>| {
            f.iter().rev().fold(Series::ZERO, |value, c| times(&value, z).plus(ring, &c.within(ring, -known..end)))
        };
        let step = times(&value(polynomial, &z), &reciprocal);
        z = z.minus(ring, &step);
        let error = times(&value(&slope, &z), &reciprocal).minus(ring, &Series::constant(ring, ring.one()));
        let step = times(&error, &reciprocal);
        reciprocal = reciprocal.minus(ring, &step);
    }
    Ok([z, reciprocal])
}

/// 1/u for a unit of B, up to a weight.
pub fn reciprocal<R: Ring>(ring: &R, unit: Series<R::Element>, rate: i64, radius: i64) -> Result<Series<R::Element>> {
    small_root(ring, &[Series::ZERO, unit], rate, radius, Meter::silent()).map(|[_, reciprocal]| reciprocal)
}
