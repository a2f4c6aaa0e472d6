//! The zeta function of a nondegenerate f from counts: the degree of each Q_θ is known, so the points on the faces of θ
//! over about half as many extensions fix it, by the functional equation.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use listing::{Tables, Zeros};
use num_bigint::BigInt;

use super::{Outcome, Planned, Question, Strategy, applies_if, lift, progress};
use crate::check::{self, ledger::Tool};
use crate::pieces::{Edge, Hypersurface, Piece};
use crate::problem::polynomial::pairs;
use crate::{Estimate, Factor, Method, Options, Result};

struct CountsOnFaces {
    hypersurface: Arc<Hypersurface>,
    options: Options,
    /// For each piece.
    degrees: Vec<usize>,
    /// For each face of a piece that is no edge.
    zeros: BTreeMap<usize, Zeros>,
}

pub(super) fn plan(question: &Question) -> Planned<Vec<Factor>> {
    let options = question.options.clone();
    // Asked to list points for counts alone, `counts_by_listing` does just that.
    applies_if(options.may_enumerate() && !(options.takes_bare_counts() && options.method == Method::Enumerate))?;
    let hypersurface = question.hypersurface()?;
    let (pieces, degrees) = (&hypersurface.pieces, hypersurface.degrees()?.into_iter().map(|h| h as usize).collect());
    let closure =
        pieces.faces.closure(pieces.list.iter().filter(|piece| piece.dimension > 1).map(|piece| piece.face))?;
    let zeros = closure.into_iter().map(|face| Ok((face, Zeros::new(&pairs(&pieces.faces.terms(face)?))?)));
    let zeros = zeros.collect::<Result<_>>()?;
    let plan = Arc::new(CountsOnFaces { hypersurface, options, degrees, zeros });
    let (shown, estimate) = (plan.clone(), plan.estimate()?);
    let route = "listing the points on the faces, and the functional equation";
    Ok(Strategy::new(Method::Enumerate, route, estimate, move || plan.run(estimate)).with_lines(move || shown.lines()))
}

impl CountsOnFaces {
    fn pieces(&self) -> impl Iterator<Item = (&Piece, usize)> {
        self.hypersurface.pieces.list.iter().zip(self.degrees.iter().copied())
    }

    /// The counts that a piece is expected to need: half its degree, and at even weight more for the sign of the
    /// functional equation. One more is nearly always enough; a method that is chosen for its cost allows for all.
    fn counts_needed(&self, piece: &Piece, degree: usize) -> usize {
        match piece.dimension {
            1 => 0,
            n if n % 2 == 0 => degree / 2,
            _ if self.options.method == Method::Auto => degree,
            _ => degree.min(degree / 2 + 1),
        }
    }

    /// The cost of counting on these faces over the extension of degree r.
    fn count_estimate(&self, faces: &BTreeSet<usize>, r: usize) -> Result<Estimate> {
        Ok(Estimate::of_listing(Zeros::estimate(
            &self.hypersurface.field,
            r,
            faces.iter().map(|face| &self.zeros[face]),
        )?))
    }

    fn estimate(&self) -> Result<Estimate> {
        let mut cost = self.hypersurface.assembly_estimate(self.degrees.iter().copied());
        for (piece, _) in self.pieces().filter(|(piece, _)| piece.dimension == 1) {
            cost = cost + Edge::new(&self.hypersurface.field, &piece.terms, &self.options.role)?.estimate();
        }
        for r in 1.. {
            let open = self.pieces().filter(|&(piece, degree)| r <= self.counts_needed(piece, degree));
            let closure = self.hypersurface.pieces.faces.closure(open.map(|(piece, _)| piece.face))?;
            if closure.is_empty() {
                break;
            }
            cost = cost + self.count_estimate(&closure, r)?;
        }
        Ok(cost)
    }

    fn lines(&self) -> Vec<String> {
        let line = |(piece, degree): (&Piece, usize)| match self.counts_needed(piece, degree) {
            0 => format!("{}: degree {degree}, by factoring", self.hypersurface.name(piece)),
            counts => format!("{}: degree {degree}, from about {counts} counts", self.hypersurface.name(piece)),
        };
        self.pieces().filter(|&(_, degree)| degree > 0).map(line).collect()
    }

    /// The factors of Q_θ, or `None` while its first power sums leave more than one candidate.
    fn solve(&self, piece: &Piece, degree: usize, traces: &[BigInt]) -> Result<Option<Vec<Factor>>> {
        let Hypersurface { field, pieces, .. } = &*self.hypersurface;
        if piece.dimension == 1 {
            return Ok(Some(Edge::new(field, &piece.terms, &self.options.role)?.factors()));
        }
        if degree == 0 {
            return Ok(Some(Vec::new()));
        }
        let shape = lift::shape(field, piece.dimension - 1, degree);
        let Some(polynomial) = lift::from_power_sums(shape, traces)? else { return Ok(None) };
        let hodge_slopes = pieces.faces.hodge_slopes(piece.face, shape.p)?;
        check::lifted(shape, &polynomial, &hodge_slopes)?;
        check::note_lifted(&self.options.ledger, shape, &hodge_slopes);
        Ok(Some(vec![Factor::new(polynomial, 1, shape.weight, Some(hodge_slopes))]))
    }

    fn run(&self, estimate: Estimate) -> Outcome<Vec<Factor>> {
        self.hypersurface.require_nondegenerate()?;
        let (field, progress) = (&self.hypersurface.field, progress::over(&self.options, estimate.seconds));
        let (faces, pieces) = (&self.hypersurface.pieces.faces, &self.hypersurface.pieces.list);
        let mut traces = vec![Vec::new(); pieces.len()];
        let mut solved = vec![None; pieces.len()];
        let mut open = Vec::from_iter(0..pieces.len());
        for r in 1.. {
            for &i in &open {
                solved[i] = self.solve(&pieces[i], self.degrees[i], &traces[i])?;
            }
            open.retain(|&i| solved[i].is_none());
            if open.is_empty() {
                break;
            }
            let closure = faces.closure(open.iter().map(|&i| pieces[i].face))?;
            // The sign may take more counts than were foreseen.
            self.options.check_limits(self.count_estimate(&closure, r)?, "try `options.method = cohomology`")?;
            self.options.ledger.note(Tool::Listing);
            let (tables, order) = (Tables::new(field, r)?, BigInt::from(field.order()).pow(r as u32));
            let counts = closure.iter().map(|&face| Ok((face, self.zeros[&face].count(&tables, &progress)?)));
            let found = faces.traces(&order, counts)?;
            open.iter().for_each(|&i| traces[i].push(found[&pieces[i].face].clone()));
        }
        Ok(self.hypersurface.factors(solved.into_iter().flatten())?)
    }
}
