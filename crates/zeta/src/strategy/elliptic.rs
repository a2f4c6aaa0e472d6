//! A curve of genus 1: over a large prime field by its group, and over a large extension through a model that is a fibre
//! of a pencil over F_p.

use variety::curve::{Mestre, Weierstrass};

use super::cohomology::{Shared, by_frobenius};
use super::degenerate::{terms, zeros};
use super::{Planned, Refusal, Strategy, applies_if};
use crate::check::ledger::Tool;
use crate::{Check, Error, Estimate, Factor, Field, Method, Options, Route, Space};

/// Over a field of a smaller degree, the curve as it stands needs few digits.
const LEAST_DEGREE: usize = 8;

/// Below this prime the p-adic method takes a fraction of a millisecond too, and has more checks.
const LEAST_PRIME: u64 = 1 << 16;

pub(super) fn is_for(field: &Field, options: &Options) -> bool {
    is_for_group(field, options) || is_for_model(field, options)
}

fn is_for_group(field: &Field, options: &Options) -> bool {
    let is_free = options.method == Method::Auto && options.dwork_route() == Route::Auto && !options.matrices;
    Mestre::takes(field) && field.characteristic() >= LEAST_PRIME && is_free && options.role.allows(Tool::Mestre)
}

fn is_for_model(field: &Field, options: &Options) -> bool {
    let least = if options.route == Route::Deformation { 2 } else { LEAST_DEGREE };
    field.degree() >= least && !options.matrices && matches!(options.dwork_route(), Route::Auto | Route::Deformation)
}

/// The L-polynomial of the smooth model of a curve in the torus, if that is seen to have genus 1.
pub(super) fn plan(f: &variety::Polynomial, options: &Options) -> Planned<Vec<Factor>> {
    applies_if(is_for(f.field(), options))?;
    let curve = Weierstrass::of(f).ok_or(Refusal::DoesNotApply)?;
    if is_for_group(f.field(), options) {
        by_group(&curve, f.field(), options)
    } else {
        by_model(&curve, f.field(), options)
    }
}

fn by_group(curve: &Weierstrass, field: &Field, options: &Options) -> Planned<Vec<Factor>> {
    let (plan, p) = (Mestre::new(curve).ok_or(Refusal::DoesNotApply)?, field.characteristic());
    let estimate = Estimate { seconds: 1e-4 + 1e-7 * plan.steps() as f64, bytes: 150.0 * plan.steps() as f64 };
    let ledger = options.ledger.clone();
    let run = move || {
        let polynomial = vec![1.into(), (-plan.trace()?).into(), p.into()];
        ledger.pass(Check::GroupOrder, true);
        Ok(vec![Factor::new(polynomial, 1, 1, Some(vec![0, 1]))])
    };
    let strategy = Strategy::new(Method::Enumerate, "", estimate, run).using(Tool::Mestre, options);
    Ok(strategy.after("baby steps and giant steps on the elliptic curve"))
}

fn by_model(curve: &Weierstrass, field: &Field, options: &Options) -> Planned<Vec<Factor>> {
    let (model, is_twisted) = curve.model();
    if dwork::degenerate_face(field, &terms(&model), &options.dwork_limits())?.is_some() {
        return Err(Error::SelfCheck("the model of an elliptic curve is degenerate".into()).into());
    }
    let model = zeros(Space::Toric, &model)?;
    let model = model.over_prime_field()?.unwrap_or(model);
    let (mut shared, k) = (Shared::new(options)?, field.degree() / model.field().degree());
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
