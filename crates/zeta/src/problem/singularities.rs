//! The singular points of a hypersurface in words, for a refusal.

use itertools::Itertools;
use variety::form::{Locus, SingularPoint};
use variety::{Effort, Grading};

use crate::strategy::degenerate::set_of;
use crate::{Problem, Space};

/// The nominal time for the search, and the points that are named.
const SECONDS: f64 = 1.0;
const MOST_POINTS: usize = 3;
/// A form of a higher degree is not expanded around its points.
const LARGEST_DEGREE: i64 = 40;

impl Problem {
    /// What kind of singular points a hypersurface of dimension 2 or more has, and where; the worst come first. An affine
    /// or toric one is closed up in projective space. `None` if there are none, or they are not found in about a second.
    pub fn singularities(&self) -> Option<String> {
        let set = set_of(self);
        if self.is_system() || self.characters().is_some() || set.space_dimension() < 3 {
            return None;
        }
        let f = &set.equations[0];
        let (subject, form) = match (self.space(), set.branch_locus()) {
            (Space::Toric, _) => ("the projective closure, whose last coordinate is new,", f.cleared().homogenized()),
            (Space::Affine, _) => ("the projective closure, whose last coordinate is new,", f.homogenized()),
            _ if set.grading().is_some_and(Grading::is_standard) => ("the hypersurface", f.clone()),
            (_, Some(mut branch)) if branch.grading().is_some_and(Grading::is_standard) => {
                ("the branch locus", branch.equations.swap_remove(0))
            }
            _ => return None,
        };
        let form = Some(form).filter(|form| (2..=LARGEST_DEGREE).contains(&form.degree()))?;
        let Locus { dimension, points } = Locus::of(&form, &Effort::within(SECONDS, &|| true)).ok()?;
        let worst = points.iter().sorted_by_key(|point| (-point.multiplicity, -(point.corank as i64), point.degree()));
        let named = worst.take(MOST_POINTS).map(|point| format!("\n  {}", self.describe(point))).join("");
        let count: usize = points.iter().map(SingularPoint::degree).sum();
        Some(match dimension? {
            0 if count == 1 => format!("{subject} has one singular point:{named}"),
            0 if points.len() <= MOST_POINTS => format!("{subject} has {count} singular points:{named}"),
            0 => format!("{subject} has {count} singular points, among them{named}"),
            1 => format!("{subject} is singular along a curve, and has{named}"),
            dimension => format!("{subject} is singular along a set of dimension {dimension}, and has{named}"),
        })
    }

    fn describe(&self, point: &SingularPoint) -> String {
        let kind = match (point.multiplicity, point.corank) {
            (2, _) if self.field().characteristic() == 2 => "a double point".into(),
            (2, 0) => "a node".into(),
            (2, corank) => format!("a double point whose Hessian has corank {corank}"),
            (multiplicity, _) => format!("a point of multiplicity {multiplicity}"),
        };
        let (field, coordinates) = (point.extension.field(), point.coordinates.iter());
        match point.degree() {
            1 => format!("{kind} at ({})", coordinates.map(|x| self.polynomial().format_element(x)).join(" : ")),
            degree => format!(
                "{kind} at each of the {degree} conjugates of ({}), where {} = 0",
                coordinates.map(|x| field.format(x, "θ")).join(" : "),
                field.format_modulus("θ")
            ),
        }
    }
}
