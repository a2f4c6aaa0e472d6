//! From the factors of the pieces to L(T): twists, lowest terms, and the product multiplied out.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::Rational64;
use sums::{Cyclotomic, Element};

use super::pieces::Pieces;
use super::{LFactor, LFunction, Sum};
use crate::tate::Tate;
use crate::{Error, Estimate, Options, Problem, Result};

/// p^N under a precision N.
pub(super) fn modulus(problem: &Problem, options: &Options) -> Option<BigInt> {
    options.precision.map(|digits| BigInt::from(problem.field().characteristic()).pow(digits as u32))
}

pub(super) fn reduce(elements: Vec<Element>, modulus: Option<&BigInt>) -> Vec<Element> {
    let Some(modulus) = modulus else { return elements };
    elements.iter().map(|x| Cyclotomic::centre(x, modulus)).collect()
}

impl Pieces {
    /// The cost of [`assemble`](Self::assemble).
    pub(super) fn assembly_estimate(&self, ring: &Cyclotomic, options: &Options) -> Estimate {
        let (field, coordinates) = (self.summand.problem.field(), ring.degree() as f64);
        let size = |multiplicity: &Tate| multiplicity.terms().map(|(_, c)| (c as f64).abs()).sum::<f64>();
        let degree = size(&self.tate)
            + self.pieces.iter().map(|piece| size(&piece.multiplicity) * piece.plan.degree() as f64).sum::<f64>();
        let per_root = field.order().bits() as f64 * self.summand.problem.variables().len() as f64 / 2.0 + 1.0;
        let most =
            options.precision.map_or(f64::INFINITY, |digits| digits as f64 * (field.characteristic() as f64).log2());
        let list = |length: f64, copies: f64| {
            Estimate::of_integers(copies * length * coordinates, most.min(length * per_root))
        };
        let sums = list(options.count() as f64, 1.0);
        list(if options.counts_only { 0.0 } else { degree }, 2.0)
            + Estimate { seconds: sums.seconds * degree.min(100.0), ..sums }
    }

    /// The answer from the factors of each piece, which lie in this ring.
    pub(super) fn assemble(&self, ring: Cyclotomic, found: Vec<Vec<sums::Factor>>, options: &Options) -> Result<Sum> {
        let problem = &self.summand.problem;
        let (q, modulus) = (BigInt::from(problem.field().order()), modulus(problem, options));
        // The constant term of a phase multiplies T by a p-th root of unity.
        let turn = (self.summand.constant * self.summand.characters.order()) as usize;
        let twisted = |factor: &LFactor, (j, c): (usize, i64)| {
            let scale = |(k, x): (usize, &Element)| {
                ring.mul(&ring.substitute(x, 1, k * turn), &ring.integer(q.pow((j * k) as u32)))
            };
            let raise = |slopes: &Vec<Rational64>| slopes.iter().map(|slope| slope + j as i64).collect();
            LFactor {
                polynomial: factor.polynomial.iter().enumerate().map(scale).collect(),
                exponent: -c,
                weight: factor.weight + 2 * j,
                newton_slopes: factor.newton_slopes.as_ref().map(raise),
                hodge_slopes: factor.hodge_slopes.as_ref().map(raise),
            }
        };
        let (polynomial, zero) = (vec![ring.integer(1.into()), ring.integer((-1).into())], Some(vec![0.into()]));
        let point = LFactor { polynomial, exponent: 1, weight: 0, newton_slopes: zero.clone(), hodge_slopes: zero };
        let (mut factors, mut matrices) =
            (self.tate.terms().map(|term| twisted(&point, term)).collect_vec(), Vec::new());
        for (piece, factor) in
            self.pieces.iter().zip(found).flat_map(|(piece, found)| found.into_iter().map(move |x| (piece, x)))
        {
            let sums::Factor { polynomial, newton_slopes, hodge_slopes, matrices: blocks, .. } = factor;
            let factor = LFactor {
                polynomial,
                exponent: 1,
                weight: piece.plan.weight(),
                newton_slopes,
                hodge_slopes: Some(hodge_slopes),
            };
            factors.extend(piece.multiplicity.terms().map(|term| twisted(&factor, term)));
            matrices.extend(blocks.into_iter().map(|block| (piece.terms.clone(), block)));
        }

        let mut values = vec![ring.integer(BigInt::ZERO); options.count()];
        for factor in &factors {
            for (value, sum) in
                values.iter_mut().zip(ring.power_sums(&factor.polynomial, options.count(), modulus.as_ref()))
            {
                value.iter_mut().zip(sum).for_each(|(value, sum)| *value -= sum * factor.exponent);
            }
        }
        let multiply_out = || Result::Ok(multiply_out(&ring, self.lowest_terms(&ring, factors)?, modulus.as_ref()));
        let function = (!options.counts_only).then(multiply_out).transpose()?;
        Ok(Sum { function, values: reduce(values, modulus.as_ref()), matrices, ring })
    }

    /// Splits factors until no exact one of the numerator shares a root with one of the denominator.
    fn lowest_terms(&self, ring: &Cyclotomic, mut factors: Vec<LFactor>) -> Result<Vec<LFactor>> {
        loop {
            factors = merge(factors)?;
            let exact = factors.iter().enumerate().filter(|(_, factor)| factor.newton_slopes.is_some());
            let opposed = exact
                .tuple_combinations()
                .filter(|((_, x), (_, y))| x.weight == y.weight && (x.exponent > 0) != (y.exponent > 0));
            let mut divisors = opposed.map(|((i, x), (j, y))| (i, j, ring.gcd(&x.polynomial, &y.polynomial)));
            let Some((i, j, common)) = divisors.find(|(.., common)| common.len() > 1) else { return Ok(factors) };

            let part = |polynomial: Vec<Element>, exponent: i64, weight: usize| {
                let slopes = sums::newton_slopes(
                    self.summand.problem.field(),
                    &self.summand.characters,
                    ring,
                    &polynomial,
                    weight,
                )?;
                Ok::<_, Error>(LFactor {
                    polynomial,
                    exponent,
                    weight,
                    newton_slopes: Some(slopes),
                    hodge_slopes: None,
                })
            };
            let (exponent, weight) = (factors[i].exponent + factors[j].exponent, factors[i].weight);
            let whole = [i, j].into_iter().find(|&k| factors[k].polynomial == common);
            let hodge_slopes = whole.and_then(|k| factors[k].hodge_slopes.clone());
            for k in [i, j] {
                let quotient = ring.quotient(&factors[k].polynomial, &common);
                let quotient = quotient.ok_or_else(|| Error::SelfCheck("a common factor does not divide".into()))?;
                factors[k] = part(quotient, factors[k].exponent, weight)?;
            }
            factors.push(LFactor { hodge_slopes, ..part(common, exponent, weight)? });
        }
    }
}

/// Adds the exponents of equal factors, drops those that are 1, and sorts by weight and degree.
fn merge(mut factors: Vec<LFactor>) -> Result<Vec<LFactor>> {
    fn key(x: &LFactor) -> impl Ord {
        (x.weight, x.polynomial.len(), &x.polynomial, &x.newton_slopes, &x.hodge_slopes)
    }
    factors.sort_by(|x, y| key(x).cmp(&key(y)));
    let mut merged: Vec<LFactor> = Vec::new();
    for factor in factors {
        match merged.last_mut().filter(|last| key(last).cmp(&key(&factor)).is_eq()) {
            Some(last) => {
                last.exponent = last.exponent.checked_add(factor.exponent).ok_or(polytope::Error::Overflow)?
            }
            None => merged.push(factor),
        }
    }
    merged.retain(|factor| factor.exponent != 0 && factor.polynomial.len() > 1);
    Ok(merged)
}

fn multiply_out(ring: &Cyclotomic, mut factors: Vec<LFactor>, modulus: Option<&BigInt>) -> LFunction {
    let (zero, one) = (ring.integer(BigInt::ZERO), vec![ring.integer(1.into())]);
    factors.iter_mut().for_each(|factor| factor.polynomial = reduce(std::mem::take(&mut factor.polynomial), modulus));
    let multiply = |x: &[Element], y: &[Element]| reduce(ring.product(x, y), modulus);
    let power = |factor: &LFactor| crate::product::power(&factor.polynomial, factor.exponent.unsigned_abs(), multiply);
    let side = |sign: i64| {
        let powers = factors.iter().filter(|factor| factor.exponent.signum() == sign).map(power);
        let mut product = powers.tree_reduce(|x, y| multiply(&x, &y)).unwrap_or_else(|| one.clone());
        while product.pop_if(|c| *c == zero).is_some() {}
        product
    };
    LFunction { numerator: side(1), denominator: side(-1), factors }
}
