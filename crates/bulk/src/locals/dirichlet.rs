//! The coefficients of the Dirichlet series Π 1/P_p(p^−s).

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use laurent::{Expression, Names, Rationals};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{Locals, Part, clear_tate};
use crate::{Error, Result};

/// The coefficients a_1, …, a_X. It prints as a list that PARI/GP and Python both read, with `None` for what is not known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dirichlet {
    /// That of n is `None` if the Euler factor at a prime that divides n is not known.
    pub coefficients: Vec<Option<BigInt>>,
    /// Those primes.
    pub unknown: Vec<u64>,
    /// The weight of the Euler factors.
    pub weight: usize,
    /// Their degree.
    pub degree: i64,
    /// Each is the part of that weight of Z(T), times 1 − p^(w/2) T to this power.
    pub tate_power: usize,
}

/// The Euler factors that a user supplies.
#[derive(Clone, Debug, Default)]
pub struct Supplied(BTreeMap<u64, Vec<BigInt>>);

impl Supplied {
    /// Each is as `37=1 + T`, in a variable of any name.
    pub fn parse(factors: &[String]) -> Result<Self> {
        let mut supplied = BTreeMap::new();
        for text in factors {
            let unreadable = |why: &str| Error::Invalid(format!("`{text}` is no Euler factor such as 37=1+T: {why}"));
            let (p, factor) = text.split_once('=').ok_or_else(|| unreadable("it has no ="))?;
            let p = p.trim().parse().ok().filter(|&p| flint_safe::primes::is_prime(p));
            let p = p.ok_or_else(|| unreadable("it does not begin with a prime"))?;
            let factor = Expression::parse(factor).and_then(|factor| factor.evaluate(&Rationals, &Names::new()));
            let (mut polynomial, factor) = (vec![BigInt::ZERO; LONGEST], factor.map_err(zeta::Error::from)?);
            for (exponent, c) in factor.terms {
                let power =
                    usize::try_from(exponent.iter().sum::<i64>()).ok().filter(|_| exponent.len() < 2 && c.is_integer());
                let power = power.ok_or_else(|| unreadable("it is no polynomial over Z in one variable"))?;
                polynomial.iter_mut().skip(power).take(1).for_each(|place| *place = c.to_integer());
            }
            if !polynomial[0].is_one() {
                return Err(unreadable("its constant term is not 1"));
            }
            if supplied.insert(p, polynomial).is_some() {
                return Err(Error::Invalid(format!("the Euler factor at {p} is given twice")));
            }
        }
        Ok(Supplied(supplied))
    }
}

/// No power of a prime past this exponent fits a word, so no later coefficient of a factor counts.
const LONGEST: usize = 64;
/// Fewer primes could all be bad.
const FEWEST_PRIMES: usize = 10;

impl Locals {
    /// The parts of the good primes, in their order. Past weight 1, a prime must have the usual degree at every weight.
    fn usual(&self) -> Result<Vec<Part>> {
        let shape = |part: &Part| (part.shape(), if part.weight == 1 { Vec::new() } else { part.degrees.clone() });
        // A whole factor takes the place of a trace.
        let by_prime =
            BTreeMap::from_iter(self.parts.iter().sorted_by_key(|part| part.is_whole).map(|part| (&part.q, part)));
        let (all, shapes) =
            (by_prime.len() + self.refused.len(), by_prime.values().map(|part| shape(part)).collect_vec());
        // Bad primes are mostly small, and the genus of a curve can only drop.
        let is_usual = |&(usual, count): &(&((usize, i64), _), usize)| {
            let among_largest = shapes.iter().rev().take(FEWEST_PRIMES).filter(|&own| own == usual).count();
            let is_highest = usual.0.0 != 1 || shapes.iter().all(|own| own.0.1.abs() <= usual.0.1.abs());
            2 * count > all && count >= FEWEST_PRIMES && 2 * among_largest > FEWEST_PRIMES && is_highest
        };
        let (usual, _) = shapes.iter().counts().into_iter().find(is_usual).ok_or_else(|| {
            Error::Invalid(format!(
                "the degree of the Euler factors is not known: more than half of the {all} primes, at least \
                 {FEWEST_PRIMES} and most of the largest, must have answers of one degree; try more primes"
            ))
        })?;
        Ok(by_prime.into_values().filter(|part| shape(part) == *usual).cloned().collect())
    }

    /// The first coefficients. A prime is taken if it has the degree that most have. The supplied factors take the place of
    /// any other.
    pub fn dirichlet(&self, length: u64, Supplied(supplied): &Supplied) -> Result<Dirichlet> {
        self.require_one_fibre()?;
        let mut good = self.usual()?;
        let (weight, degree) = good[0].shape();
        if weight.is_multiple_of(2) && !good.iter().any(|part| part.is_whole) {
            let why = "a series of even weight needs the whole factor at some good prime, which shows its denominator";
            return Err(Error::Invalid(format!("{why}: take the small primes too, or more coefficients")));
        }
        let tate_power = clear_tate(&mut good);

        let mut coefficients = vec![Some(BigInt::one()); length as usize];
        let (mut unknown, mut good) = (Vec::new(), good.iter().peekable());
        for p in flint_safe::primes::between(2..=length) {
            let (count, q) = (length.ilog(p) as usize, BigInt::from(p));
            let part =
                good.peeking_take_while(|part| part.q <= q).find(|part| part.q == q && (part.is_whole || count == 1));
            let series = match supplied.get(&p) {
                Some(polynomial) => Some(quotient(&[BigInt::one()], polynomial, count)),
                None => part.map(|part| quotient(&part.denominator, &part.numerator, count)),
            };
            unknown.extend(series.is_none().then_some(p));
            for n in (p..=length).step_by(p as usize) {
                let k = std::iter::successors(Some(n), |n| Some(n / p)).take_while(|n| n % p == 0).count();
                let own = &mut coefficients[n as usize - 1];
                *own = own.take().zip(series.as_ref()).map(|(own, series)| own * &series[k]);
            }
        }
        Ok(Dirichlet { coefficients, unknown, weight, degree: degree + tate_power as i64, tate_power })
    }
}

/// The series f/g up to some power, for g(0) = 1.
fn quotient(f: &[BigInt], g: &[BigInt], last: usize) -> Vec<BigInt> {
    let mut series = Vec::<BigInt>::new();
    for k in 0..=last {
        let known: BigInt = g[1..].iter().zip(series.iter().rev()).map(|(g, c)| g * c).sum();
        series.push(f.get(k).cloned().unwrap_or_else(BigInt::zero) - known);
    }
    series
}

impl fmt::Display for Dirichlet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |a: &Option<BigInt>, show: &mut dyn FnMut(&dyn fmt::Display) -> fmt::Result| match a {
            Some(a) => show(a),
            None => show(&"None"),
        };
        write!(formatter, "[{}]", self.coefficients.iter().format_with(", ", show))
    }
}
