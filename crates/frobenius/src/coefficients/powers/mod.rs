//! The dense route of Sperber and Voight: multiply out the powers of f.
//!
//! Only a few exponents are wanted, and of each only one coefficient in p^n. So a schedule picks the powers to hold in
//! full. One leads to the next by steps of the recurrence f^(k+1) = f f^k, or by one fast product; an exponent in between has its few coefficients
//! taken as scalar products.

mod kronecker;
mod schedule;

use std::collections::BTreeMap;

use jacobian::threads;
use jacobian::{Cone, Error, Level, Meter};
use padic::{Costs, Ring};
use polytope::Coset;

use super::{Request, Values, point};
use schedule::Sizes;
pub use schedule::cost;

/// f^k, with a coefficient for each lattice point of k Δ.
struct Power<E> {
    exponent: u64,
    level: Level,
    terms: Vec<E>,
}

pub fn coefficients<R: Ring>(
    ring: &R,
    cone: &Cone,
    coefficients: &[R::Element],
    requests: &[Request],
    meter: Meter,
) -> Result<Values<R::Element>, Error> {
    let p = ring.prime();
    let wanted = by_exponent(p, requests);
    let count = |slices: &[(usize, usize)]| slices.iter().map(|&(i, _)| requests[i].level.len() as f64).sum();
    let counts: Vec<_> = wanted.iter().map(|(&exponent, slices)| (exponent, count(slices))).collect();
    let sizes = Sizes::new(cone, Costs::of(p, ring.digits(), ring.field().degree()))?;
    let (total, held) = sizes.schedule(&counts);

    let multiplier = Multiplier { ring, cone, coefficients, sizes: &sizes, meter: meter.part(1.0 / total) };
    let mut values: Values<_> = requests.iter().map(|request| vec![Vec::new(); request.shifts.len()]).collect();
    let mut small = Vec::new();
    let mut power = multiplier.power(0)?;
    for ((&exponent, slices), (held, (_, count))) in wanted.iter().zip(held.into_iter().zip(counts)) {
        if held {
            power = multiplier.advance(power, exponent, &mut small)?;
        }
        let rest = multiplier.cached(exponent - power.exponent, &mut small)?;
        let slice = |slice: usize| {
            let (i, j) = slices[slice];
            threads::flat_map(requests[i].level.runs(), 1, &|run, values| {
                values.extend(coefficients_along(
                    ring,
                    &power,
                    rest,
                    point(p, &run.start, &requests[i].shifts[j]),
                    run.len,
                ));
                multiplier.meter.advance(0.0)
            })
        };
        for (&(i, j), slice) in slices.iter().zip(threads::try_map(slices.len(), &slice)?) {
            values[i][j] = slice;
        }
        multiplier.meter.advance(sizes.scalar_products(rest.exponent, count))?;
    }
    Ok(values)
}

/// For each exponent m_0, the numbers of the requests and of their shifts that have it.
fn by_exponent(p: u64, requests: &[Request]) -> BTreeMap<u64, Vec<(usize, usize)>> {
    let mut wanted: BTreeMap<u64, Vec<(usize, usize)>> = BTreeMap::new();
    for (i, request) in requests.iter().enumerate() {
        for (j, shift) in request.shifts.iter().enumerate() {
            request
                .exponent(p, shift)
                .into_iter()
                .for_each(|exponent| wanted.entry(exponent).or_default().push((i, j)));
        }
    }
    wanted
}

/// The coefficients of a product at m and at `count` − 1 further points, p apart in the last coordinate.
fn coefficients_along<R: Ring>(
    ring: &R,
    large: &Power<R::Element>,
    small: &Power<R::Element>,
    m: Vec<i64>,
    count: usize,
) -> Vec<R::Element> {
    let last = m.len() - 1;
    let mut sums = vec![R::Sum::default(); count];
    for run in small.level.runs() {
        let Some(partner) = large.level.line(m.iter().zip(&run.start).map(|(m, v)| m - v)) else { continue };
        for (i, sum) in sums.iter_mut().enumerate() {
            // Place j of the run meets place `along − j` of its partner.
            let along = m[last] - run.start[last] + i as i64 * ring.prime() as i64 - partner.least;
            let (from, to) = ((along + 1 - partner.len as i64).max(0), (along + 1).min(run.len as i64));
            if from < to {
                let own = &small.terms[run.index..][from as usize..to as usize];
                let theirs = large.terms[partner.first..][..=(along - from) as usize].iter().rev();
                let mut total = std::mem::take(sum);
                own.iter().zip(theirs).for_each(|(x, y)| ring.add_product(&mut total, x, y));
                *sum = total;
            }
        }
    }
    sums.into_iter().map(|sum| ring.settle(sum)).collect()
}

struct Multiplier<'a, R: Ring> {
    ring: &'a R,
    cone: &'a Cone,
    coefficients: &'a [R::Element],
    sizes: &'a Sizes,
    /// Counts estimated nanoseconds.
    meter: Meter<'a>,
}

impl<R: Ring> Multiplier<'_, R> {
    fn level(&self, exponent: u64) -> Result<Level, Error> {
        Level::new(self.cone, &Coset::zero(self.cone.dimension() + 1), exponent as usize)
    }

    fn power(&self, exponent: u64) -> Result<Power<R::Element>, Error> {
        if self.sizes.by_squaring(exponent) < self.sizes.by_steps(0, exponent) {
            let half = self.power(exponent / 2)?;
            return self.steps(self.fast_product(&half, &half)?, exponent);
        }
        self.steps(Power { exponent: 0, level: self.level(0)?, terms: vec![self.ring.one()] }, exponent)
    }

    fn cached<'c>(&self, exponent: u64, cache: &'c mut Vec<Power<R::Element>>) -> Result<&'c Power<R::Element>, Error> {
        let place = cache.iter().position(|power| power.exponent == exponent).unwrap_or(cache.len());
        if place == cache.len() {
            cache.push(self.power(exponent)?);
        }
        Ok(&cache[place])
    }

    fn advance(
        &self,
        power: Power<R::Element>,
        exponent: u64,
        cache: &mut Vec<Power<R::Element>>,
    ) -> Result<Power<R::Element>, Error> {
        if power.exponent == 0 {
            self.power(exponent)
        } else if self.sizes.by_leap(power.exponent, exponent) < self.sizes.by_steps(power.exponent, exponent) {
            self.fast_product(&power, self.cached(exponent - power.exponent, cache)?)
        } else {
            self.steps(power, exponent)
        }
    }

    /// Multiplies by f until the exponent is reached, one run of the product at a time.
    fn steps(&self, mut power: Power<R::Element>, exponent: u64) -> Result<Power<R::Element>, Error> {
        let (ring, last) = (self.ring, self.cone.dimension());
        // The terms of one line meet the same run.
        let mut sorted = Vec::from_iter(self.cone.columns().iter().zip(self.coefficients));
        sorted.sort_unstable_by_key(|&(column, _)| column);
        let lines = Vec::from_iter(sorted.chunk_by(|x, y| x.0[..last] == y.0[..last]));
        while power.exponent < exponent {
            let level = self.level(power.exponent + 1)?;
            let run = |run: &jacobian::Run, terms: &mut Vec<R::Element>| {
                let mut sums = vec![R::Sum::default(); run.len];
                for line in &lines {
                    let rest = run.start.iter().zip(line[0].0).map(|(u, column)| u - column);
                    let Some(source) = power.level.line(rest) else { continue };
                    for (column, a) in *line {
                        let sums = &mut sums[(source.least + column[last] - run.start[last]) as usize..];
                        ring.add_multiple(sums, a, &power.terms[source.first..][..source.len]);
                    }
                }
                terms.extend(sums.into_iter().map(|sum| ring.settle(sum)));
                Ok::<_, Error>(())
            };
            let terms = threads::flat_map(level.runs(), 8, &run)?;
            self.meter.advance(self.sizes.by_steps(power.exponent, power.exponent + 1))?;
            power = Power { exponent: power.exponent + 1, level, terms };
        }
        Ok(power)
    }

    fn fast_product(&self, x: &Power<R::Element>, y: &Power<R::Element>) -> Result<Power<R::Element>, Error> {
        let (exponent, [large, small]) =
            (x.exponent + y.exponent, if x.exponent < y.exponent { [y, x] } else { [x, y] });
        let level = self.level(exponent)?;
        let terms = kronecker::product(self.ring, large, small, &level, kronecker::LEAST_BAND);
        self.meter.advance(self.sizes.product(exponent))?;
        Ok(Power { exponent, level, terms })
    }
}
