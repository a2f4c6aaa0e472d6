//! Where Frobenius matrices come from: the trait of a source, and the choice among sources.

use std::collections::BTreeMap;
use std::sync::Arc;

use deformation::{Point, PointMatrix};
use jacobian::{Meter, Monomial};
use num_rational::Rational64;
use padic::{Coordinates, FieldElement, LocalRing, Matrix, Ring};
use polytope::Coset;

use super::{EXACT, Packet, Precision};
use crate::{Error, Estimate, Limits, Result, Route};

/// The defect divides a determinant of lattice vectors, so it is small; past this something is wrong.
const LARGEST_DEFECT: u64 = 200;
/// Time is traded for memory only past so many bytes, so that tables never grow without bound in p.
const FREE_BYTES: f64 = 2.5e8;

/// A way to find the Frobenius matrices of some cosets to some precision.
///
/// A source is made for one polynomial, or for the members of a family: one equation at many values of a parameter, or
/// at many primes. It is asked for the matrices of all of them at once.
pub trait Source: Send + Sync {
    /// What the matrices would cost; [`Error::Unsupported`] if this source cannot find them.
    fn quote(&self, wanted: &Wanted) -> Result<Quote>;

    /// For each member, the matrix into each coset that is wanted.
    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>>;

    /// Looks for a defect while planning, where one is likely and that is cheap beside the quote.
    fn foresee_defect(&self, _: &Wanted, _: &Quote) -> Result<Reply<()>> {
        Ok(Reply::Done(()))
    }
}

/// What is asked of a source.
#[derive(Clone)]
pub struct Wanted {
    /// For each member, the rank and the precision of the matrix into each coset. They are constant on orbits.
    pub members: Vec<BTreeMap<Coset, (usize, Precision)>>,
    /// The digits to set aside for the defect: the exponent of the span of the interior monomials in its saturation.
    /// It is 0 unless p is small.
    pub defect: u64,
    /// Whether the matrices are also wanted in monomial bases.
    pub in_monomials: bool,
}

/// What a source would take.
#[derive(Clone)]
pub struct Quote {
    pub estimate: Estimate,
    /// The most digits in which it works.
    pub digits: u64,
    pub route: Route,
    /// How it works, for people.
    pub description: String,
}

/// How the work of a source ends.
pub enum Reply<T> {
    Done(T),
    /// Ask again, with so many digits for the defect.
    Defect(u64),
    /// Ask another source, for this reason.
    Unfit(Error),
}

/// The matrices by the cosets into which they lead.
pub type Matrices = BTreeMap<Coset, BlockMatrix>;

/// The σ^-1-linear Frobenius from the pure part of p γ to that of γ. Rows are images.
#[derive(Clone)]
pub struct BlockMatrix {
    /// In bases of the integral lattices, each of which is the same in the matrices into and out of its coset.
    pub matrix: Matrix<Coordinates>,
    pub precision: Precision,
    /// The valuations of the columns to which the precision refers, ascending.
    pub slopes: Vec<Rational64>,
    pub in_monomials: Option<InMonomials>,
    /// If this is set it is the matrix, and the other is empty.
    pub at_point: Option<AtPoint>,
}

/// A matrix of polynomials in the Teichmüller lift of an element. In that form σ costs little, however large the field is.
#[derive(Clone)]
pub struct AtPoint {
    pub element: FieldElement,
    pub point: Arc<Point>,
    pub matrix: PointMatrix,
}

impl BlockMatrix {
    /// A matrix whose entries are right modulo p^digits. Its slopes are read off its elementary divisors.
    pub fn to_digits<R: Ring>(ring: &R, matrix: &Matrix<R::Element>, digits: u64) -> Self {
        Self {
            matrix: matrix.map(|x| ring.export(x)),
            precision: Precision { absolute: digits, relative: EXACT },
            slopes: Self::slopes_of(ring, matrix, digits),
            in_monomials: None,
            at_point: None,
        }
    }

    pub(crate) fn slopes_of<R: Ring>(ring: &R, matrix: &Matrix<R::Element>, digits: u64) -> Vec<Rational64> {
        let mut valuations = padic::pivots(ring, matrix, matrix.rows()).valuations;
        valuations.resize(matrix.rows(), digits);
        valuations.into_iter().map(|valuation| (valuation as i64).into()).collect()
    }
}

/// The same map in monomial bases.
#[derive(Clone)]
pub struct InMonomials {
    pub source: Vec<Monomial>,
    pub target: Vec<Monomial>,
    /// p^denominator times the matrix.
    pub matrix: Matrix<Coordinates>,
    pub denominator: u64,
}

impl Wanted {
    /// The matrices that the packets of each member need. Packets that differ only in their scalars share them.
    pub fn new<'a>(members: impl IntoIterator<Item = &'a [Packet]>, defect: u64, in_monomials: bool) -> Self {
        let of_member = |packets: &[Packet]| {
            let mut wanted = BTreeMap::<_, (usize, Precision)>::new();
            for packet in packets {
                for coset in packet.blocks().filter_map(|block| block.supplied.clone()) {
                    let entry = wanted.entry(coset).or_default();
                    *entry = (packet.rank(), entry.1.join(packet.precision));
                }
            }
            wanted
        };
        Self { members: members.into_iter().map(of_member).collect(), defect, in_monomials }
    }

    /// The defect to ask for, if that of some pure part is past the digits that are set aside. A defect is `None` where
    /// the ring has too few digits to see the whole pure part.
    pub fn greater_defect(&self, found: impl IntoIterator<Item = Option<u64>>) -> Option<u64> {
        found.into_iter().map(|found| found.unwrap_or(2 * self.defect + 1)).max().filter(|&found| found > self.defect)
    }
}

/// Some matrices, with the source that was chosen for them.
#[derive(Clone)]
pub struct Choice {
    pub wanted: Wanted,
    /// The number of the source, and its quote; `None` if no matrix is wanted.
    pub chosen: Option<(usize, Quote)>,
    /// The sources that have turned out to be unfit, and why.
    unfit: BTreeMap<usize, Error>,
    limits: Limits,
}

impl Choice {
    /// The cheapest source that stays within the limits, or else the cheapest. If all decline, the last one says why.
    pub fn new(sources: &[Box<dyn Source>], wanted: Wanted, limits: Limits) -> Result<Self> {
        let mut choice = Self { wanted, chosen: None, unfit: BTreeMap::new(), limits };
        if choice.wanted.members.iter().any(|cosets| !cosets.is_empty()) {
            choice.choose(sources)?;
            choice.persist(sources, Limits::default(), |source, wanted, quote| source.foresee_defect(wanted, quote))?;
        }
        Ok(choice)
    }

    pub fn estimate(&self) -> Estimate {
        self.chosen.as_ref().map_or_else(Estimate::default, |(_, quote)| quote.estimate)
    }

    pub fn route(&self) -> Option<Route> {
        self.chosen.as_ref().map(|(_, quote)| quote.route)
    }

    /// The matrices of each member.
    pub fn matrices(&mut self, sources: &[Box<dyn Source>], meter: Meter) -> Result<Vec<Matrices>> {
        match self.chosen {
            None => Ok(self.wanted.members.iter().map(|_| Matrices::new()).collect()),
            Some(_) => self.persist(sources, self.limits, |source, wanted, _| source.matrices(wanted, meter)),
        }
    }

    fn choose(&mut self, sources: &[Box<dyn Source>]) -> Result<()> {
        let cost = |Quote { estimate, .. }: &Quote| {
            (!self.limits.admit(*estimate), estimate.seconds * (estimate.bytes / FREE_BYTES).max(1.0).sqrt())
        };
        let mut best = Err(Error::Unsupported("no route takes this input".into()));
        for (i, source) in sources.iter().enumerate() {
            best = match (self.unfit.get(&i).cloned().map_or_else(|| source.quote(&self.wanted), Err), best) {
                (Ok(quote), Ok((_, old))) if cost(&quote) < cost(&old) => Ok((i, quote)),
                (Ok(_) | Err(Error::Unsupported(_)), Ok(old)) => Ok(old),
                (Ok(quote), Err(_)) => Ok((i, quote)),
                (Err(reason @ Error::Unsupported(_)), Err(_)) => Err(reason),
                (Err(error), _) => return Err(error),
            };
        }
        self.chosen = Some(best?);
        Ok(())
    }

    /// Asks the chosen source, and chooses again until one is done. Each new choice is held against the limits.
    fn persist<T>(
        &mut self,
        sources: &[Box<dyn Source>],
        limits: Limits,
        ask: impl Fn(&dyn Source, &Wanted, &Quote) -> Result<Reply<T>>,
    ) -> Result<T> {
        loop {
            let (i, quote) = self.chosen.as_ref().expect("a source was chosen");
            match ask(&*sources[*i], &self.wanted, quote)? {
                Reply::Done(found) => return Ok(found),
                Reply::Defect(defect) if defect > self.wanted.defect && defect <= LARGEST_DEFECT => {
                    self.wanted.defect = defect;
                }
                Reply::Defect(_) => {
                    return Err(Error::SelfCheck("no number of further digits gives a basis of the pure part".into()));
                }
                Reply::Unfit(reason) => _ = self.unfit.insert(*i, reason),
            }
            self.choose(sources)?;
            limits.require("the further digits that this small p needs", self.estimate())?;
        }
    }
}
