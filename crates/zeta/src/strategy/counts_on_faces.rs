//! The zeta function of a nondegenerate f from counts: the degree of each Q_θ is known, so the points on the faces of θ
//! over about half as many extensions fix it, by the functional equation.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;

use super::{Candidates, Found, Strategy};
use crate::edge::Edge;
use crate::enumerate::{Tables, Torus};
use crate::pieces::{Piece, Pieces};
use crate::progress::Meter;
use crate::{Error, Estimate, Factor, Method, Options, Result};

struct CountsOnFaces {
    pieces: Arc<Pieces>,
    options: Options,
    degrees: Vec<usize>,
    tori: BTreeMap<usize, Torus>,
    estimate: Estimate,
}

pub(super) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let options = candidates.options.clone();
    // Asked to list points for counts alone, `listing` does just that.
    if !options.may_enumerate() || options.counts_only && options.method == Method::Enumerate {
        return Ok(None);
    }
    let pieces = candidates.pieces()?;
    let degrees = pieces.degrees()?.into_iter().map(|degree| degree as usize).collect();
    let closure =
        pieces.faces.closure(pieces.pieces.iter().filter(|piece| piece.dimension > 1).map(|piece| piece.face))?;
    let tori = closure.into_iter().map(|face| Ok((face, Torus::new(&pieces.faces.terms(face)?)?)));
    let tori = tori.collect::<Result<_>>()?;
    let mut plan = CountsOnFaces { pieces, options, degrees, tori, estimate: Estimate::default() };
    plan.estimate = plan.cost()?;
    Ok(Some(Box::new(plan)))
}

impl CountsOnFaces {
    fn pieces(&self) -> impl Iterator<Item = (&Piece, usize)> {
        self.pieces.pieces.iter().zip(self.degrees.iter().copied())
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

    fn cost(&self) -> Result<Estimate> {
        let mut cost = self.pieces.assembly_estimate(self.degrees.iter().copied());
        for (piece, _) in self.pieces().filter(|(piece, _)| piece.dimension == 1) {
            cost = cost + Edge::new(&self.pieces.field, &piece.terms)?.estimate();
        }
        for r in 1.. {
            let open = self.pieces().filter(|&(piece, degree)| r <= self.counts_needed(piece, degree));
            let closure = self.pieces.faces.closure(open.map(|(piece, _)| piece.face))?;
            if closure.is_empty() {
                break;
            }
            cost = cost + Tables::estimate(&self.pieces.field, r, closure.iter().map(|face| &self.tori[face]))?;
        }
        Ok(cost)
    }

    /// The factors of Q_θ, or `None` while its first power sums leave more than one candidate.
    fn solve(&self, piece: &Piece, degree: usize, traces: &[BigInt]) -> Result<Option<Vec<Factor>>> {
        let field = &self.pieces.field;
        if piece.dimension == 1 {
            return Ok(Some(Edge::new(field, &piece.terms)?.factors()));
        }
        if degree == 0 {
            return Ok(Some(Vec::new()));
        }
        if traces.len() < (degree / 2).max(1) {
            return Ok(None);
        }
        let (p, a, weight) = (field.characteristic(), field.degree(), piece.dimension - 1);
        let known =
            weil::from_power_sums(traces).ok_or_else(|| Error::SelfCheck("counts that no variety has".into()))?;
        let approximation = |k: usize| weil::Approximation {
            residue: known.get(k).cloned().unwrap_or_default(),
            digits: if k <= traces.len() { u64::MAX } else { 0 },
        };
        let shape = weil::Shape { p, extension_degree: a, weight, degree };
        // At odd weight Poincaré duality is alternating, which fixes the sign.
        let lift = if weight % 2 == 1 { weil::Shape::lift_symplectic } else { weil::Shape::lift };
        let polynomial = match lift(&shape, &Vec::from_iter((0..=degree).map(approximation))) {
            Err(weil::Error::Ambiguous) if traces.len() < degree => return Ok(None),
            lifted => lifted?,
        };
        shape.check_roots(&polynomial)?;
        Ok(Some(vec![Factor::new(polynomial, 1, weight, Some(self.pieces.faces.hodge_slopes(piece.face, p)?))]))
    }
}

impl Strategy for CountsOnFaces {
    fn method(&self) -> Method {
        Method::Enumerate
    }

    fn route(&self) -> &'static str {
        "listing the points on the faces, and the functional equation"
    }

    fn steps(&self) -> Vec<String> {
        let step = |(piece, degree): (&Piece, usize)| match self.counts_needed(piece, degree) {
            0 => format!("{}: degree {degree}, by factoring", self.pieces.name(piece)),
            counts => format!("{}: degree {degree}, from about {counts} counts", self.pieces.name(piece)),
        };
        self.pieces().filter(|&(_, degree)| degree > 0).map(step).collect()
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn run(&self) -> Result<Found> {
        self.pieces.require_nondegenerate()?;
        let Pieces { field, faces, pieces, .. } = &*self.pieces;
        let meter = Meter::new(&self.options, self.estimate.seconds);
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
            let cost = Tables::estimate(field, r, closure.iter().map(|face| &self.tori[face]))?;
            self.options.check_limits(cost, "try --method cohomology")?;
            let tables = Tables::new(field, r)?;
            let order = BigInt::from(field.order()).pow(r as u32);
            let found = faces.traces(&closure, &order, |face| self.tori[&face].count(&tables, &meter))?;
            open.iter().for_each(|&i| traces[i].push(found[&pieces[i].face].clone()));
        }
        Ok(Found::Factors(self.pieces.twist(solved.into_iter().flatten())?, Vec::new()))
    }
}
