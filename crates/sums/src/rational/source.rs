//! The power series of a connection as a source of matrices: their cost, and their precision.

use std::collections::BTreeMap;
use std::sync::Arc;

use dwork::driver::lattice::{self, ByCoset};
use dwork::driver::{BlockMatrix, EXACT, Matrices, Precision, Quote, Reply, Source, Wanted};
use dwork::{Estimate, Route};
use jacobian::{Meter, threads};
use num_rational::Rational64;
use padic::ramified::{InPi, Ramified, Splitting};
use padic::{Arithmetic, Automorphism, Computation, Costs, Echelon, LocalRing, Matrix, Ring, Scalars};
use polytope::Coset;

use super::character::Character;
use super::digits::Digits;
use super::images::{Images, Lift, exponents};
use super::reduction::{Forms, division};
use crate::{Error, Result};

/// The exponent of the basis in an integral lattice is seldom past this. The digits for it are set aside at first, if
/// the reduction can lose so many.
const LIKELY_EXPONENT: u64 = 128;

pub struct PowerSeries {
    pub character: Arc<Character>,
    pub route: Route,
}

/// All matrices are found to one precision.
fn precision(wanted: &Wanted) -> u64 {
    wanted.members[0].values().map(|(_, precision)| precision.absolute).max().unwrap_or(1)
}

/// The nanoseconds for the images of one coset and for their reduction, and the bytes.
fn cost(character: &Character, digits: &Digits) -> [f64; 3] {
    let (p, places) = (character.field.characteristic(), &character.places);
    let costs = Costs::of(p, digits.working, character.field.degree());
    let (p, width, length) = (p as f64, digits.width as f64, (digits.length + digits.width / 2) as f64);
    let (coordinates, parts) = if character.is_wild() { (p - 1.0, 2.0) } else { (1.0, 1.0) };

    let per_coordinate = 0.6 * parts * width * (costs.product + 1.0) + costs.reduction + costs.scaling;
    let per_term = 25.0 + 4.0 * costs.scalar_product + width * costs.scaling / 2.0 + coordinates * per_coordinate;
    let has_polar_part = places.iter().any(|place| place.is_origin() && place.pole > 0);
    let multiplied = length * (2.0 * coordinates - 1.0) * (width + if has_polar_part { 2.0 * p } else { 0.0 });
    let images = p * length * per_term + multiplied * (2.0 * costs.convolution + costs.reduction);

    let per_entry = 120.0 + coordinates * (parts * costs.product + 1.5 * costs.reduction + 10.0);
    let in_pi = coordinates * (coordinates * costs.product).min(4.0 * costs.convolution + 30.0);
    let reduction = 2.0 * length * width * (width + 3.0) * per_entry + 4.0 * width.powi(3) * (100.0 + in_pi);
    [images, reduction, (2.0 * multiplied + 20.0 * length * coordinates) * costs.bytes]
}

impl PowerSeries {
    fn digits(&self, wanted: &Wanted) -> Digits {
        let likely = 1 + u64::from(LIKELY_EXPONENT.ilog(self.character.field.characteristic()));
        let likely = likely.min(Digits::new(&self.character, precision(wanted)).loss);
        Digits::new(&self.character, precision(wanted) + likely + wanted.defect)
    }
}

impl Source for PowerSeries {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        if !matches!(
            (self.route, self.character.is_wild()),
            (Route::Auto | Route::Powers, _) | (Route::Splitting, true)
        ) {
            let why = "a rational function, or a polynomial with repeated roots, has only one p-adic route, `powers`";
            return Err(Error::Unsupported(why.into()));
        }
        let (digits, cosets) = (self.digits(wanted), wanted.members[0].len());
        let [images, reduction, bytes] = cost(&self.character, &digits);
        let seconds = (1e5 + cosets as f64 * (images + reduction)) * 1e-9;
        let estimate = Estimate { seconds, bytes: bytes * cosets.min(threads::count()) as f64 };
        let terms = u128::from(self.character.field.characteristic()) * digits.length as u128;
        let description = format!("power series, with about {terms} terms");
        Ok(Quote { estimate, digits: digits.working, route: Route::Powers, description })
    }

    fn matrices(&self, wanted: &Wanted, meter: Meter) -> Result<Reply<Vec<Matrices>>> {
        let (character, digits) = (&*self.character, &self.digits(wanted));
        padic::with_ring(&character.field, digits.working, Work { character, digits, wanted, meter })
    }
}

struct Work<'a> {
    character: &'a Character,
    digits: &'a Digits,
    wanted: &'a Wanted,
    meter: Meter<'a>,
}

/// The images in one coset, times π^scale.
struct Reduced<R: Ring> {
    rows: Vec<Vec<InPi<R>>>,
    /// The form that a relation has taken out of the basis.
    dropped: Option<usize>,
    /// The rows hold modulo this power of π.
    known: u64,
}

impl Work<'_> {
    fn reduced<R: Ring>(&self, images: &Images<R>, coset: &Coset, meter: Meter) -> Result<Reduced<R>> {
        let (local, lift, base) = (images.local, &images.lift, images.local.ring.base());
        let &Digits { digits, loss, working, width, ref orders, .. } = self.digits;
        let (ramification, [series, reduction, _]) = (local.degree as u64, cost(self.character, self.digits));
        let scale = local.multiple(&local.one(), &local.ring.one(), (ramification * loss) as usize);
        let mut numerators = images.numerators(coset, meter.part(series / (series + reduction)))?;
        numerators.iter_mut().flatten().for_each(|x| *x = local.mul(x, &scale));

        let meter = meter.part(reduction / (series + reduction) / 2.0);
        let lowered = exponents(base, coset).into_iter().zip(orders).map(|(e, &k)| base.sub(&e, &base.word(k as u64)));
        let mut forms = Forms { local, lift, width, exponents: lowered.collect(), numerators };
        forms.lower_degree(meter)?;
        for (j, &order) in orders.iter().enumerate() {
            forms.lower_pole(j, order, meter.part(1.0 / orders.len() as f64))?;
        }
        let (mut rows, known) = (std::mem::take(&mut forms.numerators), ramification * digits);
        if self.character.is_ramified_at_infinity() {
            return Ok(Reduced { rows, dropped: None, known });
        }

        // Some x^n y is a unit at ∞, and its derivative is one more relation.
        let degrees = self.character.places.iter().zip(coset.numerators()).map(|(place, e)| place.degree() as i64 * e);
        forms.push_exact(&scale, (degrees.sum::<i64>() / coset.order()) as usize);
        forms.lower_degree(meter.part(0.0))?;
        let relation = &forms.numerators[0];
        let pivot = relation.iter().enumerate().filter_map(|(i, x)| Some((local.order(x)?, i))).min();
        let (order, pivot) = pivot.ok_or_else(|| Error::SelfCheck("a relation vanishes".into()))?;
        let relation: Vec<_> = relation.iter().map(division(local, &relation[pivot])).collect::<Result<_>>()?;
        let least = rows.iter().filter_map(|row| local.order(&row[pivot])).fold(known, u64::min);
        for row in &mut rows {
            let factor = row[pivot].clone();
            row.iter_mut().zip(&relation).for_each(|(x, c)| *x = local.sub(x, &local.mul(c, &factor)));
            row.remove(pivot);
        }
        let known = known.min((ramification * (working - loss)).saturating_sub(order) + least);
        Ok(Reduced { rows, dropped: Some(pivot), known })
    }
}

impl Computation for Work<'_> {
    type Output = Result<Reply<Vec<Matrices>>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (p, character, digits) = (ring.prime(), self.character, self.digits);
        let (splitting, sigma) = (Splitting::new(p, ring.digits()), Automorphism::inverse_frobenius(ring));
        let mut local = Ramified::new(ring, &splitting);
        if !character.is_wild() {
            // This makes it Z_q itself, where π is p times a unit.
            local.degree = 1;
        }
        let (local, unit) = (&local, ring.base().big_integer(&splitting.dwork_unit()));
        let [lift, conjugate] = [None, Some(&sigma)].map(|sigma| Lift::new(ring, character, &unit, sigma));
        let images = Images { local, character, digits, lift, conjugate };

        let cosets = Vec::from_iter(self.wanted.members[0].keys());
        let meter = self.meter.part(1.0 / cosets.len() as f64);
        let reduced = threads::try_map(cosets.len(), &|i| self.reduced(&images, cosets[i], meter))?;
        let reduced = BTreeMap::from_iter(cosets.into_iter().zip(reduced));
        let matrix = |(&coset, own): (&&Coset, &Reduced<R>)| {
            let dropped = reduced[&coset.times(p as i64)].dropped;
            let rows = own.rows.iter().enumerate().filter(|&(i, _)| Some(i) != dropped).map(|(_, row)| row.clone());
            (coset.clone(), Matrix::from_rows(own.rows[0].len(), rows))
        };
        let matrices: ByCoset<_> = reduced.iter().map(matrix).collect();

        let (ramification, known) = (local.degree as u64, reduced.values().map(|own| own.known).min().unwrap_or(0));
        let scale = ramification * digits.loss;
        let spare = known.checked_sub(scale + ramification * precision(self.wanted));
        let pi = local.multiple(&local.one(), &ring.one(), 1);
        let integral = spare.map(|spare| lattice::integral(local, &pi, &sigma, matrices, [scale, spare], self.meter));
        let Some((matrices, lost)) = integral.transpose()?.flatten() else {
            return Ok(Reply::Defect(2 * self.wanted.defect + 1 + digits.loss / 2));
        };
        let absolute = (known - scale - lost) / ramification;
        let block = |(coset, matrix): (Coset, Matrix<InPi<R>>)| {
            let (echelon, _) = Echelon::new(local, lattice::rows(&matrix), matrix.rows());
            let slope = |i: usize| echelon.rows.get(i).map_or(EXACT, |row| row.valuation).min(ramification * absolute);
            let slopes = (0..matrix.rows()).map(|i| Rational64::new(slope(i) as i64, ramification as i64)).collect();
            let (matrix, precision) = (matrix.map(|x| local.export(x)), Precision { absolute, relative: EXACT });
            (coset, BlockMatrix { matrix, precision, slopes, in_monomials: None, at_point: None })
        };
        Ok(Reply::Done(vec![matrices.into_iter().map(block).collect()]))
    }
}
