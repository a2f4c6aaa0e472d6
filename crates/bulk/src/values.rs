//! Lists such as `5,7,100..200`: the primes of a sweep, and the values of a parameter.

use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;
use zeta::Polynomial;

use crate::{Error, Result};

/// The characteristic is below this.
const PRIME_BOUND: i64 = 1 << 62;

pub(crate) type Stream<T> = Box<dyn Iterator<Item = T> + Send>;

/// A set of integers, as ascending and disjoint ranges.
#[derive(Clone, Debug)]
pub(crate) struct Integers(Vec<RangeInclusive<i64>>);

impl Integers {
    fn new(mut ranges: Vec<RangeInclusive<i64>>) -> Self {
        ranges.sort_by_key(|range| *range.start());
        let join = |one: RangeInclusive<i64>, next: RangeInclusive<i64>| match next.start() <= one.end() {
            true => Ok(*one.start()..=*one.end().max(next.end())),
            false => Err((one, next)),
        };
        Integers(ranges.into_iter().coalesce(join).collect())
    }

    fn iter(&self) -> impl Iterator<Item = i64> + use<> {
        self.0.clone().into_iter().flatten()
    }
}

/// What stands between the commas that are outside brackets.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    list.split(is_separator).map(str::trim)
}

/// `a..b` with both ends, or one integer. `None` if the text is neither and has no `..`.
fn range(item: &str) -> Result<Option<RangeInclusive<i64>>> {
    let Some((first, last)) = item.split_once("..") else { return Ok(integer(item).map(|n| n..=n)) };
    match integer(first).zip(integer(last.strip_prefix('=').unwrap_or(last))) {
        Some((first, last)) if first <= last => Ok(Some(first..=last)),
        Some(_) => Err(Error::Invalid(format!("the range `{item}` is empty: the lesser end comes first"))),
        None => Err(Error::Invalid(format!("`{item}` is no range such as 5..300 or 2..10^4, with ends below 2^63"))),
    }
}

/// `-12` or `10^4`.
fn integer(text: &str) -> Option<i64> {
    match text.split_once('^') {
        Some((base, power)) => base.trim().parse::<u32>().map(i64::from).ok()?.checked_pow(power.trim().parse().ok()?),
        None => text.trim().parse().ok(),
    }
}

fn is_prime(n: i64) -> bool {
    u64::try_from(n).is_ok_and(flint_safe::primes::is_prime)
}

/// The primes in some ranges.
#[derive(Clone, Debug)]
pub(crate) struct Primes(Integers);

impl Primes {
    pub fn parse(list: &str) -> Result<Self> {
        let read = |item: &str| match range(item)? {
            None => Err(Error::Invalid(format!("`{item}` is neither a prime nor a range such as 5..300"))),
            Some(range) if *range.end() > PRIME_BOUND => Err(Error::Invalid(format!("`{item}` is past 2^62"))),
            Some(range) if !item.contains("..") && !is_prime(*range.end()) => {
                Err(Error::Invalid(format!("{item} is not prime")))
            }
            Some(range) => Ok((*range.start()).max(2)..=*range.end()),
        };
        Ok(Primes(Integers::new(items(list).map(read).try_collect()?)))
    }

    pub fn iter(&self) -> impl Iterator<Item = i64> + use<> {
        let primes =
            |range: RangeInclusive<i64>| flint_safe::primes::between(*range.start() as u64..=*range.end() as u64);
        self.0.0.clone().into_iter().flat_map(primes).map(|p| p as i64)
    }

    /// The ends of the range that holds one of them.
    pub fn around(&self, p: u64) -> [u64; 2] {
        let range = &self.0.0[self.0.0.partition_point(|range| *range.end() < p as i64)];
        [*range.start() as u64, *range.end() as u64]
    }
}

/// The values of a parameter.
#[derive(Clone, Debug)]
pub(crate) enum Values {
    /// Every element of the field.
    All,
    /// Integers, and then other constants as they were written.
    Listed(Integers, Vec<String>),
}

impl Values {
    pub fn parse(list: &str) -> Result<Self> {
        if list.trim() == "all" {
            return Ok(Values::All);
        }
        let (mut ranges, mut others) = (Vec::new(), Vec::new());
        for item in items(list) {
            match range(item)? {
                Some(range) => ranges.push(range),
                None => others.push(laurent::Expression::parse(item).map(|_| item).map_err(zeta::Error::from)?),
            }
        }
        Ok(Values::Listed(Integers::new(ranges), others.into_iter().unique().map(String::from).collect()))
    }

    /// How many there are, or the largest word.
    pub fn count(&self, field: &Elements) -> usize {
        match (self, field) {
            (Values::All, Elements::Prime(p)) => *p as usize,
            (Values::All, Elements::Of(polynomial)) => polynomial.field().order().try_into().unwrap_or(usize::MAX),
            (Values::Listed(Integers(ranges), others), _) => {
                ranges.iter().map(|range| range.size_hint().0).fold(others.len(), usize::saturating_add)
            }
        }
    }

    pub fn iter(&self, field: &Elements) -> Stream<String> {
        match self {
            Values::All => field.iter(),
            Values::Listed(integers, others) => Box::new(integers.iter().map(|n| n.to_string()).chain(others.clone())),
        }
    }
}

/// A field whose elements can be listed as text.
#[derive(Clone, Debug)]
pub(crate) enum Elements {
    Prime(i64),
    /// The field of this polynomial, which knows the name of the generator.
    Of(Arc<Polynomial>),
}

impl Elements {
    fn iter(&self) -> Stream<String> {
        let polynomial = match self {
            Elements::Prime(p) => return Box::new((0..*p).map(|n| n.to_string())),
            Elements::Of(polynomial) => polynomial.clone(),
        };
        let (p, a) = (polynomial.field().characteristic(), polynomial.field().degree());
        let successor = move |digits: &Vec<u64>| {
            let (mut digits, carry) = (digits.clone(), digits.iter().position(|&digit| digit + 1 < p)?);
            digits[..carry].fill(0);
            digits[carry] += 1;
            Some(digits)
        };
        Box::new(std::iter::successors(Some(vec![0; a]), successor).map(move |digits| {
            let field = polynomial.field();
            field.format(&field.element(&digits), polynomial.generator())
        }))
    }
}
