//! The digits and the cost of the Frobenius structures of some blocks.

use std::collections::BTreeMap;

use deformation::{Bounds, Growth};
use frobenius::Degrees;
use jacobian::Meter;
use padic::{Computation, Costs, Ring};
use polytope::Coset;

use super::block::{self, Block};
use super::{Pencil, locus, scalar, unsuitable};
use crate::driver::{Choice, Orbit, Precision, Wanted};
use crate::sources::of_one_fibre;
use crate::{Estimate, Limits, Result, Route};

/// The cosets that generate one cyclic group, by orbits. Their structures are found together.
pub(super) struct Group {
    pub orbits: Vec<Vec<Coset>>,
    /// The digits that are wanted, and those that the structures are made for. A rough start loses the difference.
    pub wanted: u64,
    pub digits: u64,
}

/// How the structures of a pencil will be found. Its sizes come from a trial in one word, and are no more than a forecast:
/// the work states its own bounds, and asks for another schedule if they need more digits.
pub(crate) struct Schedule {
    pub(super) groups: Vec<Group>,
    /// Whether a source gives the first fibre to all digits, and not only roughly.
    pub is_known: bool,
    pub(super) start: Choice,
    /// The digits of the ring.
    pub digits: u64,
    /// For each coset, its rank and the degree of its structure.
    pub sizes: BTreeMap<Coset, (usize, usize)>,
    pub estimate: Estimate,
    pub(super) further: u64,
}

/// What decides the bounds and the cost of a block.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub defect: u64,
    pub has_hodge_slopes: bool,
    /// Of the recurrence of its solutions.
    pub order: usize,
    /// Of its structure.
    pub degree: usize,
}

struct Trial<'a>(&'a Pencil, &'a Coset, u64, Meter<'a>);

impl Computation for Trial<'_> {
    type Output = Result<Sizes>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let Self(pencil, coset, digits, meter) = self;
        let block = Block::new(ring, &pencil.base, &pencil.lifted(ring), coset, Some(digits), meter)?;
        Ok(block.sizes(block.poles(ring, pencil, coset, digits, meter)?.degree))
    }
}

impl<E: Clone + Send + Sync> Block<E> {
    pub(super) fn sizes(&self, degree: usize) -> Sizes {
        Sizes { defect: self.defect, has_hodge_slopes: self.has_hodge_slopes, order: self.connection.order(), degree }
    }
}

impl Group {
    pub fn cosets(&self) -> impl Iterator<Item = &Coset> + Clone {
        self.orbits.iter().flatten()
    }

    /// How fast the denominators of the solutions grow, given the sizes of the blocks.
    ///
    /// A term of Y(t) Y(s)^-1 is the reduction of a form, so the theorem on the loss gives the rate n. That matrix is also
    /// M(t) Y(t^p) Y(s^p)^-1 M(s)^-1. So the rate is at most the valuation of det M, and the range of the Hodge slopes
    /// where these are the elementary divisors.
    pub fn growth(&self, pencil: &Pencil, sizes: &[Sizes]) -> Result<Growth> {
        let (base, n) = (&pencil.base, pencil.base.cone.dimension());
        let constant = sizes.iter().map(|sizes| sizes.defect).max().unwrap_or(0);
        let is_hodge = base.field.characteristic() > n as u64 + 1 && sizes.iter().all(|sizes| sizes.has_hodge_slopes);
        let rate = |coset: &Coset| {
            let slopes = base.slopes(coset)?;
            Result::Ok(if is_hodge {
                slopes[slopes.len() - 1] - slopes[0]
            } else {
                slopes.iter().sum::<usize>().min(n)
            })
        };
        let rate = if constant > 0 {
            n
        } else {
            self.cosets().map(rate).try_fold(0, |most, rate| rate.map(|rate| rate.max(most)))?
        };
        Ok(Growth { constant, rate: rate as u64, order: self.orbits[0][0].order() as u64, shift: n as u64 + 1 })
    }

    /// The bounds on a structure of this degree.
    pub fn bounds(&self, pencil: &Pencil, growth: Growth, degree: usize) -> Bounds {
        let p = pencil.base.field.characteristic();
        Bounds { p, digits: self.digits, degree, growth, is_centred: pencil.is_centred }
    }
}

/// The digits of the ring that a structure needs. A defect costs some in the connection, and some in the first fibre.
///
/// Where the basis fails, the residue of the trace of the connection is the order to which it fails. That is far below
/// 2^24, so modulo more than that the connection shows a pole there.
pub(super) fn working_digits(bounds: &Bounds, is_known: bool) -> u64 {
    let for_poles = u64::from((1u64 << 24).ilog(bounds.p)) + 1;
    bounds.working_digits(is_known).max(bounds.digits_of_start()).max(for_poles) + 3 * bounds.growth.constant
}

impl Schedule {
    /// For the matrices into some cosets, with so many digits beyond those that the trial asks for.
    pub fn new(
        pencil: &Pencil,
        wanted: &BTreeMap<Coset, (usize, Precision)>,
        is_known: bool,
        further: u64,
        limits: Limits,
        meter: Meter,
    ) -> Result<Self> {
        let (base, p, n) = (&pencil.base, pencil.base.field.characteristic(), pencil.base.cone.dimension());
        let (mut groups, mut starts, mut trials) = (Vec::new(), BTreeMap::new(), Vec::new());
        let (mut digits, mut defect, mut all) = (1, 0, Vec::new());
        for orbits in Orbit::by_cyclic_group(wanted.keys().cloned(), p, 1) {
            let orbits = Vec::from_iter(orbits.into_iter().map(|orbit| orbit.members));
            let most = orbits.iter().flatten().try_fold(1, |most, coset| Some(wanted.get(coset)?.1.absolute.max(most)));
            let most = most.ok_or_else(|| unsuitable("the conjugates of a coset are not wanted"))?;
            let mut group = Group { orbits, wanted: most, digits: most };
            let rough = if is_known { 0 } else { scalar::digits_of_start(pencil, &group)? };
            if !is_known {
                // A rough start costs up to four times the denominators of a solution, at a degree of a few times p N.
                let rate = base.slopes(&group.orbits[0][0])?.iter().sum::<usize>().min(n) as u64;
                group.digits += rough + (3 * rate + 1) * u64::from((8 * p * (most + rough)).ilog(p)) + further;
            }
            // Blocks with the same slopes are much alike, so one of them is tried.
            let mut trial = |coset: &Coset| {
                let key = (base.slopes(coset)?, Degrees::of(coset), group.digits);
                if let Some((_, sizes)) = trials.iter().find(|(tried, _)| *tried == key) {
                    return Ok(*sizes);
                }
                let word = u64::from((u64::MAX >> 1).ilog(p));
                let sizes = padic::with_ring(&base.field, word, Trial(pencil, coset, group.digits, meter.part(0.0)))?;
                trials.push((key, sizes));
                Ok(sizes)
            };
            let sizes = group.cosets().map(&mut trial).collect::<Result<Vec<_>>>()?;
            let growth = group.growth(pencil, &sizes)?;
            let bounds = group.bounds(pencil, growth, sizes.iter().map(|sizes| sizes.degree).max().unwrap_or(0));
            let of_start = if is_known { bounds.digits_of_start() + further } else { rough } + growth.constant;
            for (coset, sizes) in group.cosets().zip(sizes) {
                starts.insert(coset.clone(), (wanted[coset].0, Precision { absolute: of_start, relative: of_start }));
                all.push((coset.clone(), wanted[coset].0, sizes.order, Bounds { degree: sizes.degree, ..bounds }));
            }
            (digits, defect) = (digits.max(working_digits(&bounds, is_known) + further), defect.max(growth.constant));
            groups.push(group);
        }
        let start = Choice::new(
            &of_one_fibre(base, Route::Auto),
            Wanted { members: vec![starts], defect, in_monomials: true },
            limits,
        )?;

        let (costs, mut estimate) = (Costs::of(p, digits, base.field.degree()), start.estimate());
        for (coset, rank, order, bounds) in &all {
            let (rank, length) = (*rank as f64, bounds.length() as f64);
            let terms = if pencil.is_centred { length / p as f64 } else { length };
            let solution = (*order as f64 * (rank + 1.0) + 2.0) * (costs.product + 0.3) + 2.0 * costs.reduction + 10.0;
            let product = costs.entry_of_product(rank * terms).min(2.5 * rank * costs.convolution) + 15.0;
            // Away from 0 the right factor has a recurrence that is p times as long.
            let steps = length + terms * if pencil.is_centred { 1.0 } else { p as f64 };
            let equations = if is_known { 0.0 } else { 3.0 * rank * rank * (terms + rank * rank) * costs.product };
            let seconds = 1e-9 * rank * rank * (steps * solution + length * product + equations);
            let bytes = 2.5 * rank * rank * length * costs.bytes;
            estimate =
                estimate.then(block::estimate(base, pencil.degree(), coset, &costs)?).then(Estimate { seconds, bytes });
        }
        let sizes = all.iter().map(|(coset, rank, _, bounds)| (coset.clone(), (*rank, bounds.degree))).collect();
        Ok(Self { groups, is_known, start, digits, sizes, estimate, further })
    }

    /// The cost of making one, which is that of a block or a few. With many digits their poles need the degenerate fibres.
    pub fn cost_of_planning(pencil: &Pencil, wanted: &BTreeMap<Coset, (usize, Precision)>) -> Result<Estimate> {
        let (base, degree, n) = (&pencil.base, pencil.degree(), pencil.base.cone.dimension());
        let (p, a) = (base.field.characteristic(), base.field.degree());
        let of_block = block::estimate(base, degree, &Coset::zero(n + 1), &Costs::of(p, 1, a))?;
        let has_many_digits = wanted.values().any(|(_, precision)| precision.absolute > n as u64 + 1);
        Ok(if has_many_digits { of_block.then(locus::estimate(base, degree, a)?) } else { of_block })
    }

    /// The share of the time that goes to the first fibre.
    pub(super) fn share_of_start(&self) -> f64 {
        self.start.estimate().seconds / self.estimate.seconds
    }

    /// For a plan.
    pub fn description(&self) -> String {
        let degree = self.sizes.values().map(|sizes| sizes.1).max().unwrap_or(0);
        let route = self.start.route().unwrap_or_default().name();
        format!("{}, from a fibre by {route}, with degree {degree}", Route::Deformation.name())
    }
}
