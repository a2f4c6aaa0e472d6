//! Counts for any equations, by listing points: on each stratum of one equation, or by the ways of [`System`].

use listing::{System, Tables, Zeros};
use num_bigint::BigInt;

use super::{Outcome, Planned, Question, Refusal, Strategy, applies_if, progress};
use crate::check::ledger::Tool;
use crate::problem::polynomial::pairs;
use crate::{Estimate, Method, Options, Problem, Space};

/// Counts that take less than this are not worth a second plan.
const SLIGHT_SECONDS: f64 = 2e-3;
/// The most that is spent on algebra which makes the counts cheaper. It is also at most a quarter of the time limit.
const PLANNING_SECONDS: f64 = 1.0;

/// Gives N_r for r.
type CountOver = dyn Fn(usize, listing::Progress) -> Outcome<BigInt> + Send;

/// A way to the counts.
struct Counter {
    /// For each degree r of an extension, from 1.
    costs: Vec<Estimate>,
    count: Box<CountOver>,
}

impl Counter {
    fn estimate(&self) -> Estimate {
        self.costs.iter().copied().sum()
    }
}

pub(crate) fn plan(Question { problem, options, .. }: &Question) -> Planned<Vec<BigInt>> {
    applies_if(options.takes_bare_counts() && options.may_enumerate())?;
    let counter = match by_strata(problem, options) {
        Ok(strata) if strata.estimate().seconds < SLIGHT_SECONDS => strata,
        Ok(strata) => match as_a_system(problem, options) {
            Ok(system) if system.estimate().seconds < strata.estimate().seconds => system,
            Ok(_) | Err(Refusal::PastLimit(_)) => strata,
            Err(refusal) => return Err(refusal),
        },
        Err(Refusal::DoesNotApply) => as_a_system(problem, options)?,
        Err(refusal @ Refusal::PastLimit(_)) => as_a_system(problem, options).or(Err(refusal))?,
        Err(refusal) => return Err(refusal),
    };
    let (estimate, Counter { costs, count }, counts) = (counter.estimate(), counter, options.count());
    let progress = progress::over(options, estimate.seconds);
    let run = move || (1..=counts).map(|r| count(r, &progress)).collect();
    let line = |(r, cost): (usize, &Estimate)| format!("over the extension of degree {r}: {cost}");
    Ok(Strategy::new(Method::Enumerate, "listing the points", estimate, run)
        .using(Tool::Listing, options)
        .with_lines(move || (1..).zip(&costs).map(line).collect()))
}

/// One equation with few terms has far fewer variables on each torus than there are coordinates.
fn by_strata(problem: &Problem, options: &Options) -> Outcome<Counter> {
    applies_if(!problem.is_system())?;
    let ((inside, strata), mut tori) = (problem.strata()?, Vec::new());
    for (class, terms) in strata {
        let zeros = Zeros::new(&pairs(&terms))?;
        tori.push((class.over_torus(zeros.dimension())?, zeros));
    }
    let field = problem.field().clone();
    let cost = |r| Zeros::estimate(&field, r, tori.iter().map(|(_, zeros)| zeros)).map(Estimate::of_listing);
    let costs = (1..=if tori.is_empty() { 0 } else { options.count() }).map(cost).collect::<Result<_, _>>()?;
    let count = move |r: usize, progress: listing::Progress| {
        let order = BigInt::from(field.order()).pow(r as u32);
        let mut count = inside.at(&order);
        if !tori.is_empty() {
            let tables = Tables::new(&field, r)?;
            for (multiple, zeros) in &tori {
                count += multiple.at(&order) * zeros.count(&tables, progress)?;
            }
        }
        Ok(count)
    };
    Ok(Counter { costs, count: Box::new(count) })
}

fn as_a_system(problem: &Problem, options: &Options) -> Outcome<Counter> {
    let space = match (problem.grading(), problem.space()) {
        (Some(grading), _) => listing::Space::Projective(grading.rows().to_vec()),
        (None, Space::Toric) => listing::Space::Torus(problem.variables().len()),
        (None, _) => listing::Space::Affine(problem.variables().len()),
    };
    let equations = Vec::from_iter(problem.equations().iter().map(|f| pairs(f.terms())));
    let seconds = options.max_seconds.map_or(PLANNING_SECONDS, |limit| PLANNING_SECONDS.min(limit / 4.0));
    let system = System::new(problem.field(), &space, &equations, options.count().max(1), seconds)?;
    let costs =
        (1..=options.count()).map(|r| system.estimate(r).map(Estimate::of_listing)).collect::<Result<_, _>>()?;
    Ok(Counter { costs, count: Box::new(move |r, progress| Ok(system.count(r, progress)?)) })
}
