//! A curve of genus 1 over a large extension, through a model that is a fibre of a pencil over F_p.

use variety::curve::Weierstrass;

use super::cohomology::{Shared, by_frobenius};
use super::degenerate::{terms, zeros};
use super::{Planned, Refusal, applies_if};
use crate::{Error, Factor, Field, Options, Route, Space};

/// Over a field of a smaller degree, the curve as it stands needs few digits.
const LEAST_DEGREE: usize = 8;

pub(super) fn is_for(field: &Field, options: &Options) -> bool {
    let least = if options.route == Route::Deformation { 2 } else { LEAST_DEGREE };
    field.degree() >= least && !options.matrices && matches!(options.dwork_route(), Route::Auto | Route::Deformation)
}

/// The L-polynomial of the smooth model of a curve in the torus, if that is seen to have genus 1.
pub(super) fn plan(f: &variety::Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(is_for(f.field(), options))?;
    let (model, is_twisted) = Weierstrass::of(f).ok_or(Refusal::DoesNotApply)?.model();
    if dwork::degenerate_face(f.field(), &terms(&model), &options.dwork_limits())?.is_some() {
        return Err(Error::SelfCheck("the model of an elliptic curve is degenerate".into()).into());
    }
    let model = zeros(Space::Toric, &model)?;
    let model = model.over_prime_field()?.unwrap_or(model);
    let (mut shared, k) = (Shared::new(options)?, f.field().degree() / model.field().degree());
    if k > 1 {
        shared.settings.route = Route::Auto;
    }
    let heading = |degree| format!("the model: a face of dimension 2, degree {degree}");
    let (_, piece) = by_frobenius(&shared, model.field(), model.terms(), 2, options.precision, heading)?;
    shared.reporter.expect(piece.estimate.seconds);
    let twist = move |factor: Factor| match is_twisted {
        true => Factor { polynomial: weil::scale(&factor.polynomial, &(-1).into()), ..factor },
        false => factor,
    };
    let factors =
        piece.map(|(factors, _)| factors).base_change(k).map(move |factors| factors.into_iter().map(twist).collect());
    Ok(factors.after("Dwork cohomology of a model of the elliptic curve"))
}
