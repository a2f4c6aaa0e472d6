//! Verification: the problem is solved a second time, in a way that shares as little as can be afforded with the first.

use std::collections::BTreeSet;
use std::sync::Arc;

use num_bigint::BigInt;
use padic::prime_power;
use sums::Element;

use super::ledger::Tool;
use crate::answer::ring::{Coefficient, reduce, trim};
use crate::{Answer, Cyclotomic, Error, ErrorKind, Estimate, Method, Monomial, Options, Result, Route, Sum};

/// What a computation is for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Role {
    #[default]
    First,
    /// It verifies one by the other method.
    OtherMethod,
    /// It verifies a p-adic one, which was asked for with this route and used these tools. It takes other tools, and
    /// another route for each piece. If it `may_repeat`, it takes the same ones where no other is affordable.
    SecondOpinion { first: Route, used: BTreeSet<Tool>, may_repeat: bool },
}

impl Role {
    pub fn allows(&self, tool: Tool) -> bool {
        !matches!(self, Role::SecondOpinion { used, may_repeat: false, .. } if used.contains(&tool))
    }

    /// A second opinion works in one more digit, so that it does not share an error of precision with the first.
    pub fn further_digits(&self) -> u64 {
        matches!(self, Role::SecondOpinion { .. }).into()
    }
}

/// A way that shares less with the first is taken at once if it costs no more than this.
pub(crate) fn slight(first_seconds: f64) -> f64 {
    (3.0 * first_seconds).max(0.2)
}

/// Past this, another way is given up for one that shares more with the first.
pub(crate) fn affordable(first_seconds: f64) -> f64 {
    (30.0 * first_seconds).max(10.0)
}

/// Fails unless a second computation gives the same answer. It tells how that went, and whether it had to repeat a route.
pub(super) fn verify(
    answer: &Answer,
    options: &Options,
    used: &BTreeSet<Tool>,
    cost: Estimate,
) -> Result<(String, bool)> {
    let opinion = |may_repeat: bool| {
        let role = Role::SecondOpinion { first: options.dwork_route(), used: used.clone(), may_repeat };
        Some((Method::Cohomology, role, (!may_repeat).then(|| affordable(cost.seconds))))
    };
    // Listing finds no matrices, so it cannot verify them.
    let may_list = !options.matrices && !used.contains(&Tool::Listing);
    let listing = |seconds| may_list.then_some((Method::Enumerate, Role::OtherMethod, Some(seconds)));
    let attempts = match Vec::from_iter(used.iter().copied())[..] {
        // Every method takes a closed form, or an edge, in the same way.
        [] => vec![opinion(true)],
        [Tool::Listing] => vec![Some((Method::Cohomology, Role::OtherMethod, None))],
        _ => vec![listing(slight(cost.seconds)), opinion(false), listing(affordable(cost.seconds)), opinion(true)],
    };
    // With its coordinates in the other order, a problem has other bases, other projections and other lattice walks.
    let problem = if Shown::all(answer).is_empty() { answer.problem.reversed()? } else { answer.problem.clone() };

    let mut refusal = None;
    for (method, role, seconds) in attempts.into_iter().flatten() {
        let max_seconds = seconds.into_iter().chain(options.max_seconds).reduce(f64::min);
        let (route, ledger) = (Route::Auto, Arc::default());
        let options = Options { method, route, role, max_seconds, ledger, verify: false, ..options.clone() };
        match crate::solve(&problem, &options) {
            Ok(second) if agree(answer, &second) => {
                return Ok(match options.role {
                    Role::SecondOpinion { may_repeat: true, .. } => {
                        (format!("{}, in part or in whole again on other data", second.route), true)
                    }
                    Role::SecondOpinion { .. } => (format!("{}, on other routes", second.route), false),
                    _ => (second.route, false),
                });
            }
            Ok(second) => return Err(Error::SelfCheck(format!("a second computation disagrees: {}", second.route))),
            Err(error) if matches!(error.kind(), ErrorKind::Hypothesis | ErrorKind::Limit) => refusal = Some(error),
            Err(error) => return Err(error),
        }
    }
    const ADVICE: &str = "leave out `options.verify` for the answer with its other checks";
    Err(match refusal {
        Some(Error::TooLarge { what, .. }) => {
            Error::too_large(format!("the answer was found, but cannot be verified: {what}"), ADVICE)
        }
        _ => Error::Unsupported(format!("the answer was found, but no second way takes this input\n{ADVICE}")),
    })
}

fn agree(x: &Answer, y: &Answer) -> bool {
    let p = x.problem.field().characteristic();
    let modulus = x.precision.map(|digits| prime_power(p, digits));
    let functions = x.function.iter().zip(&y.function).all(|(f, g)| {
        same_fraction([&f.numerator, &f.denominator], [&g.numerator, &g.denominator], weil::product, modulus.as_ref())
    });
    // The second computation may have found matrices that were not asked for.
    let (own, theirs) = (Shown::all(x), Shown::all(y));
    let matrices = own.is_empty() || own.len() == theirs.len() && own.iter().zip(&theirs).all(|(m, n)| m.agrees(n, p));
    let sums = x.sum.iter().zip(&y.sum).all(|(x, y)| sums_agree(x, y, modulus.as_ref()));
    x.counts == y.counts && x.traces == y.traces && x.genus == y.genus && functions && matrices && sums
}

/// A Frobenius matrix of a hypersurface or of a sum, with the coordinates of each entry in one list.
struct Shown<'a> {
    bases: [&'a [Monomial]; 2],
    entries: Vec<Vec<BigInt>>,
    precision: u64,
    denominator: u64,
}

impl<'a> Shown<'a> {
    fn all(answer: &'a Answer) -> Vec<Self> {
        let of_hypersurface = answer.matrices.iter().flat_map(|face| &face.blocks).map(|m| {
            let (precision, denominator) = (m.precision, m.denominator);
            Shown { bases: [&m.source, &m.target], entries: m.entries.concat(), precision, denominator }
        });
        let of_sum = answer.sum.iter().flat_map(|sum| &sum.matrices).map(|(_, m)| {
            let entries = m.entries.iter().flatten().map(|by_power_of_pi| by_power_of_pi.concat()).collect();
            Shown { bases: [&m.source, &m.target], entries, precision: m.precision, denominator: m.denominator }
        });
        of_hypersurface.chain(of_sum).collect()
    }

    /// To the lesser of the two precisions.
    fn agrees(&self, other: &Self, p: u64) -> bool {
        let modulus = prime_power(p, self.precision.min(other.precision) + self.denominator + other.denominator);
        let scaled = |matrix: &Self, digits| {
            let scale = prime_power(p, digits);
            let entry = |x: &Vec<BigInt>| trim(reduce(x.iter().map(|c| c * &scale).collect(), Some(&modulus)));
            Vec::from_iter(matrix.entries.iter().map(entry))
        };
        self.bases == other.bases && scaled(self, other.denominator) == scaled(other, self.denominator)
    }
}

/// Their rings have the order of the characters, or p times that.
fn sums_agree(x: &Sum, y: &Sum, modulus: Option<&BigInt>) -> bool {
    let ring: &Cyclotomic = if x.ring.order() > y.ring.order() { &x.ring } else { &y.ring };
    let moved = |sum: &Sum, list: &[Element]| {
        reduce(list.iter().map(|c| ring.substitute(c, ring.order() / sum.ring.order(), 0)).collect(), modulus)
    };
    moved(x, &x.values) == moved(y, &y.values)
        && x.function.iter().zip(&y.function).all(|(f, g)| {
            let [a, b, c, d] = [(x, &f.numerator), (x, &f.denominator), (y, &g.numerator), (y, &g.denominator)]
                .map(|(sum, side)| moved(sum, side));
            same_fraction([&a, &b], [&c, &d], |f, g| ring.product(f, g), modulus)
        })
}

/// Under a precision a fraction need not be in lowest terms.
fn same_fraction<C: Coefficient>(
    x: [&[C]; 2],
    y: [&[C]; 2],
    product: impl Fn(&[C], &[C]) -> Vec<C>,
    modulus: Option<&BigInt>,
) -> bool {
    let cross = |f, g| trim(reduce(product(f, g), modulus));
    x == y || modulus.is_some() && cross(x[0], y[1]) == cross(y[0], x[1])
}
