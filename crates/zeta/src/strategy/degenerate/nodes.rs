//! A polynomial whose only singular points are nodes in the torus, as a singular fibre of a pencil.
//!
//! The other faces are as they are for its neighbours, so only the piece Q_Δ of the whole polytope changes. It becomes
//! the polynomial of the invariants of the monodromy. At an odd weight w, the nodes whose vanishing cycles are dependent
//! add classes of weight w + 1: one for the difference of the two rulings of each node, less one for each cycle.

use std::sync::Arc;

use dwork::pencil::{Family, Fibres, NodalFactors, PencilTerm};
use num_bigint::BigInt;
use polytope::Polytope;
use polytope::lattice::Span;
use variety::Nodes;

use super::reduction::line_to_the;
use super::{curve, in_own_torus, model};
use crate::answer::factor::times;
use crate::check::ledger::Tool;
use crate::pieces::Hypersurface;
use crate::problem::polynomial::exponents;
use crate::strategy::cohomology::{Shared, of_piece, pure_factor};
use crate::strategy::{Outcome, Planned, Question, Refusal, Strategy, applies_if};
use crate::{Error, Estimate, Factor, Field, Options, Route, Term};

pub(crate) const ROUTE: &str = "the limit of Frobenius at the nodes";

/// Beside another way, the search for the pencil gets this share of its time, or at least these seconds. The share is small,
/// since the search can take ten times its estimate.
const SHARE_OF_RIVAL: f64 = 0.01;
const LEAST_SECONDS: f64 = 0.2;

/// The number of the nodes, if they are the only singular points on any face.
pub(crate) fn count(field: &Field, terms: &[Term], options: &Options) -> Outcome<usize> {
    applies_if(options.precision.is_none() && options.role.allows(Tool::Limit))?;
    let face = dwork::degenerate_face(field, terms, &options.dwork_limits())?;
    applies_if(face.is_some_and(|face| face.len() == terms.len()))?;
    // The torus is an unramified cover of that of the lattice of the exponents, which has fewer nodes.
    let span = Span::shared(&exponents(terms))?;
    applies_if(!span.index().is_multiple_of(field.characteristic()))?;
    let own = span.coordinates().iter().cloned().zip(terms.iter().map(|term| term.coefficient.clone()));
    let own = variety::Polynomial::new(field, span.dimension(), own);
    let count = model::geometry(options, |effort| Ok(Nodes::of(&own, effort)?.map(|nodes| nodes.count)))?;
    Ok(count.filter(|&count| count > 0).ok_or(Refusal::DoesNotApply)? * span.index() as usize)
}

/// What takes the place of Q_Δ at the fibre t, which has these terms and so many nodes.
pub(crate) fn piece(
    fibres: &Fibres,
    t: &crate::FieldElement,
    (field, terms): (&Field, &[Term]),
    nodes: usize,
    options: &Options,
) -> Outcome<Vec<Factor>> {
    let NodalFactors { pure, vanishing } = fibres.at_nodes(t, nodes, Some(options.ledger.clone()))?;
    options.ledger.note(Tool::Limit);
    let (f, q) = (in_own_torus(field, terms)?, BigInt::from(field.order()));
    let weight = f.variables() - 1;
    let vanishing = Vec::from_iter(vanishing.into_iter().map(|factor| pure_factor(factor, weight - 1)));
    let mut factors = Vec::from_iter(pure.into_iter().map(|factor| pure_factor(factor, weight)));
    if weight % 2 == 1 && vanishing.iter().map(Factor::degree).sum::<usize>() < nodes {
        let found =
            model::geometry(options, |effort| Nodes::of(&f, effort)?.map(|nodes| nodes.with_rulings()).transpose())?;
        let [points, rulings] =
            found.ok_or_else(|| Error::SelfCheck("a cover of nodes has other singular points".into()))?;
        let differences = curve::points(&points).into_iter().map(Factor::inverse).chain(curve::points(&rulings));
        factors.extend(times(&Vec::from_iter(differences), &line_to_the(weight.div_ceil(2)), &q)?);
        factors.extend(times(&vanishing, &line_to_the(1), &q)?);
    }
    Ok([factors, vanishing].concat())
}

/// The number of the piece of the whole polytope.
pub(crate) fn whole_piece(zeros: &Hypersurface) -> Option<usize> {
    zeros.pieces.list.iter().position(|piece| piece.terms.len() == zeros.pieces.faces.all_terms().len())
}

/// The pencil moves the coefficient of one term, which smooths every node. One that is on the fewest facets keeps the
/// symmetries that make several nodes appear at once. A curve has a cheaper way.
pub(in crate::strategy) fn plan(question: &Question) -> Planned<Vec<Factor>> {
    let (options, zeros) = (question.options.clone(), question.hypersurface()?);
    applies_if(matches!(options.dwork_route(), Route::Auto | Route::Deformation))?;
    let whole = whole_piece(&zeros).filter(|&i| zeros.pieces.list[i].dimension >= 3).ok_or(Refusal::DoesNotApply)?;
    let (mut shared, field, terms) = (Shared::new(&options)?, &zeros.field, &zeros.pieces.list[whole].terms);
    let nodes = count(field, terms, &options)?;
    // The pencil starts from a fibre of this shape.
    applies_if(options.within_limits(of_piece(&Shared::new(&options)?, &zeros, whole, terms, &options)?.1.estimate))?;

    let polytope = Polytope::shared(Span::shared(&exponents(terms))?.coordinates())?;
    let height =
        |form: &[i64], i: usize| form[0] + form[1..].iter().zip(&polytope.points()[i]).map(|(a, x)| a * x).sum::<i64>();
    let facets_through = |&i: &usize| polytope.facets().iter().filter(|form| height(form, i) == 0).count();
    let moving = (0..terms.len()).min_by_key(facets_through).ok_or(Refusal::DoesNotApply)?;
    let in_pencil = |(i, term): (usize, &Term)| PencilTerm {
        exponent: term.exponent.clone(),
        coefficient: if i == moving { vec![field.zero(), field.one()] } else { vec![term.coefficient.clone()] },
    };
    (shared.settings.route, shared.settings.further_digits) = (Route::Auto, options.role.further_digits());
    let pencil = Vec::from_iter(terms.iter().enumerate().map(in_pencil));
    let seconds = question.by_geometry.get().map_or(f64::INFINITY, |rival| LEAST_SECONDS.max(SHARE_OF_RIVAL * rival));
    let seconds = seconds.min(options.max_seconds.unwrap_or(f64::INFINITY) / 10.0);
    let family = match Family::new(field, &pencil, &shared.settings, seconds) {
        Err(dwork::Error::Unsupported(_) | dwork::Error::Degenerate) => return Err(Refusal::DoesNotApply),
        family => family?,
    };

    let mut pieces = Vec::new();
    for i in (0..zeros.pieces.list.len()).filter(|&i| i != whole) {
        pieces.push(of_piece(&shared, &zeros, i, &zeros.pieces.list[i].terms, &options)?.1.map(|(factors, _)| factors));
    }
    let (estimate, own) = (Estimate::from(family.estimate_of_nodal()), Arc::clone(&zeros));
    let limit = move || {
        let (terms, t) = (&own.pieces.list[whole].terms, &own.pieces.list[whole].terms[moving].coefficient);
        let found = || piece(&family.nodal(t)?, t, (&own.field, terms), nodes, &options);
        // Why f is degenerate tells more than why this way fails.
        found()
            .map_err(|refusal| if matches!(refusal, Refusal::Unsupported(_)) { Refusal::DoesNotApply } else { refusal })
    };
    pieces.insert(whole, Strategy::new(shared.method, "", estimate, limit));
    let together = shared.together(ROUTE, || Ok(()), pieces, Estimate::default());
    Ok(together.headed(format!("nodes in the torus: {nodes}")).then(move |pure| Ok(zeros.factors(pure)?)))
}
