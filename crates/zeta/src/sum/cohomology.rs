//! A sum by the p-adic method: each piece by Frobenius on Dwork cohomology. No point is listed.

use std::sync::Arc;

use rayon::prelude::*;
use sums::Cyclotomic;

use super::pieces::{Piece, Pieces, explain};
use crate::progress::Meter;
use crate::strategy::{Candidates, Found, Strategy};
use crate::{Estimate, Method, Options, Result, Route};

struct Cohomology {
    pieces: Pieces,
    ring: Cyclotomic,
    options: Options,
}

pub(crate) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let Candidates { problem, options, .. } = candidates;
    if options.method == Method::Enumerate {
        return Ok(None);
    }
    let (meter, mut kernel) = (Arc::new(Meter::new(options, 0.0)), dwork::Options::default());
    (kernel.route, kernel.precision, kernel.matrices) = (options.kernel_route(), options.precision, options.matrices);
    (kernel.limits, kernel.progress) = (options.kernel_limits(), meter.for_kernel());
    let pieces = Pieces::new(problem, options, &kernel)?;

    let (m, p) = (u128::from(pieces.summand.characters.order()), u128::from(problem.field().characteristic()));
    let orders = pieces.pieces.iter().map(|piece| piece.plan.ring().order() as u128);
    let ring = Cyclotomic::new(orders.fold(if pieces.summand.constant == 0 { m } else { m * p }, u128::max))
        .map_err(explain)?;
    let strategy = Cohomology { pieces, ring, options: options.clone() };
    meter.expect(strategy.estimate().seconds);
    Ok(Some(Box::new(strategy)))
}

impl Strategy for Cohomology {
    fn method(&self) -> Method {
        if self.options.kernel_route() == Route::Splitting { Method::Splitting } else { Method::Cohomology }
    }

    fn route(&self) -> &'static str {
        if self.pieces.pieces.is_empty() { "the face lattice alone" } else { "Dwork cohomology of the faces" }
    }

    fn steps(&self) -> Vec<String> {
        let step = |Piece { terms, plan, .. }: &Piece| {
            let (name, how) =
                (self.pieces.summand.problem.polynomial().format(terms), plan.to_string().replace('\n', "\n  "));
            format!("{name}: weight {}, degree {}\n  {how}", plan.weight(), plan.degree())
        };
        self.pieces.pieces.iter().map(step).collect()
    }

    fn estimate(&self) -> Estimate {
        let estimates = self.pieces.pieces.iter().map(|piece| piece.plan.estimate());
        estimates.map(|dwork::Estimate { seconds, bytes }| Estimate { seconds, bytes }).sum::<Estimate>()
            + self.pieces.assembly_estimate(&self.ring, &self.options)
    }

    fn run(&self) -> Result<Found> {
        self.pieces.summand.require_nondegenerate(&self.options)?;
        let factors = |Piece { plan, .. }: &Piece| {
            let (mut factors, stride) = (plan.run()?, self.ring.order() / plan.ring().order());
            for c in factors.iter_mut().flat_map(|factor| &mut factor.polynomial) {
                *c = self.ring.substitute(c, stride, 0);
            }
            Ok(factors)
        };
        // Every outcome is collected first, so that the error does not depend on which thread fails first.
        let outcomes: Vec<Result<_>> = self.pieces.pieces.par_iter().map(factors).collect();
        let found = outcomes.into_iter().collect::<Result<_>>()?;
        Ok(Found::Sum(self.pieces.assemble(self.ring.clone(), found, &self.options)?))
    }
}
