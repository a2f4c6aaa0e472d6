//! The common zeros X of r quadrics in n coordinates, for odd p, by Gauss sums.
//!
//! The sum of ψ(t Q(x)) over x and t ≠ 0 is 0 for a form Q of odd rank. For an even rank ρ it is ±(q − 1) q^(n − ρ/2),
//! with the plus sign if Q is split. Sum that over the combinations Q_y = Σ y_j Q_j:
//!
//! ```text
//! #X = #P^(n−r−1) + Σ ±q^(n − r − ρ/2),    over the points y of P^(r−1) at which Q_y has an even rank ρ.
//! ```
//!
//! At full rank the sign is the quadratic character of (−1)^(n/2) det Q_y, so that part counts the points of a double cover.

use variety::system::{Discriminant, SingularQuadric, System};

use crate::pieces::Tate;
use crate::strategy::degenerate::model::geometry;
use crate::strategy::degenerate::reduction::line_to_the;
use crate::strategy::degenerate::{any, class};
use crate::strategy::{Planned, Refusal, Strategy, applies_if};
use crate::{Factor, Options};

pub(super) fn plan(set: &System, options: &Options) -> Planned<Vec<Factor>> {
    let (field, n, r) = (&set.field, set.variables, set.equations.len());
    // Then no power of q is negative.
    applies_if(n + 1 >= 2 * r)?;
    let discriminant = geometry(options, |effort| set.discriminant(effort))?;
    let Discriminant { branch_locus, singular } = discriminant.ok_or(Refusal::DoesNotApply)?;

    let mut total = class(&Tate::new(vec![1; n - r]), field, options)?;
    for SingularQuadric { degree, rank, is_split } in singular {
        let point = Strategy::known(vec![Factor::sign(degree, is_split, 1)], options);
        total = total.plus(point.times(line_to_the(n - r - rank / 2), field));
    }
    if let Some(branch_locus) = branch_locus {
        let signs = any(&branch_locus.double_cover()?, options)?.plus(class(&Tate::new(vec![-1; r]), field, options)?);
        total = total.plus(signs.times(line_to_the(n / 2 - r), field));
    }
    Ok(total.after("the discriminant of the quadrics"))
}
