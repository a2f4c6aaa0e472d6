//! The checks on an answer. A new one is a function here, a line of [`answer`], and a name in [`Check`] if it is one that
//! a wrong answer could fail.

pub(crate) mod count;
pub(crate) mod ledger;
pub(crate) mod verify;

use dwork::driver::polygon_can_fail;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::answer::assemble::Found;
use crate::{Answer, Error, Estimate, Factor, Options, Problem, Result};
use count::{Budget, against_a_count};
use ledger::{Entries, Ledger};
use verify::Role;

/// At least this many counts are checked, however few were asked for.
pub(crate) const LEAST_COUNTS: usize = 6;
/// A count is made if it is estimated to take less than this share of the work, or than this time. Estimates can be off
/// by a factor of two, so the share is half of the fifth that a count may add.
const COUNT_SHARE: f64 = 0.1;
const COUNT_SECONDS: f64 = 1e-3;
/// The time for counts where a verification had to repeat a route, unless the work itself took longer.
const COUNTS_FOR_VERIFICATION_SECONDS: f64 = 1.0;

/// A check that an answer has passed. It is listed only if nothing that it compares went into the answer, and if it could
/// have failed on some factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Check {
    /// N_1, N_1 modulo p or S_1 agrees with points that were counted in another way.
    Count,
    /// The inverse roots of the factors have the absolute values of their weights.
    Roots,
    /// The p-adic digits past those that fix the factors agree with them.
    SpareDigits,
    /// The Newton polygons lie on or above the Hodge polygons.
    NewtonAboveHodge,
    /// The order of the Jacobian of a curve, or of its twist, kills points that did not help to find it.
    GroupOrder,
    /// A trace lies within the Weil bound, as at most half of all residues do.
    WeilBound,
    /// A second computation gave the same answer; see [`Options::verify`].
    Verified,
}

impl Check {
    /// Its name in JSON and in text.
    pub fn name(self) -> &'static str {
        match self {
            Check::Count => "count",
            Check::Roots => "roots",
            Check::SpareDigits => "spare-digits",
            Check::NewtonAboveHodge => "newton-above-hodge",
            Check::Verified => "verified",
            Check::GroupOrder => "group-order",
            Check::WeilBound => "weil-bound",
        }
    }
}

/// Checks an answer and what was `found` for it, at about this cost, and lists the checks in it. Unless it
/// `is_counted`, points are counted only for a verification.
pub(crate) fn answer(
    mut answer: Answer,
    found: &Found,
    options: &Options,
    cost: Estimate,
    is_counted: bool,
) -> Result<Answer> {
    let Entries { mut checks, tools, detours } = options.ledger.take();
    answer.route.extend(detours.iter().map(|route| format!("; then {route}")));
    if options.role == Role::First {
        let mut count = |budget| {
            let was_counted = against_a_count(&answer.problem, options, found, &tools, budget)?;
            checks.extend(was_counted.then_some(Check::Count));
            Result::Ok(())
        };
        if is_counted || options.verify {
            count(Budget { counts: 1, seconds: COUNT_SECONDS.max(COUNT_SHARE * cost.seconds) })?;
        }
        if options.verify {
            let (way, has_repeated) = verify::verify(&answer, options, &tools, cost)?;
            if has_repeated {
                count(Budget { counts: LEAST_COUNTS, seconds: COUNTS_FOR_VERIFICATION_SECONDS.max(cost.seconds) })?;
            }
            checks.insert(Check::Verified);
            answer.verified_by = Some(way);
        }
    }
    answer.checks = checks.into_iter().collect();
    Ok(answer)
}

/// Guards on what was found, exactly or modulo the modulus. Only a gross fault fails them, so they are not listed.
pub(crate) fn guards(problem: &Problem, found: &Found, modulus: Option<&BigInt>) -> Result<()> {
    genus(found)?;
    counts(problem, &found.counts, modulus)
}

/// A polynomial that was found from counts has its roots on the circle, and its Newton polygon above the Hodge polygon.
pub(crate) fn lifted(shape: weil::Shape, polynomial: &[BigInt], hodge_slopes: &[usize]) -> Result<()> {
    shape.check_roots(polynomial)?;
    let is_above = weil::lies_above(&weil::newton_slopes(polynomial, shape.p, shape.extension_degree), hodge_slopes);
    is_above.then_some(()).ok_or_else(|| Error::SelfCheck("a factor lies below its Hodge polygon".into()))
}

/// Notes these checks for a polynomial that is lifted from its first power sums. At an even weight its roots may have
/// chosen the sign, and in degree 2 the Weil bound, which the lift uses, is all that they say.
pub(crate) fn note_lifted(ledger: &Ledger, shape: weil::Shape, hodge_slopes: &[usize]) {
    ledger.pass(Check::Roots, shape.weight % 2 == 1 && shape.degree > 2);
    ledger.pass(Check::NewtonAboveHodge, polygon_can_fail(hodge_slopes));
}

/// The L-polynomial of a smooth curve of genus g has degree 2g.
fn genus(found: &Found) -> Result<()> {
    let Some((factors, genus)) = found.factors.as_ref().zip(found.genus) else { return Ok(()) };
    let degree = |factor: &Factor| if factor.weight == 1 { factor.exponent * factor.degree() as i64 } else { 0 };
    if factors.iter().map(degree).sum::<i64>() != 2 * genus as i64 {
        return Err(Error::SelfCheck("the degree of the L-polynomial is not twice the genus".into()));
    }
    Ok(())
}

/// N_1, N_2, … must be the counts of a subset of the space. They are exact, or else the least residues.
///
/// A residue is the count itself as long as the space has fewer points than the modulus. Later ones say nothing.
fn counts(problem: &Problem, counts: &[BigInt], modulus: Option<&BigInt>) -> Result<()> {
    if problem.is_smooth_model() && modulus.is_some() {
        return Ok(());
    }
    let q = BigInt::from(problem.field().order());
    let orders = std::iter::successors(Some(q.clone()), |order| Some(order * &q));
    let spaces = orders.map(|order| problem.space_points(&order));
    let known = counts.iter().zip(spaces).take_while(|(_, space)| modulus.is_none_or(|modulus| space < modulus));
    let (zeros, others): (Vec<_>, Vec<_>) = known.map(|(count, space)| (count.clone(), space - count)).unzip();
    closed_points(zeros, "the hypersurface")?;
    // A smooth model does not lie in the space.
    if problem.is_smooth_model() { Ok(()) } else { closed_points(others, "its complement") }
}

/// N_r is the sum of d·a_d over d | r, where a_d is the number of closed points of degree d.
fn closed_points(mut counts: Vec<BigInt>, set: &str) -> Result<()> {
    for d in 1..=counts.len() {
        let of_degree = counts[d - 1].clone();
        if of_degree.is_negative() || !of_degree.mod_floor(&d.into()).is_zero() {
            return Err(Error::SelfCheck(format!("{set} would have {of_degree}/{d} closed points of degree {d}")));
        }
        counts.iter_mut().skip(2 * d - 1).step_by(d).for_each(|count| *count -= &of_degree);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Space;

    #[test]
    fn only_the_counts_of_a_subset_pass() {
        let plane = Problem::parse(Space::Affine, "x + y", "3").unwrap();
        let passes = |list: &[i64], modulus: Option<i64>| {
            counts(&plane, &list.iter().map(|&n| n.into()).collect::<Vec<_>>(), modulus.map(BigInt::from).as_ref())
                .is_ok()
        };
        assert!(passes(&[3, 9, 27, 81], None));
        assert!(!passes(&[-1], None), "negative");
        assert!(!passes(&[10], None), "more than the plane has");
        assert!(!passes(&[3, 1], None), "points lost in an extension");
        assert!(!passes(&[3, 8], None), "half a closed point");
        assert!(passes(&[3, 8], Some(27)));
        assert!(!passes(&[10, 9], Some(27)));
    }
}
