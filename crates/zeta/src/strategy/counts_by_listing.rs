//! Counts for any polynomial, by listing the points of each stratum.

use listing::{Tables, Zeros};
use num_bigint::BigInt;

use super::{Planned, Question, Strategy, applies_if, progress};
use crate::check::ledger::Tool;
use crate::problem::polynomial::pairs;
use crate::{Estimate, Method};

pub(crate) fn plan(Question { problem, options, .. }: &Question) -> Planned<Vec<BigInt>> {
    applies_if(options.counts_only && options.may_enumerate() && !problem.is_system())?;
    let ((inside, strata), mut tori) = (problem.strata()?, Vec::new());
    for (class, terms) in strata {
        let zeros = Zeros::new(&pairs(&terms))?;
        tori.push((class.over_torus(zeros.dimension())?, zeros));
    }
    let (field, count) = (problem.field().clone(), options.count());
    let cost = |r| Zeros::estimate(&field, r, tori.iter().map(|(_, zeros)| zeros)).map(Estimate::of_listing);
    let costs = (1..=if tori.is_empty() { 0 } else { count }).map(cost).collect::<Result<Vec<_>, _>>()?;
    let estimate: Estimate = costs.iter().copied().sum();

    let progress = progress::over(options, estimate.seconds);
    let count_over = move |r: usize| {
        let order = BigInt::from(field.order()).pow(r as u32);
        let mut count = inside.at(&order);
        if !tori.is_empty() {
            let tables = Tables::new(&field, r)?;
            for (multiple, zeros) in &tori {
                count += multiple.at(&order) * zeros.count(&tables, &progress)?;
            }
        }
        Ok(count)
    };
    let line = |(r, cost): (usize, &Estimate)| format!("over the extension of degree {r}: {cost}");
    Ok(Strategy::new(Method::Enumerate, "listing the points", estimate, move || (1..=count).map(count_over).collect())
        .using(Tool::Listing, options)
        .with_lines(move || (1..).zip(&costs).map(line).collect()))
}
