//! The same steps on cosets of the caller's choice. Their polynomials are those of character sums, and lie in Z_q.

use std::fmt;

use frobenius::Degrees;
use jacobian::{Meter, threads};
use num_bigint::BigInt;
use padic::{Arithmetic, Automorphism, Computation, Field, Ring, Scalars};
use polytope::Coset;
use rustc_hash::FxHashMap;
use weil::Shape;

use super::{LARGEST_PRIME, Plan, wanted};
use crate::norm::{GammaValues, Ingredients};
use crate::packet::{Orbit, Packet, Stage};
use crate::precision::{EXACT, Precision};
use crate::pyramid::Pyramid;
use crate::{Error, Estimate, FrobeniusMatrix, Options, Result, Term, display};

/// The operator C of a nondegenerate polynomial, on the pure parts of any cosets of order prime to p.
pub struct Twisted(Plan);

/// What C does on an orbit γ, γ/p, γ/p², …, whose first coset q^f fixes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrbitPolynomial {
    /// det(1 − T C^(af)) on γ, ascending, each coefficient by its coordinates in Z_q.
    pub coefficients: Vec<Vec<BigInt>>,
    /// For the steps into γ, p γ, p² γ, …: the valuations of the columns, less the shift, and the precision.
    pub steps: Vec<(Vec<u64>, Precision)>,
    /// The matrix of each step, if they were asked for.
    pub matrices: Vec<FrobeniusMatrix>,
}

impl Twisted {
    /// For one term or more. No orbit is selected yet, and the precision of the options is not used.
    pub fn new(field: &Field, terms: &[Term], options: &Options) -> Result<Self> {
        let pyramid = Pyramid::new(field, terms, options.keep_apexes && terms.len() > 1)?;
        Ok(Self(Plan { pyramid, options: options.clone(), packets: Vec::new(), schedule: None }))
    }

    /// The coset of Σ e_i A_i, for the e_i with these numerators.
    pub fn coset(&self, numerators: &[i64], denominator: i64) -> Result<Coset> {
        let points = self.0.pyramid.span.coordinates();
        let coordinate = |j: usize| {
            let entries = points.iter().map(|point| if j == 0 { 1 } else { point[j - 1] });
            let sum: i128 = entries.zip(numerators).map(|(x, &e)| i128::from(x) * i128::from(e)).sum();
            sum.checked_rem(denominator.into()).unwrap_or(0) as i64
        };
        Ok(Coset::new((0..=self.0.pyramid.span.dimension()).map(coordinate).collect(), denominator)?)
    }

    /// The Hodge slopes of C on the pure part of a coset: an ascending list, and a shift that is added to each.
    pub fn slopes(&self, coset: &Coset) -> Result<(Vec<usize>, usize)> {
        let parts = self.0.pyramid.parts(coset)?;
        Ok((self.0.pyramid.base_slopes(&parts)?, parts.shift()))
    }

    /// Plans the orbits of these cosets, each of which must have a pure part.
    pub fn select(&mut self, cosets: &[(Coset, Precision)]) -> Result<()> {
        let pyramid = &self.0.pyramid;
        let (p, a) = (pyramid.field.characteristic(), pyramid.field.degree());
        if p > LARGEST_PRIME && !cosets.is_empty() {
            return Err(Error::TooLarge(format!("the p-adic method takes primes up to 2^{}", LARGEST_PRIME.ilog2())));
        }
        let packet = |(coset, precision): &(Coset, Precision)| {
            let orbit = Orbit::new(pyramid, coset, &mut Default::default())?;
            let (period, degree) = (orbit.0.len() / orbit.conjugates(a), orbit.0[0].slopes.len());
            if degree == 0 || (coset.order() as u64).is_multiple_of(p) {
                return Err(Error::Unsupported("a coset must have a pure part, and an order prime to p".into()));
            }
            let shape = Shape { p, extension_degree: a * period, weight: pyramid.span.dimension(), degree };
            Ok(Packet { orbits: vec![orbit], period, shape, modulo: None, precision: *precision })
        };
        self.0.packets = cosets.iter().map(packet).collect::<Result<_>>()?;
        let planner = self.0.planner().filter(|_| !cosets.is_empty());
        self.0.schedule = planner.map(|planner| planner.schedule(&wanted(&self.0.packets))).transpose()?;
        Ok(())
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.0.estimate()
    }

    /// The polynomial of each selected orbit, worked out modulo p^digits; its steps say how much of that is right.
    ///
    /// With `gamma` it is that of Γ_p(g) C, where g + Z are the degrees that a step leaves. Dwork's operator α is
    /// this times π^(p g′ − g), by the formula of Gross and Koblitz.
    pub fn run(&self, digits: u64, gamma: bool) -> Result<Vec<OrbitPolynomial>> {
        let Plan { pyramid, options, packets, schedule } = &self.0;
        let silent = |_| true;
        let sink: &(dyn Fn(f64) -> bool + Sync) = options.progress.as_deref().map_or(&silent, |sink| sink);
        let meter = Meter::new(sink, schedule.as_ref().map_or(0.0, |schedule| schedule.estimate().seconds));
        let planner = self.0.planner().filter(|_| !packets.is_empty());
        let steps = planner.map(|planner| planner.compute(&wanted(packets), schedule.as_ref(), meter));
        let ingredients = Ingredients::new(pyramid, steps.transpose()?.unwrap_or_default(), packets);

        let relative = packets.iter().map(|packet| packet.precision.relative).max().unwrap_or(1);
        let wholes = packets.iter().flat_map(Packet::stages).map(|stage| stage.parts.whole);
        let gamma = gamma.then(|| padic::with_ring(&pyramid.field, relative, GammaValues(wholes.collect())));
        let norms = Norms { ingredients: &ingredients, packets, gamma: gamma.as_ref() };
        let polynomials = padic::with_ring(&pyramid.field, digits, norms);

        let step = |stage: &Stage| {
            let exact = (vec![0], Precision { absolute: EXACT, relative: EXACT });
            let (slopes, known) = ingredients.step(stage).map_or(exact, |step| (step.slopes.clone(), step.precision));
            let has_gamma = gamma.is_some() || !stage.parts.apexes.is_empty();
            (slopes, Precision { relative: known.relative.min(if has_gamma { relative } else { EXACT }), ..known })
        };
        let finish = |(packet, coefficients): (&Packet, _)| {
            let matrices = if options.matrices { display::matrices(&ingredients, packet)? } else { Vec::new() };
            Ok(OrbitPolynomial { coefficients, steps: packet.orbits[0].0.iter().rev().map(step).collect(), matrices })
        };
        packets.iter().zip(polynomials).map(finish).collect()
    }
}

impl fmt::Display for Twisted {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

struct Norms<'a> {
    ingredients: &'a Ingredients<'a>,
    packets: &'a [Packet],
    gamma: Option<&'a FxHashMap<Degrees, BigInt>>,
}

impl Computation for Norms<'_> {
    type Output = Vec<Vec<Vec<BigInt>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (sigma, base) = (Automorphism::inverse_frobenius(ring), ring.base());
        threads::map(self.packets.len(), &|i| {
            let orbit = &self.packets[i].orbits[0];
            let values = orbit.0.iter().filter_map(|stage| Some(base.big_integer(&self.gamma?[&stage.parts.whole])));
            let turn = values.fold(base.one(), |product, value| base.mul(&product, &value));
            let scalar = base.pow(&turn, &orbit.turns(ring.field().degree()).into());
            let polynomial = self.ingredients.orbit_polynomial(ring, &sigma, orbit);
            let scaled = polynomial.iter().zip(base.powers(&scalar, polynomial.len()));
            scaled.map(|(c, power)| ring.to_integers(&ring.scale(c, &power))).collect()
        })
    }
}
