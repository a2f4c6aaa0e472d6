//! A set with an equation that factors, by inclusion and exclusion.

use itertools::Itertools;
use variety::system::{Conjugates, System};

use super::any;
use crate::strategy::{Planned, Refusal};
use crate::{Factor, Options};

/// For equations without repeated factors. `None` unless one is seen to factor, over the field or a small extension.
pub(in crate::strategy) fn plan(set: &System, options: &Options) -> Option<Planned<Vec<Factor>>> {
    let planned = match set.as_union() {
        Ok(Some([first, second, both])) => {
            any(&both, options).and_then(|both| Ok(any(&first, options)?.plus(any(&second, options)?).minus(both)))
        }
        Ok(None) => match set.as_conjugates() {
            Ok(conjugates) => of_conjugates(&conjugates?, options),
            Err(error) => failure(error)?,
        },
        Err(error) => failure(error)?,
    };
    // The intersections may be out of reach where the whole is not.
    Some(planned.map(|plan| plan.after("the components and their intersections")))
        .filter(|planned| !matches!(planned, Err(Refusal::DoesNotApply)))
}

/// An equation that is too large to factor is left as it is.
fn failure(error: variety::Error) -> Option<Planned<Vec<Factor>>> {
    (!matches!(error, variety::Error::TooLarge(_))).then(|| Err(error.into()))
}

/// Frobenius permutes the intersections of some but not all of the k conjugates freely, since k is prime. So outside the
/// intersection of all, each orbit of these is one set over F_(q^k).
fn of_conjugates(Conjugates { parts, common }: &Conjugates, options: &Options) -> Planned<Vec<Factor>> {
    // A base change needs exact factors.
    let (k, options) = (parts.len(), &Options { precision: None, ..options.clone() });
    let rotated = |subset: &[usize], s: usize| subset.iter().map(|i| (i + s) % k).sorted().collect_vec();
    let orbits =
        (1..k).flat_map(|size| (0..k).combinations(size)).filter(|subset| (1..k).all(|s| *subset < rotated(subset, s)));
    let mut total = any(common, options)?;
    for subset in orbits {
        let equations = subset.iter().flat_map(|&i| parts[i].equations.clone()).collect();
        let meet = any(&parts[0].with_equations(equations), options)?.induced(k);
        total = if subset.len() % 2 == 1 { total.plus(meet) } else { total.minus(meet) };
    }
    // Each of those holds the intersection of all, and their signs add up to 0 unless k = 2.
    Ok(if k == 2 { total.minus(any(common, options)?.base_change(k).induced(k)) } else { total })
}
