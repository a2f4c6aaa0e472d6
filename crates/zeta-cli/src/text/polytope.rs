//! A Newton polytope, for people.

use itertools::Itertools;
use zeta::NewtonPolytope;

use super::{line, series, table};

pub fn polytope(polytope: &NewtonPolytope) -> String {
    let (variables, n) = (&polytope.variables, polytope.variables.len());
    // The form (c, a) is a·μ + c, with each exponent named as its variable.
    let relation = |form: &Vec<i64>, sign: &str| {
        let unit = |i: usize| (0..n).map(|j| i64::from(i == j)).collect();
        let terms = form[1..].iter().enumerate().filter(|(_, a)| **a != 0).map(|(i, &a)| (unit(i), a));
        format!("{} {sign} {}", laurent::Polynomial::new(variables.clone(), terms.collect()), -i128::from(form[0]))
    };
    let mut rows = vec![line("coordinates", variables.join(", ")), line("dimension", polytope.dimension)];
    let mut list = |label: &str, items: Vec<String>| {
        rows.extend(items.iter().enumerate().map(|(i, item)| line(if i == 0 { label } else { "" }, item)));
    };
    list("vertices", polytope.vertices.iter().map(|vertex| format!("({})", vertex.iter().join(", "))).collect());
    list("equations", polytope.equations.iter().map(|form| relation(form, "=")).collect());
    list("facets", polytope.facets.iter().map(|form| relation(form, ">=")).collect());
    rows.extend([
        line("faces by dimension", polytope.faces.iter().join(", ")),
        line("normalized volume", polytope.volume),
        line("index of the exponents", polytope.index),
        line("lattice points", format!("{}, of which {} interior", polytope.lattice_points, polytope.interior_points)),
        line("h*", series("t", &polytope.h_star)),
        line("Hodge numbers", polytope.hodge_numbers.iter().join(", ")),
    ]);
    table(&rows)
}
