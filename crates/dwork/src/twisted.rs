//! A front on the driver for single orbits, with their polynomials in Z_q. The crate `sums` lifts these to Z\[ζ\].
#![allow(deprecated, reason = "these are the deprecated items")]

use std::fmt;
use std::sync::Arc;

use frobenius::Degrees;
use num_bigint::BigInt;
use padic::Field;
use polytope::Coset;

use crate::driver::{Driver, Frobenius, Integers, Operator, Orbit, Packet, Piece, Precision};
use crate::{Error, Estimate, FrobeniusMatrix, Options, Pyramid, Result, Term};

/// The operator C of a nondegenerate polynomial, on the pure parts of any cosets of order prime to p.
#[deprecated(note = "use `sums::Plan`")]
pub struct Twisted {
    pyramid: Arc<Pyramid>,
    options: Options,
    driver: Driver,
}

/// What C does on an orbit γ, γ/p, γ/p², …, whose first coset q^f fixes.
#[deprecated(note = "use `sums::Plan`")]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrbitPolynomial {
    /// det(1 − T C^(af)) on γ, ascending, each coefficient by its coordinates in Z_q.
    pub coefficients: Vec<Vec<BigInt>>,
    /// For the blocks into γ, p γ, p² γ, …: the valuations of the columns, less the shift, and the precision.
    pub steps: Vec<(Vec<u64>, Precision)>,
    /// The matrix of each block, if they were asked for.
    pub matrices: Vec<FrobeniusMatrix>,
}

impl Twisted {
    /// For one term or more. No orbit is selected yet, and the precision of the options is not used.
    pub fn new(field: &Field, terms: &[Term], options: &Options) -> Result<Self> {
        let pyramid = Arc::new(Pyramid::new(field, terms, options.keep_apexes)?);
        Ok(Self { pyramid, options: options.clone(), driver: Driver::new(Vec::new(), Vec::new(), options)? })
    }

    /// The coset of Σ e_i A_i, for the e_i with these numerators.
    pub fn coset(&self, numerators: &[i64], denominator: i64) -> Result<Coset> {
        self.pyramid.coset(numerators, denominator)
    }

    /// The Hodge slopes of C on the pure part of a coset: an ascending list, and a shift that is added to each.
    pub fn slopes(&self, coset: &Coset) -> Result<(Vec<usize>, usize)> {
        let block = self.pyramid.block(coset)?;
        Ok((block.slopes.iter().map(|slope| slope.to_integer() as usize).collect(), block.shift.to_integer() as usize))
    }

    /// Plans the orbits of these cosets, each of which must have a pure part.
    pub fn select(&mut self, cosets: &[(Coset, Precision)]) -> Result<()> {
        let (pyramid, field) = (&self.pyramid, self.pyramid.field());
        let unfit = || Error::Unsupported("a coset must have a pure part, and an order prime to p".into());
        let packet = |(coset, precision): &(Coset, Precision)| {
            if (coset.order() as u64).is_multiple_of(field.characteristic()) {
                return Err(unfit());
            }
            let orbit = Orbit { units: vec![0], ..Orbit::new(coset, 1, field.characteristic(), field.degree()) };
            let packet = Packet::new(&**pyramid, &[orbit], 1, pyramid.span.dimension())?.ok_or_else(unfit)?;
            Ok(Packet { precision: *precision, needed: vec![1], ..packet })
        };
        let packets = cosets.iter().map(packet).collect::<Result<_>>()?;
        let piece = Piece { operator: pyramid.clone(), coefficients: Box::new(Integers), packets };
        self.driver = Driver::with_precisions(vec![piece], pyramid.sources(self.options.route), &self.options)?;
        Ok(())
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.driver.estimate()
    }

    /// The polynomial of each selected orbit, worked out modulo p^digits; its steps say how much of that is right.
    ///
    /// With `gamma` it is that of Γ_p(g) C, where g + Z are the degrees that a block leaves. Dwork's operator α is
    /// this times π^(p g′ − g), by the formula of Gross and Koblitz.
    pub fn run(&self, digits: u64, gamma: bool) -> Result<Vec<OrbitPolynomial>> {
        let Some(matrices) = self.driver.matrices()?.pop() else { return Ok(Vec::new()) };
        let mut packets = self.driver.members[0].packets.clone();
        for block in packets.iter_mut().flat_map(|packet| &mut packet.orbits[0].members).filter(|_| gamma) {
            block.gammas.push(Degrees::of(&block.coset));
        }
        let frobenius = Frobenius::new(self.pyramid.field().characteristic(), &packets, matrices);
        let known = |block| {
            let (slopes, precision) = frobenius.known(block);
            (slopes.iter().map(|slope| slope.to_integer() as u64).collect(), precision)
        };
        let mut polynomials = Vec::new();
        for (packet, images) in
            packets.iter().zip(frobenius.polynomials(&*self.pyramid, &packets, digits, jacobian::Meter::silent())?)
        {
            polynomials.push(OrbitPolynomial {
                coefficients: images.into_values().flatten().flatten().collect(),
                steps: packet.orbits[0].members.iter().rev().map(known).collect(),
                matrices: if self.options.matrices { self.pyramid.matrices(packet, &frobenius)? } else { Vec::new() },
            });
        }
        Ok(polynomials)
    }
}

impl fmt::Display for Twisted {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.driver.fmt(formatter)
    }
}
