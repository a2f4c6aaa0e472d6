//! The source for a large extension: f is a fibre of a pencil over F_p, whose Frobenius structure is evaluated there.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use deformation::{Point, Structure};
use jacobian::{Meter, threads};
use num_bigint::BigInt;
use padic::{Computation, Costs, FieldElement, Matrix, Ring};
use polytope::Coset;

use super::{declined, of_one_fibre};
use crate::driver::{AtPoint, BlockMatrix, EXACT, Matrices, Precision, Quote, Reply, Source, Wanted};
use crate::hypersurface::base::Base;
use crate::pencil::{Found, LEAST_DEGREE, Pencil, Schedule, Work};
use crate::{Error, Estimate, Limits, Result, Route};

/// The series have about p N terms.
const LARGEST_PRIME: u64 = 1 << 24;
/// From so many digits on, a circuit over a small field is worth a pencil too.
const MANY_DIGITS: u64 = 16;
/// With fewer digits than this, a pencil is sought only if the other sources take more than its least cost, in seconds.
const FEW_DIGITS: u64 = 40;
const LEAST_SECONDS: f64 = 0.03;
/// The search for a first fibre tests about so many, if all are degenerate.
const MOST_STARTS: f64 = 50.0;
/// A schedule that would take longer to make is left to the run, which the limits guard.
const LONG_PLANNING: f64 = 1.0;

pub struct Deformation {
    base: Arc<Base>,
    /// With the point of f.
    pencil: Arc<OnceLock<Result<(Pencil, FieldElement)>>>,
    /// Whether another source gives the first fibre to all digits.
    is_known: bool,
    is_asked_for: bool,
    /// The first schedule that was made, and the matrices that it is for.
    first: OnceLock<(Cosets, Arc<Schedule>)>,
}

type Cosets = BTreeMap<Coset, (usize, Precision)>;

fn most_digits(wanted: &Wanted) -> u64 {
    wanted.members[0].values().map(|(_, precision)| precision.absolute).max().unwrap_or(0)
}

impl Deformation {
    /// The two ways to start.
    pub fn both(base: &Arc<Base>, is_asked_for: bool) -> [Box<dyn Source>; 2] {
        let pencil = Arc::default();
        [true, false].map(|is_known| {
            Box::new(Self {
                base: base.clone(),
                pencil: Arc::clone(&pencil),
                is_known,
                is_asked_for,
                first: OnceLock::new(),
            }) as _
        })
    }

    /// The pencil, the point of f, and the cost of a schedule.
    fn pencil(&self, wanted: &Wanted) -> Result<(&Pencil, &FieldElement, Estimate)> {
        let (p, a) = (self.base.field.characteristic(), self.base.field.degree());
        let digits = most_digits(wanted);
        if wanted.in_monomials || p > LARGEST_PRIME {
            return Err(declined("deformation shows no matrices, and takes primes up to 2^24"));
        }
        if !self.is_asked_for && a < LEAST_DEGREE && digits < MANY_DIGITS {
            return Err(declined("deformation is for many digits"));
        }
        let is_quick =
            |source: &dyn Source| source.quote(wanted).is_ok_and(|quote| quote.estimate.seconds < LEAST_SECONDS);
        if !self.is_asked_for
            && digits < FEW_DIGITS
            && of_one_fibre(&self.base, Route::Auto).iter().any(|source| is_quick(&**source))
        {
            return Err(declined("deformation is for longer work"));
        }
        let sizes = self.base.sizes(&Coset::zero(self.base.cone.dimension() + 1))?;
        if !self.is_asked_for && MOST_STARTS * sizes.module_cost(&Costs::of(p, 1, 2)).seconds > LONG_PLANNING {
            return Err(declined("the search for a first fibre is too long"));
        }
        let (pencil, point) = self.pencil.get_or_init(|| Pencil::through(&self.base)).as_ref().map_err(Error::clone)?;
        let planning = Schedule::cost_of_planning(pencil, &wanted.members[0])?;
        // The other sources cost at least a cube of the digits.
        if !self.is_asked_for && planning.seconds > 1e-5 * (digits as f64 + 2.0).powi(3) {
            return Err(declined("the pencil through f is too large"));
        }
        Ok((pencil, point, planning))
    }

    fn schedule(&self, pencil: &Pencil, cosets: &Cosets, meter: Meter) -> Result<Arc<Schedule>> {
        if let Some((_, schedule)) = self.first.get().filter(|(first, _)| first == cosets) {
            return Ok(schedule.clone());
        }
        let schedule = match Schedule::new(pencil, cosets, self.is_known, 0, Limits::default(), meter) {
            Err(Error::TooLarge(why)) => return Err(Error::Unsupported(why)),
            schedule => Arc::new(schedule?),
        };
        self.first.get_or_init(|| (cosets.clone(), schedule.clone()));
        Ok(schedule)
    }

    /// The cost of the values of the structures, and of their norms.
    fn cost_at_point(&self, wanted: &Wanted, schedule: &Schedule) -> Result<Estimate> {
        let (p, a) = (self.base.field.characteristic() as f64, self.base.field.degree() as f64);
        // A product of two elements, with its remainder.
        let product = |digits: f64| 3e3 + a * (100.0 + 4.0 * digits * p.log2());
        let (mut nanoseconds, mut most) = (0.0, 1.0);
        for ((coset, (rank, precision)), (_, degree)) in wanted.members[0].iter().zip(schedule.sizes.values()) {
            let (rank, digits, slopes) = (*rank as f64, precision.absolute as f64, self.base.slopes(coset)?);
            let is_split = slopes.windows(2).all(|pair| pair[0] < pair[1]) && coset.times(p as i64) == *coset;
            nanoseconds += 0.7 * (rank * rank + 1.0) * (*degree as f64 / a + p) * product(digits);
            nanoseconds += if is_split {
                rank * (rank - 1.0) * p * (0.7 * digits * product(4.0) + 10.0 * product(digits))
                    + rank * (2.0 * digits.sqrt() + 3.0 * p + 10.0) * product(digits)
            } else {
                let digits = digits + a * slopes.iter().sum::<usize>() as f64;
                let products = 2.0 * rank * a.sqrt() + rank * rank * (rank + p);
                a.log2() * (products * product(digits) + (rank * rank + 1.0) * a * a * (30.0 + digits * p.log2() / 5.0))
            };
            most = digits.max(most);
        }
        nanoseconds += p * (most * product(4.0) + 10.0 * product(most)) + 20.0 * p * p * a;
        let terms = schedule.sizes.values().map(|&(rank, degree)| (rank * rank * degree) as f64).sum::<f64>();
        Ok(Estimate { seconds: nanoseconds * 1e-9, bytes: terms * (64.0 + schedule.digits as f64 * p.log2() / 4.0) })
    }
}

impl Source for Deformation {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        let (pencil, _, planning) = self.pencil(wanted)?;
        if planning.seconds > LONG_PLANNING {
            // The work repeats the trial in a wider ring, and its series are the longer the more digits they have.
            let digits = most_digits(wanted);
            let estimate = Estimate {
                seconds: planning.seconds * (10.0 + digits as f64),
                bytes: planning.bytes * (1.0 + digits as f64),
            };
            let description = "deformation, of a large pencil".into();
            return Ok(Quote { estimate, digits, route: Route::Deformation, description });
        }
        let schedule = self.schedule(pencil, &wanted.members[0], Meter::silent())?;
        let estimate = schedule.estimate.then(self.cost_at_point(wanted, &schedule)?);
        Ok(Quote { estimate, digits: schedule.digits, route: Route::Deformation, description: schedule.description() })
    }

    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>> {
        match self.at_point(wanted, meter) {
            Err(reason @ Error::Unsupported(_)) => Ok(Reply::Unfit(reason)),
            matrices => Ok(Reply::Done(vec![matrices?])),
        }
    }
}

impl Deformation {
    fn at_point(&self, wanted: &Wanted, meter: Meter) -> Result<Matrices> {
        let ((pencil, element, _), cosets) = (self.pencil(wanted)?, &wanted.members[0]);
        let schedule = self.schedule(pencil, cosets, meter)?;
        let share =
            schedule.estimate.seconds / (schedule.estimate.seconds + self.cost_at_point(wanted, &schedule)?.seconds);
        let over_z = |work: Work| padic::with_ring(&pencil.base.field, work.schedule.digits, OverZ(work));
        let structures = schedule.run(pencil, cosets, Limits::default(), meter.part(share), &over_z)?;
        let digits = structures.iter().map(|(_, structure, _)| structure.digits).max().unwrap_or(1);
        let point = Arc::new(Point::new(&self.base.field, element, digits, meter)?);
        let value = |i: usize| {
            let (coset, structure, poles) = &structures[i];
            let matrix =
                point.value(structure, poles)?.ok_or_else(|| declined("the basis of the pencil fails at f"))?;
            meter.advance((1.0 - share) / structures.len() as f64)?;
            let height = self.base.slopes(coset)?.iter().sum::<usize>() as u64;
            let found = BlockMatrix {
                matrix: Matrix::from_rows(0, []),
                precision: Precision { absolute: structure.digits, relative: EXACT },
                slopes: point.slopes(&matrix, height + 1).into_iter().map(|slope| (slope as i64).into()).collect(),
                in_monomials: None,
                at_point: Some(AtPoint { point: point.clone(), element: element.clone(), matrix }),
            };
            Result::Ok((coset.clone(), found))
        };
        Ok(threads::try_map(structures.len(), &value)?.into_iter().collect())
    }
}

/// The structure of each coset, and the poles of its connection, with integer coefficients.
struct OverZ<'a>(Work<'a>);

impl Computation for OverZ<'_> {
    type Output = Result<Option<Vec<(Coset, Structure<BigInt>, Vec<BigInt>)>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let integer = |c: &R::Element| ring.to_integers(c).remove(0);
        let export =
            |found: Found<_>| (found.coset, found.structure.map(integer), found.poles.iter().map(integer).collect());
        let group =
            |i: usize| Result::Ok(self.0.structures(ring, i)?.map(|all| Vec::from_iter(all.into_iter().map(export))));
        let groups = threads::try_map(self.0.groups(), &group)?.into_iter().collect::<Option<Vec<_>>>();
        Ok(groups.map(|groups| groups.into_iter().flatten().collect()))
    }
}
