//! The way to one piece at many primes.

use amortized::{Cost, Curves, Primes, Traces};
use polytope::lattice::Span;

use crate::pieces::{Hypersurface, InteriorTrace};
use crate::strategy::cohomology::{Shared, of_face};
use crate::strategy::traces::WeilBound;
use crate::strategy::{Outcome, Planned};
use crate::{Factor, Field, Method, Options, Term};

/// The trace formula needs p past its digits, and the curves past 64. Smaller primes go one at a time.
pub(super) const LEAST_PRIME: u64 = 67;
/// To find the recurrences of a piece may take this share of the time that it would take prime by prime.
const PLANNING_SHARE: f64 = 0.05;

/// How much of a piece is needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wanted {
    /// Its trace modulo this power of p, for the sake of a larger face.
    Residue(u64),
    Trace,
    Factors,
}

pub(super) enum Way {
    /// By the driver, or by factoring.
    ByPrime,
    /// With the group of its Jacobian.
    Curve(Curves),
    /// By the trace formula on its interior monomials, and the traces of smaller faces.
    Interior(Traces, InteriorTrace),
}

pub(super) struct Piece {
    pub face: usize,
    pub dimension: usize,
    pub degree: u64,
    pub terms: Vec<amortized::Term>,
    pub wanted: Wanted,
    /// Those of its trace, from the least prime on.
    pub digits: u64,
    pub least_prime: u64,
    /// Those of its one factor, unless it is found prime by prime.
    pub hodge_slopes: Vec<usize>,
    pub way: Way,
}

impl Piece {
    /// It is to be found prime by prime.
    pub fn new(
        zeros: &Hypersurface,
        face: usize,
        degree: u64,
        terms: Vec<amortized::Term>,
        wanted: Wanted,
        largest: u64,
    ) -> Outcome<Self> {
        let dimension = zeros.pieces.faces.dimension(face)?;
        let (hodge_slopes, way) = (Vec::new(), Way::ByPrime);
        let mut piece = Piece { face, dimension, degree, terms, wanted, digits: 0, least_prime: 0, hodge_slopes, way };
        // The primes that would need a digit more than most are few and small.
        let bound = piece.bound(LEAST_PRIME.max(largest / 8));
        piece.digits = bound.digits();
        if let Wanted::Residue(digits) = wanted {
            (piece.digits, piece.wanted) =
                if digits < piece.digits { (digits, wanted) } else { (piece.digits, Wanted::Trace) };
        }
        let halves = std::iter::successors(Some(bound.p), |p| Some(p / 2)).take_while(|&p| p >= LEAST_PRIME);
        let least = halves.take_while(|&p| piece.bound(p).digits() == bound.digits()).last();
        piece.least_prime = least.filter(|_| piece.bound(LEAST_PRIME).digits() > bound.digits()).unwrap_or(LEAST_PRIME);
        Ok(piece)
    }

    pub fn bound(&self, p: u64) -> WeilBound {
        WeilBound { p, degree: self.degree, exponent: self.dimension as u64 - 1 }
    }

    /// Its factors at one prime, to the digits that are wanted.
    pub fn by_prime(&self, field: &Field, options: &Options) -> Planned<Vec<Factor>> {
        let term = |(exponent, c): &amortized::Term| Term { exponent: exponent.clone(), coefficient: field.integer(c) };
        let (mut shared, is_whole) = (Shared::new(options)?, self.wanted == Wanted::Factors);
        shared.settings.last_trace = (!is_whole).then_some(1);
        let options = Options { precision: (!is_whole).then_some(self.digits), ..options.clone() };
        let terms = Vec::from_iter(self.terms.iter().map(term));
        Ok(of_face(&shared, field, &terms, self.dimension, |_| String::new(), &options)?.1.map(|(factors, _)| factors))
    }

    /// Takes the way that serves all primes at once, if the cheapest of those takes less than so many seconds.
    pub fn share(&mut self, zeros: &Hypersurface, primes: Primes, rival: f64, options: &Options) -> Outcome<()> {
        if self.dimension < 2 || primes.largest >= amortized::PRIME_BOUND || self.digits >= LEAST_PRIME {
            return Ok(());
        }
        let mut ways = Vec::new();
        // The blocks of a lattice would each have a factor of their own.
        let is_one_factor = || {
            let span = Span::new(&Vec::from_iter(self.terms.iter().map(|term| term.0.clone())))?;
            let polygon = polytope::Polytope::new(span.coordinates())?;
            Outcome::Ok(span.index() == 1 || span.index() == 2 && polygon.count_interior_points(1)? == 0)
        };
        let suits_a_group = match (self.dimension, self.degree) {
            (2, 2) => options.method == Method::Auto,
            (2, 4) => self.wanted == Wanted::Factors && is_one_factor()?,
            _ => false,
        };
        if suits_a_group {
            ways.extend(Curves::new(&self.terms)?.map(Way::Curve));
        }
        // With the functional equation, the trace fixes so small a factor.
        if ways.is_empty() && (self.wanted != Wanted::Factors || self.degree == 1 + (self.dimension as u64 + 1) % 2) {
            let seconds = (PLANNING_SHARE * rival).min(options.timeout.unwrap_or(f64::INFINITY) / 10.0);
            if let Some(traces) = Traces::new(&self.terms, self.digits as u32, primes, seconds)? {
                ways.push(Way::Interior(traces, zeros.pieces.faces.interior_trace(self.face)?));
            }
        }
        if let Some(way) = ways.pop().filter(|way| {
            super::forests(|primes| way.cost(primes), primes, options).is_some_and(|(_, cost)| cost.seconds < rival)
        }) {
            (self.way, self.hodge_slopes) =
                (way, zeros.pieces.faces.hodge_slopes(self.face, zeros.field.characteristic())?);
        }
        Ok(())
    }
}

impl Way {
    /// The cost of the work that the primes share.
    pub fn cost(&self, primes: Primes) -> Cost {
        match self {
            Way::ByPrime => Cost::default(),
            Way::Curve(curves) => curves.cost(primes),
            Way::Interior(traces, _) => traces.cost(primes),
        }
    }

    pub fn route(&self) -> Option<String> {
        match self {
            Way::ByPrime => None,
            Way::Curve(curves) => Some(curves.route().into()),
            Way::Interior(traces, _) => Some(format!("the trace formula, by remainder forests for {}", traces.route)),
        }
    }
}
