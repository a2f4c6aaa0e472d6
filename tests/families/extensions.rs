//! One fibre over a large extension.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;
use rayon::prelude::*;
use zeta::{Method, Route};

use super::{options, request, solve, substance};
use crate::differential::generate::stream;

/// Each is ordinary or not, with one block or several, and starts over F_p or an extension, as its comment says.
#[test]
fn a_fibre_agrees_with_the_expansion_at_its_own_coefficients() {
    let fibres = [
        ("toric", "x + y + z + a/(x*y*z) + 1", "5^9"),
        // A defect.
        ("toric", "x + y + z + a/(x*y*z) + 1", "2^7"),
        // The one fibre over F_2 is singular.
        ("toric", "x + y + a/(x*y) + 1", "2^13"),
        // Each fibre over F_2 lacks a term.
        ("toric", "x + a*y + (a + 1)/x + 1/y + 1", "2^9"),
        // The point lies in a subfield.
        ("toric", "x + y + a^28/(x*y) + 1", "3^6"),
        // Orbits of two cosets, over a field of even degree and over one of odd degree.
        ("projective", "x^4 + y^4 + z^4 + a*x^2*y*z", "3^8"),
        ("projective", "x^4 + y^4 + z^4 + w^4 + a*x*y*z*w", "3^7"),
        // No term is a unit in the relation, and two unit roots.
        ("toric", "2/x + 2*x*y + x^2*y^2 + (a^7 + a)/y", "3^6"),
        ("affine", "y^3 = a*x^4 + x + a^2", "7^6"),
        // Supersingular.
        ("affine", "y^2 = x^3 + a*x + 1", "3^11"),
    ];
    fibres.into_par_iter().for_each(|(kind, f, q)| {
        let [own, other] = [Route::Deformation, Route::Fibres]
            .map(|route| solve(&request(kind, f, q), &options(Method::Cohomology, route)));
        assert_eq!(substance(&own.unwrap()), substance(&other.unwrap()), "{f} over F_{q}");
    });
}

/// A polynomial over F_p has its answer over every extension by a change of base. Scaling hides that it is one.
#[test]
fn a_start_that_follows_from_rationality_gives_the_change_of_base() {
    let pairs = [
        ("x + y + z + 2/(x*y*z) + 1", "a*x + y + z + 2/(a*x*y*z) + 1", "5^60"),
        ("x + y + z + 1/(x*y*z) + 1", "a*x + y + z + 1/(a*x*y*z) + 1", "2^40"),
        ("x^4 + y^4 + z^4 + x*y*z + 1", "a^4*x^4 + y^4 + z^4 + a*x*y*z + 1", "7^30"),
    ];
    pairs.into_par_iter().for_each(|(plain, scaled, q)| {
        let [plain, scaled] =
            [plain, scaled].map(|f| solve(&request("toric", f, q), &options(Method::Cohomology, Route::Auto)).unwrap());
        assert_eq!([&plain["numerator"], &plain["denominator"]], [&scaled["numerator"], &scaled["denominator"]], "{q}");
    });
}

#[test]
fn a_model_serves_where_no_pencil_goes_through_the_curve() {
    let curve = request("affine", "y^2 + x*y = x^3 + a^25 + a^2 + 1", "2^31");
    let [forced, chosen] = [Route::Deformation, Route::Auto].map(|route| solve(&curve, &options(Method::Auto, route)));
    assert_eq!(substance(&forced.unwrap()), substance(&chosen.unwrap()));
}

#[test]
fn curves_of_genus_one_agree_with_their_points() {
    let shapes = [
        &["y^2", "x*y", "y", "x^3", "x^2", "x", "1"][..],
        &["y^2", "y", "x^3", "x", "1"],
        &["y^2", "x^2*y", "x*y", "y", "x^4", "x^3", "x^2", "x", "1"],
        &["y^3", "x^3", "x*y^2", "x*y", "x^2", "y", "1"],
        &["x^2*y^2", "x^2", "y^2", "x*y", "x", "1"],
    ];
    let trial = |number| {
        let mut random = stream(163, number);
        let (q, shape) = (
            *["2^8", "2^9", "3^4", "3^5", "5^3", "7^3"].choose(&mut random).unwrap(),
            shapes.choose(&mut random).unwrap(),
        );
        let f = shape.iter().map(|monomial| format!("a^{}*{monomial}", random.random_range(0..500))).join(" + ");
        let mut request = request("affine", &f, q);
        request.smooth_model = number % 2 == 0;
        let own = solve(&request, &options(Method::Cohomology, Route::Deformation)).ok()?;
        let mut listing = options(Method::Enumerate, Route::Auto);
        (listing.counts, listing.counts_only) = (1, true);
        assert_eq!(own["counts"][0], solve(&request, &listing).unwrap()["counts"][0], "{f} over F_{q}");
        own["route"].as_str().filter(|route| route.contains("elliptic curve")).map(drop)
    };
    assert!((0..80).into_par_iter().filter_map(trial).count() >= 25);
}
