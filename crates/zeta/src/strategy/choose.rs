//! The choice among strategies, for a whole problem and for every part of one.

use std::iter::{once, once_with};

use itertools::Itertools;

use super::{Outcome, Planned, Refusal, Strategy};
use crate::{Estimate, Options};

/// To plan another strategy would cost about as much as to run one that is this cheap.
pub(super) const CHEAP_SECONDS: f64 = 5e-3;
/// A way that is slow to plan is looked at only if the best so far takes longer than this.
pub(super) const WORTH_PLANNING: f64 = 0.5;

/// What orders strategies: one that fits in memory is cheaper than one that does not, and otherwise the faster is.
fn cost(estimate: Estimate, options: &Options) -> (bool, f64) {
    (options.exceeds_memory(estimate), estimate.seconds)
}

/// The first of the cheapest, and its place among them. If none was planned, the refusal is that of the first which
/// applies. A failure ends the choice.
pub(super) fn cheapest<T>(
    options: &Options,
    plans: impl IntoIterator<Item = Planned<T>>,
) -> Outcome<(usize, Strategy<T>)> {
    let mut best: Outcome<(usize, Strategy<T>)> = Err(Refusal::DoesNotApply);
    for (place, planned) in plans.into_iter().enumerate() {
        best = match (best, planned) {
            (_, Err(failure @ Refusal::Failed(_))) => return Err(failure),
            (Ok((_, old)), Ok(new)) if cost(new.estimate, options) < cost(old.estimate, options) => Ok((place, new)),
            (Err(_), Ok(new)) => Ok((place, new)),
            (Err(Refusal::DoesNotApply), Err(refusal)) => Err(refusal),
            (best, _) => best,
        };
    }
    best
}

/// These plans up to the first that is cheap, so that later ones are never made.
pub(super) fn until_cheap<T>(
    options: &Options,
    plans: impl Iterator<Item = Planned<T>>,
) -> impl Iterator<Item = Planned<T>> {
    let is_cheap = |strategy: &Strategy<T>| cost(strategy.estimate, options) < (false, CHEAP_SECONDS);
    plans.take_while_inclusive(move |planned| !planned.as_ref().is_ok_and(is_cheap))
}

/// The cheaper of two. The second is not planned if the first is cheap.
pub(super) fn cheaper<T>(options: &Options, first: Planned<T>, second: impl FnOnce() -> Planned<T>) -> Planned<T> {
    Ok(cheapest(options, until_cheap(options, once(first).chain(once_with(second))))?.1)
}

/// The cheaper of two ways. The second is told the seconds of the first, and is not planned if those are so few.
pub(super) fn or_else<T>(
    first: Planned<T>,
    few: f64,
    options: &Options,
    second: impl FnOnce(f64) -> Planned<T>,
) -> Planned<T> {
    let fitting = first.as_ref().ok().filter(|plan| !options.exceeds_memory(plan.estimate));
    let seconds = fitting.map_or(f64::INFINITY, |plan| plan.estimate.seconds);
    if seconds < few { first } else { cheaper(options, first, || second(seconds)) }
}

/// The first that applies, whatever it costs. Later ones are never made.
pub(super) fn first_that_applies<T>(mut plans: impl Iterator<Item = Outcome<T>>) -> Outcome<T> {
    plans.find(|planned| !matches!(planned, Err(Refusal::DoesNotApply))).unwrap_or(Err(Refusal::DoesNotApply))
}

/// The first, or the second if that does not apply.
pub(super) fn otherwise<T>(first: Outcome<T>, second: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    first_that_applies(once(first).chain(once_with(second)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Error, Method};

    fn plan(seconds: f64, bytes: f64) -> Planned<()> {
        Ok(Strategy::new(Method::Cohomology, "", Estimate { seconds, bytes }, || Ok(())))
    }

    fn choose(plans: impl IntoIterator<Item = Planned<()>>) -> Result<usize, String> {
        let options = Options { max_bytes: Some(10.0), ..Options::default() };
        let chosen = cheapest(&options, until_cheap(&options, plans.into_iter()));
        chosen.map(|(place, _)| place).map_err(|refusal| refusal.into_error().to_string())
    }

    #[test]
    fn memory_comes_before_time_and_a_cheap_plan_ends_the_search() {
        assert_eq!(choose([plan(1.0, 20.0), plan(3.0, 5.0), plan(2.0, 5.0), plan(2.0, 1.0)]), Ok(2));
        assert_eq!(choose([plan(1e-4, 20.0), plan(1e-3, 5.0), plan(1e-5, 5.0)]), Ok(1));
    }

    #[test]
    fn a_refusal_yields_to_a_plan_and_a_failure_does_not() {
        let unsupported = |why: &str| Err(Error::Unsupported(why.into()).into());
        assert_eq!(choose([unsupported("a"), plan(1.0, 1.0), unsupported("b")]), Ok(1));
        assert_eq!(choose([Err(Refusal::DoesNotApply), unsupported("a"), unsupported("b")]), Err("a".into()));
        assert_eq!(choose([plan(1.0, 1.0), Err(Error::Cancelled.into())]), Err("cancelled".into()));
    }
}
