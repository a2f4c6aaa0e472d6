//! What one annulus adds to the cup product ⟨η, ω⟩ = Σ Res η ∫ω.
//!
//! Frobenius goes from the curve twisted by σ^-1 to the curve. It takes x to ξ^p, where ξ is the x of the twist. The
//! logarithm is left out of each primitive, since it cancels in the combinations that have no residues.

use jacobian::Meter;
use num_bigint::BigInt;
use padic::{Arithmetic, Automorphism, Computation, Matrix, Ring};

use crate::branch::{Branch, depth, reciprocal};
use crate::embedding::Embedding;
use crate::end::{End, by_powers};
use crate::series::{Series, WHOLE, divided_powers, primitives};
use crate::{Curve, Error, Form, Result, cost};

/// So many products of elements cost about as much as one coefficient of a product of series.
const PRODUCTS_PER_TERM: usize = 40;

/// Coordinates in Z_q.
pub type Traces = Matrix<Vec<BigInt>>;

/// The share of an end, with its conjugates.
pub struct Share {
    /// p^scale times the pairing of the form of a row with that of a column.
    pub pairing: Traces,
    pub scale: u64,
    /// Unless it is for Frobenius: rows that vanish on the combinations which have no residue here.
    pub residues: Vec<Vec<Vec<BigInt>>>,
}

pub struct Annulus<'a> {
    pub curve: &'a Curve,
    pub end: &'a End,
    pub forms: &'a [Form],
    /// Whether a row is a twisted form and a column the image of a form.
    pub is_for_frobenius: bool,
    pub meter: Meter<'a>,
}

impl Computation for Annulus<'_> {
    type Output = Result<Share>;

    fn run<R: Ring>(self, ring: &R) -> Result<Share> {
        let (p, Self { curve, end, forms, meter, .. }) = (ring.prime(), &self);
        let embedding = Embedding::new(ring, curve.equation.field(), &end.generator)?;
        let f = by_powers(ring, &curve.equation, 1, |c| embedding.lift(ring, c));
        let [x, y] = [&end.x, &end.y].map(|series| series.map(ring, |_, c| ring.lift(c)));
        let own = branch(ring, &f, x, y.clone())?;
        let slope = own.x.derivative(ring);
        let polar = own.expanded(ring, (forms, &slope), 0, *meter)?;
        let pole = -polar.iter().map(|form| form.low).fold(0, i64::min);
        let work = Work { ring, forms, pole, scale: own.scale(ring, forms, &slope), meter: *meter };

        let mut residues = Vec::new();
        let (scale, pairing) = if self.is_for_frobenius {
            let sigma = Automorphism::inverse_frobenius(ring);
            let twisted = Vec::from_iter(f.iter().map(|f| f.iter().map(|c| sigma.apply(ring, c)).collect()));
            let [xi, eta] = [&own.x, &y].map(|series| series.map(ring, |_, c| sigma.apply(ring, c)));
            let twist = branch(ring, &twisted, xi, eta)?;
            if cost::prefers_taylor(p, ring.digits(), curve.sheets, forms.len()) {
                work.by_taylor(&own, &twist)?
            } else {
                let image = branch(ring, &f, twist.x.power(ring, p as usize), y.inflated(ring, p as usize))?;
                work.by_newton(&image, &twist)?
            }
        } else {
            let generator = ring.lift(&ring.field().generator());
            for power in ring.powers(&generator, end.field.degree() / curve.equation.field().degree()) {
                let residue = |form: &Series<_>| form.get(-1).map_or(ring.zero(), |c| ring.mul(c, &power));
                residues.push(polar.iter().map(|form| embedding.trace(ring, &residue(form))).collect());
            }
            work.cup_product(&own)?
        };
        meter.advance(1.0)?;
        Ok(Share {
            pairing: Matrix::from_rows(forms.len(), pairing).map(|x| embedding.trace(ring, x)),
            scale,
            residues,
        })
    }
}

fn branch<R: Ring>(
    ring: &R,
    f: &[Vec<R::Element>],
    x: Series<R::Element>,
    y: Series<R::Element>,
) -> Result<Branch<R::Element>> {
    Branch::new(ring, f, x, y).ok_or_else(|| Error::SelfCheck("a branch of the curve does not lift".into()))
}

struct Work<'a, R> {
    ring: &'a R,
    forms: &'a [Form],
    /// The highest order of a pole of a form, modulo p^N.
    pole: i64,
    /// That of their primitives.
    scale: u64,
    meter: Meter<'a>,
}

/// A scale, and the rows of a pairing times p to that power.
type Scaled<R> = Result<(u64, Vec<Vec<<R as Arithmetic>::Element>>)>;

impl<R: Ring> Work<'_, R> {
    fn row(&self, form: &Series<R::Element>, primitives: &[Series<R::Element>]) -> Vec<R::Element> {
        primitives.iter().map(|primitive| form.coefficient_with(self.ring, primitive, -1)).collect()
    }

    fn cup_product(&self, own: &Branch<R::Element>) -> Scaled<R> {
        let forms = own.expanded(self.ring, (self.forms, &own.x.derivative(self.ring)), self.pole - 1, self.meter)?;
        let scale = self.scale;
        let primitives = primitives(self.ring, &forms, scale);
        let row = |form| self.meter.advance(0.0).map(|()| self.row(form, &primitives));
        Ok((scale, forms.iter().map(row).collect::<std::result::Result<_, _>>()?))
    }

    /// The image of a form is its expansion on the branch over x = ξ^p. Its dx has the factor p.
    fn by_newton(&self, image: &Branch<R::Element>, twist: &Branch<R::Element>) -> Scaled<R> {
        let (ring, slope) = (self.ring, twist.x.derivative(self.ring));
        let factor = twist.x.power(ring, ring.prime() as usize - 1).times(ring, &slope, WHOLE);
        let images = image.expanded(ring, (self.forms, &factor), self.pole - 1, self.meter)?;
        let pole = -images.iter().map(|form| form.low).fold(0, i64::min);
        let scale = image.scale(ring, self.forms, &factor).max(self.scale + 1);
        let (primitives, mut rows) = (primitives(ring, &images, scale), Vec::new());
        drop(images);
        twist
            .expand(ring, (self.forms, &slope), pole - 1, self.meter, |form| rows.push(self.row(&form, &primitives)))?;
        Ok((scale - 1, rows))
    }

    /// With E = (ξ^p − x(t^p))/p, a primitive F has the image Σ_k (p^k/k!) (∂_x^k F)(t^p) E^k. So only E and the twisted forms
    /// are long series, and one in p of the terms of their products counts.
    fn by_taylor(&self, own: &Branch<R::Element>, twist: &Branch<R::Element>) -> Scaled<R> {
        let (ring, p, scale) = (self.ring, self.ring.prime() as i64, self.scale);
        let difference = twist.x.power(ring, p as usize).minus(ring, &own.x.inflated(ring, p as usize));
        let step = difference
            .map(ring, |_, c| ring.divide_by_prime_power(c, 1).expect("Frobenius is the p-th power modulo p"));
        let terms = self.taylor_terms(own, &step, scale)?;

        // The twisted forms are needed below t^end.
        let reach =
            |(term, k): (&Term<_>, i64)| if term.low < term.end { -p * term.low - k * step.low } else { -self.pole };
        let end = terms.iter().zip(0..).map(reach).max().unwrap_or(0);
        let mut powers = vec![Series::constant(ring, ring.one())];
        for k in 1..terms.len() {
            powers.push(powers[k - 1].times(ring, &step, k as i64 * step.low + end + self.pole));
        }
        let mut rows = Vec::new();
        twist.expand(ring, (self.forms, &twist.x.derivative(ring)), end, self.meter, |form| {
            let mut row = vec![ring.zero(); self.forms.len()];
            for (term, power) in terms.iter().zip(&powers) {
                let exponents = Vec::from_iter((term.low..term.end).rev().map(|j| -1 - p * j));
                let section = Series::new(ring, -term.end, coefficients(ring, &form, power, &exponents));
                row.iter_mut().zip(self.row(&section, &term.columns)).for_each(|(sum, x)| *sum = ring.add(sum, &x));
            }
            rows.push(row);
        })?;
        Ok((scale, rows))
    }

    /// The terms p^scale (p^k/k!) ∂_x^k F, as far as they meet a twisted form times E^k.
    fn taylor_terms(
        &self,
        own: &Branch<R::Element>,
        step: &Series<R::Element>,
        scale: u64,
    ) -> Result<Vec<Term<R::Element>>> {
        let (ring, base, p) = (self.ring, self.ring.base(), self.ring.prime() as i64);
        // With an odd p the valuation of p^k/k! is more than k/2.
        let count = if step.terms.is_empty() { 1 } else { 2 * ring.digits() as usize };
        let factors = divided_powers(ring).take(count).map(|c| base.mul(&c, &ring.prime_power(scale)));
        let factors = padic::polynomials::trimmed(base, factors.collect());
        let end = |k: i64| (self.pole - 1 - if k == 0 { 0 } else { k * step.low }).div_euclid(p) + 1;

        let slope = own.x.derivative(ring);
        let order = slope.order(ring).expect("x is separable");
        let unit = slope.clone().shifted(-order);
        let (rate, first) = (own.rate.max(unit.rate(ring)), own.least_exponent(self.forms));
        let exponent = |k: i64| if k == 0 { first + slope.low + 1 } else { first - (k - 1) * (order + 1) };
        let radius = (0..factors.len() as i64).map(|k| end(k) - exponent(k)).fold(1, i64::max) + depth(ring, rate);
        let over_slope = reciprocal(ring, unit, rate, radius)?.shifted(-order);

        let mut columns =
            own.expanded(ring, (self.forms, &Series::constant(ring, ring.one())), first + radius, self.meter)?;
        let forms = Vec::from_iter(columns.iter().map(|f| f.times(ring, &slope, end(0) - 1)));
        let mut terms = vec![Term::new(primitives(ring, &forms, scale), end(0))];
        for (factor, k) in factors.iter().zip(0..).skip(1) {
            self.meter.advance(0.0)?;
            if k > 1 {
                columns.iter_mut().for_each(|f| *f = f.derivative(ring).times(ring, &over_slope, exponent(k) + radius));
            }
            let columns = columns.iter().map(|f| f.within(ring, -WHOLE..end(k)).scaled(ring, factor)).collect();
            terms.push(Term::new(columns, end(k)));
        }
        Ok(terms)
    }
}

/// A series for each form, with exponents from `low` up to `end`.
struct Term<E> {
    columns: Vec<Series<E>>,
    low: i64,
    end: i64,
}

impl<E> Term<E> {
    fn new(columns: Vec<Series<E>>, end: i64) -> Self {
        Self { low: columns.iter().map(|f| f.low).fold(end, i64::min), columns, end }
    }
}

/// Some ascending coefficients of a product.
fn coefficients<R: Ring>(
    ring: &R,
    f: &Series<R::Element>,
    g: &Series<R::Element>,
    exponents: &[i64],
) -> Vec<R::Element> {
    match exponents.last() {
        Some(last) if exponents.len().min(g.terms.len()) > PRODUCTS_PER_TERM / ring.field().degree().isqrt() => {
            let product = f.times(ring, g, last + 1);
            exponents.iter().map(|&n| product.get(n).cloned().unwrap_or_else(|| ring.zero())).collect()
        }
        _ => exponents.iter().map(|&n| f.coefficient_with(ring, g, n)).collect(),
    }
}
