//! The strategies for systems and weighted forms, each against points that are tried one by one.

use itertools::Itertools;
use num_bigint::BigInt;
use zeta::{Answer, ErrorKind, Field, Method, Options, Polynomial, Problem, Request};

use crate::differential::generate::command;
use crate::differential::points::Points;

fn parse(kind: &str, f: &str, q: &str, weights: &str) -> Problem {
    let mut request = Request::new(kind, f, q);
    request.weights = (!weights.is_empty()).then(|| weights.into());
    request.problem().unwrap()
}

/// Forms of these degrees with random coefficients.
fn dense(p: u64, rows: &[&[i64]], degrees: &[&[i64]], seed: u64) -> Problem {
    let (field, n) = (Field::new(p, 1).unwrap(), rows[0].len());
    let mut coefficients = field.random_elements(seed);
    let mut form = |degree: &[i64]| {
        let largest = |i: usize| rows.iter().zip(degree).filter_map(|(row, d)| d.checked_div(row[i])).sum::<i64>();
        let of = |e: &[i64]| rows.iter().map(|row| row.iter().zip(e).map(|(w, e)| w * e).sum::<i64>()).collect_vec();
        let monomials = (0..n).map(|i| 0..=largest(i)).multi_cartesian_product().filter(|e| of(e) == degree);
        Polynomial::new(&field, (0..n).map(|i| format!("x{i}")), monomials.zip(&mut coefficients)).unwrap()
    };
    let equations = degrees.iter().map(|degree| form(degree)).collect();
    Problem::weighted(rows.iter().map(|row| row.to_vec()).collect(), equations).unwrap()
}

fn solve(problem: &Problem, counts: usize) -> zeta::Result<Answer> {
    let mut options = Options::default();
    (options.method, options.counts, options.max_seconds) = (Method::Cohomology, counts, Some(3.0));
    zeta::solve(problem, &options)
}

fn listed(problem: &Problem, counts: usize) -> Vec<BigInt> {
    (1..=counts).map(|r| Points::new(problem, r).count().into()).collect()
}

/// The p-adic answer comes by a route with these words, and has so many right counts.
fn agrees(problem: &Problem, route: &str, counts: usize) -> Answer {
    let answer = solve(problem, counts).unwrap_or_else(|error| panic!("{}: {error}", command(problem)));
    assert!(answer.route.contains(route), "{}: {}", command(problem), answer.route);
    assert_eq!(answer.counts, listed(problem, counts), "{}", command(problem));
    answer
}

/// Of the first so many draws, those that are answered agree, and each of these routes occurs.
fn draws_agree(draw: impl Fn(u64) -> Problem, draws: u64, counts: usize, routes: &[&str]) {
    let answered = (0..draws).map(draw).filter_map(|problem| match solve(&problem, counts) {
        Err(error) if matches!(error.kind(), ErrorKind::Hypothesis | ErrorKind::Limit) => None,
        answer => {
            let answer = answer.unwrap_or_else(|error| panic!("{}: {error}", command(&problem)));
            assert_eq!(answer.counts, listed(&problem, counts), "{}", command(&problem));
            Some(answer.route)
        }
    });
    let taken = answered.collect_vec();
    assert!(routes.iter().all(|route| taken.iter().any(|own| own.contains(route))), "{routes:?}: {taken:?}");
}

#[test]
fn finite_sets_have_their_closed_points() {
    for (kind, f, q, weights, counts) in [
        // No coordinate, and over F_2 no linear form, tells these points apart.
        ("affine", "(x^4 + x)^2, (y^4 + y)^2*(x + y), z^2 + z + x*y, y^8 + y^2", "2", "", 4),
        ("toric", "(x + y + 1/x)^3, (x*y^2 - x - 1)*(x - 1)^2", "3", "", 5),
        ("projective", "(x^3 + y^2)^2, (x^5 + z^2 + x*y*z)^2", "3", "2,3,5", 4),
        ("projective", "(s*x^2 + t*y^2 + s*x*y)^2, s^2*x + t^2*y + s*t*x", "2", "1,1,0,0;0,0,1,1", 6),
    ] {
        agrees(&parse(kind, f, q, weights), "finite set", counts);
    }
    agrees(&parse("affine", "(x*y - 1)^2, x*z^2, (z*y - 1)^2", "5", ""), "no zeros", 2);
}

#[test]
fn curves_are_projected_to_the_plane() {
    for (kind, f, q, weights, counts) in [
        ("projective", "x*z - y^2, y*w - z^2, x*w - y*z", "3", "", 3),
        // A curve that is not reduced, though its equations are.
        ("affine", "(z*x - y)^2 + (y^2 - x^3 - x - 1), (z*x - y)^2 - (y^2 - x^3 - x - 1)", "5", "", 2),
        // Twelve edges of a cube: over F_2 each linear projection maps two of them to one line, or one to a point.
        ("affine", "(x^2 + x)*(y^2 + y), (x^2 + x)*(z^2 + z), (y^2 + y)*(z^2 + z)", "2", "", 4),
        // A curve with an isolated point, an inseparable projection, and conjugate components.
        ("affine", "x*(y^2 + x*y + x^3 + 1), y*(y^2 + x*y + x^3 + 1), z^2 + x*y", "2", "", 5),
        ("toric", "(x^2 + y^2)*(x + y + z + 1), (x*y*z + x + 1)^2 + (x + y + z + 1)^2", "3", "", 3),
        ("projective", "(x^3 + y^2)*(x*y + z), (x^5 + z^2 + x*y*z + w^2)*z + (x^3 + y^2)*y^3", "3", "5,2,3,5", 3),
    ] {
        agrees(&parse(kind, f, q, weights), "a projection to the plane", counts);
    }
}

#[test]
fn quadrics_go_by_their_discriminant() {
    let (route, quadric): (_, &[i64]) = ("the discriminant of the quadrics", &[2]);
    for n in 4..=7 {
        draws_agree(|seed| dense(3, &[&vec![1; n]], &[quadric; 2], seed), 5, if n < 7 { 2 } else { 1 }, &[route]);
    }
    draws_agree(|seed| dense(7, &[&[1; 6]], &[quadric; 3], seed), 6, 1, &[route, "singular points of type A"]);
}

#[test]
fn complete_intersections_have_models_or_counts() {
    let smooth = "smooth complete intersection";
    draws_agree(|seed| dense(2, &[&[1; 4]], &[&[2], &[2]], seed), 8, 4, &[smooth]);
    draws_agree(|seed| dense(3, &[&[1, 1, 1, 2]], &[&[4]], seed), 8, 3, &["a double cover of the plane"]);
    draws_agree(|seed| dense(2, &[&[1, 1, 1, 2]], &[&[4]], seed), 8, 3, &["a quasi-smooth hypersurface"]);
    draws_agree(|seed| dense(5, &[&[1, 1, 4, 6]], &[&[12]], seed), 3, 2, &["completing the square"]);
    let lines: [&[i64]; 3] = [&[1, 1, 0, 0, 0, 0], &[0, 0, 1, 1, 0, 0], &[0, 0, 0, 0, 1, 1]];
    draws_agree(|seed| dense(7, &lines, &[&[2, 2, 2]], seed), 2, 2, &["Griffiths's reduction"]);
    let ways = ["hypersurface; a nondegenerate model", "a double cover of the plane"];
    draws_agree(|seed| dense(37, &lines, &[&[2, 2, 2]], seed), 12, 1, &ways);
    // These surfaces are fibred over a plane cubic, and have its cohomology in degrees 1 and 3.
    let planes: [&[i64]; 2] = [&[1, 1, 1, 0, 0, 0], &[0, 0, 0, 1, 1, 1]];
    draws_agree(|seed| dense(3, &planes, &[&[3, 0], &[1, 1]], seed), 4, 2, &["a family of hyperplanes"]);
    let ruled: [&[i64]; 2] = [&[1, 1, 1, 0, 0, 0], &[0, 0, 0, 1, 1, 2]];
    draws_agree(|seed| dense(3, &ruled, &[&[3, 0], &[1, 2]], seed), 6, 2, &[smooth]);
}

#[test]
fn sets_are_made_of_simpler_ones() {
    let [cubic, other] = ["(x + y)^2*z - x^3 - z^3", "(u + v)^2*w - u^3 - u*w^2"];
    agrees(&parse("affine", &format!("{cubic} + x, {other} + 1"), "2", ""), "a product of two sets", 3);
    agrees(&parse("projective", &format!("{cubic}, {other}"), "5", "1,1,1,0,0,0;0,0,0,1,1,1"), "a product", 2);
    let twisted = "x*z - y^2, y*w - z^2, x*w - y*z";
    agrees(&parse("affine", twisted, "3", ""), "a projection", 2);
    agrees(&parse("projective", &format!("{twisted} + 0*v"), "3", "3,1,1,1,1"), "a projection", 2);
    let surface = "x*y + z*w + (x + 1)^2, (x + y + z)^2 + 2*w^2 + y*w + x*z + 1";
    agrees(&parse("affine", &format!("{surface}, (x*y + z*w + (x + 1)^2)*w"), "5", ""), "the others imply", 2);
    agrees(&parse("toric", "x + y + z + w + 1, (x*y + z*w)^2 + x*(x + y + z + w + 1)", "3", ""), "", 2);
}

/// The smooth model of y² = x³ + 1, z² = x is that of y² = z⁶ + 1.
#[test]
fn smooth_models_of_curves_in_any_space() {
    let model = |kind, f, weights| solve(&parse(kind, f, "7", weights).smooth_model(), 0);
    let plane = model("affine", "y^2 = z^6 + 1", "").unwrap();
    for (kind, f, weights) in [
        ("affine", "y^2 = x^3 + 1, z^2 = x", ""),
        ("toric", "(y^2 - x^3 - 1)^2, z^2 = x, z^2*y = x*y", ""),
        ("projective", "y^2 = x^6 + z^6", "1,3,1"),
        ("projective", "u = x + z, y^2 = x^6 + z^6", "1,1,3,1"),
    ] {
        let answer = model(kind, f, weights).unwrap();
        assert_eq!(
            (answer.genus, &answer.function.unwrap().numerator),
            (Some(2), &plane.function.as_ref().unwrap().numerator),
            "{f}"
        );
    }
    let quartic = parse("projective", "x^2 + y^2 + z^2 + w^2, x^2 + 2*y^2 + 3*z^2 + 4*w^2", "7", "");
    let answer = solve(&quartic.clone().smooth_model(), 2).unwrap();
    assert_eq!((answer.genus, answer.counts), (Some(1), listed(&quartic, 2)));
    for (f, cause) in [("x*y, z", "2 components"), ("x^2 + y^2, z - x*y", "conjugate"), ("x*y, x*z", "dimension 2")] {
        let error = model("affine", f, "").err().unwrap();
        assert!(error.kind() == ErrorKind::Hypothesis && error.to_string().contains(cause), "{f}: {error}");
    }
}

#[test]
fn what_is_left_is_refused_with_its_reason() {
    let umbrella = "(x + y)^2*(z + w) - (y + w + v)^2*v + (x + y)^3, x*y + z*w + v^2 + x*v";
    let scroll = "(x + v)*z - y^2, (x + v)*w - y*v, y*w - z*v";
    for (f, cause) in [(umbrella, "dimension 2 and are singular"), (scroll, "no complete intersection")] {
        let error = solve(&parse("projective", f, "5", ""), 0).err().unwrap();
        assert!(error.kind() == ErrorKind::Hypothesis && error.to_string().contains(cause), "{f}: {error}");
    }
}
