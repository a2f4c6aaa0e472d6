//! The pure piece of a hypersurface, over Z.

use std::fmt;
use std::sync::Arc;

use padic::Field;

use crate::driver::{self, Driver, Integers, Packet, Piece};
use crate::{Error, Estimate, Factor, Options, Pyramid, Result, Route, Term};

/// The cosets are listed, and the answer has a number of digits like the square of its degree.
const LARGEST_VOLUME: u64 = 250_000;

/// A plan for Q(T) = det(1 − T C^a) on the pure part of the cohomology of a nondegenerate polynomial.
///
/// If the Newton polytope has dimension n, Q has weight n − 1. Its degree is the sum of the local h*-polynomial in
/// the lattice of the polytope's span, from whose index over the exponents the power of p is removed.
pub struct Plan {
    pub(crate) pyramid: Arc<Pyramid>,
    pub(crate) driver: Driver,
    shows_matrices: bool,
}

impl Plan {
    /// Finds the lattice, the Hodge numbers, the precision and the route. The polytope must not be a point.
    pub fn new(field: &Field, terms: &[Term], options: &Options) -> Result<Self> {
        let p = field.characteristic();
        if terms.len() < 2 {
            return Err(Error::Unsupported("a piece has two or more terms".into()));
        }
        let pyramid = Arc::new(Pyramid::new(field, terms, options.keep_apexes)?);
        let cosets = padic::split_integer(pyramid.span.index() as i64, p).1.unsigned_abs();
        let block = pyramid.base.as_ref().map_or(Ok(1), |base| base.cone.polytope().normalized_volume())?;
        let volume = u128::from(cosets) * u128::from(block);
        if volume > LARGEST_VOLUME.into() {
            return Err(Error::TooLarge(format!(
                "the Newton polytope has volume {volume}, and the limit is {LARGEST_VOLUME}"
            )));
        }
        let mut packets = Packet::all(&*pyramid, pyramid.span.cosets(p), 1, pyramid.span.dimension() - 1)?;
        packets.retain(|packet| options.last_trace.is_none_or(|last| packet.period() <= last));
        let piece = Piece { operator: pyramid.clone(), coefficients: Box::new(Integers), packets };
        let driver = Driver::new(vec![piece], pyramid.sources(options.route), options)?;
        Ok(Self { pyramid, driver, shows_matrices: options.matrices })
    }

    /// The degree of Q.
    pub fn degree(&self) -> usize {
        self.driver.members[0].degree()
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.driver.estimate()
    }

    /// The route that was chosen; `None` if no matrix is needed.
    #[doc(hidden)]
    pub fn route(&self) -> Option<Route> {
        self.driver.route()
    }

    /// The factors of Q, one for each cyclic group of cosets. The polynomial must be nondegenerate; see
    /// [`degenerate_face`](crate::degenerate_face). The work is spread over the current thread pool.
    pub fn run(&self) -> Result<Vec<Factor>> {
        self.driver.run()?.into_iter().flatten().map(|factor| self.factor(factor)).collect()
    }

    pub(crate) fn factor(
        &self,
        driver::Factor { packet, polynomial, frobenius, .. }: driver::Factor,
    ) -> Result<Factor> {
        let slopes = packet.blocks().flat_map(|block| block.slopes.iter().map(|slope| slope + block.shift));
        let mut hodge_slopes = Vec::from_iter(slopes.map(|slope| slope.to_integer() as usize));
        hodge_slopes.sort_unstable();
        let matrices = if self.shows_matrices { self.pyramid.matrices(&packet, &frobenius)? } else { Vec::new() };
        let polynomial = polynomial.into_iter().flatten().collect();
        Ok(Factor { polynomial, precision: packet.modulo, hodge_slopes, matrices })
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.driver.fmt(formatter)
    }
}
