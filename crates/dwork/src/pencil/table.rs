//! The matrices of all fibres of a pencil over a field, and their limits where the connection has a pole.

use std::collections::BTreeMap;

use deformation::{SingularPoint, Teichmullers};
use jacobian::threads;
use num_bigint::{BigInt, BigUint};
use num_rational::Rational64;
use padic::{Automorphism, Computation, Costs, Field, FieldElement, Matrix, Ring, prime_power};
use polytope::Coset;

use super::structures::Found;
use super::{Schedule, Work, unsuitable};
use crate::driver::{BlockMatrix, EXACT, Matrices, Precision};
use crate::{Estimate, Result};

/// The matrices into one coset.
pub(super) struct Column {
    pub coset: Coset,
    rank: usize,
    digits: u64,
    /// For ω^0, ω^1, …, 0: whether the connection and the structure are regular there.
    is_regular: Vec<bool>,
    /// For each of these, each coordinate of each entry, in `width` words.
    words: Vec<u32>,
    width: usize,
    /// The slopes of each, or those of all.
    slopes: Vec<Rational64>,
    /// At some poles: the matrices on the rest of the invariants and on their vanishing part.
    pub limits: BTreeMap<FieldElement, [BlockMatrix; 2]>,
}

/// The fibres are named by their distance from the start.
pub(super) struct Table {
    field: Field,
    /// The exponent of ω in each element, in the order of [`Field::elements`].
    logarithms: Vec<u32>,
    pub columns: Vec<Column>,
}

/// The work of making a table. With `only`, it has the limit at that fibre and nothing else.
pub(super) struct Tabulation<'a> {
    pub work: Work<'a>,
    pub only: Option<&'a FieldElement>,
}

fn number(field: &Field, x: &FieldElement) -> usize {
    x.coordinates().iter().rev().fold(0, |number, &c| number * field.characteristic() as usize + c as usize)
}

impl Table {
    /// The matrices of a fibre, unless it is a pole.
    pub fn matrices(&self, fibre: &FieldElement) -> Option<Matrices> {
        let (i, a) = (*self.logarithms.get(number(&self.field, fibre))? as usize, self.field.degree());
        let matrix = |column: &Column| {
            let (rank, size) = (column.rank, column.rank * column.rank * a * column.width);
            let mut coordinates =
                column.words[i * size..].chunks(column.width).map(|words| BigInt::from(BigUint::from_slice(words)));
            BlockMatrix {
                matrix: Matrix::from_fn(rank, rank, |_, _| vec![coordinates.by_ref().take(a).collect()]),
                precision: Precision { absolute: column.digits, relative: EXACT },
                slopes: column.slopes[i * rank % column.slopes.len()..][..rank].to_vec(),
                in_monomials: None,
                at_point: None,
            }
        };
        self.columns.iter().map(|column| column.is_regular[i].then(|| (column.coset.clone(), matrix(column)))).collect()
    }

    /// The cost of a whole table, given the structures.
    pub fn estimate(field: &Field, schedule: &Schedule) -> Estimate {
        let (p, a) = (field.characteristic(), field.degree());
        let (q, costs) = ((p as f64).powi(a as i32), Costs::of(p, schedule.digits, a));
        let entries = schedule.sizes.values().map(|&(rank, _)| (rank * rank + 2) as f64).sum::<f64>();
        let largest = schedule.sizes.values().map(|&(rank, _)| (rank * rank + 12) as f64).fold(0.0, f64::max);
        let entry = 3.0 * (costs.convolution + costs.product + costs.reduction) + 150.0 * a as f64;
        Estimate {
            seconds: 1e-9 * q * (entries * entry + 1e3),
            bytes: q * (entries / 2.0 + 2.0 * largest) * costs.bytes,
        }
    }
}

impl Computation for Tabulation<'_> {
    type Output = Result<Option<Table>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let (Self { work, only }, field) = (&self, ring.field());
        let mut elements = Vec::new();
        if only.is_none() {
            let order = u64::try_from(field.order()).map_err(|_| unsuitable("the field is too large"))? - 1;
            let generator = field.root_of_unity(order).ok_or_else(|| unsuitable("the field has no known generator"))?;
            elements.extend(
                std::iter::successors(Some(field.one()), |x| Some(field.mul(x, &generator))).take(order as usize),
            );
            elements.push(field.zero());
        }
        let points =
            only.is_none().then(|| Teichmullers::new(ring, &elements[1 % (elements.len() - 1)], elements.len() - 1));
        let sigma = Automorphism::inverse_frobenius(ring);
        let group = |i: usize| {
            let structures = match work.pencil.base.field.degree() == field.degree() {
                true => work.structures(ring, i)?,
                false => {
                    work.structures(ring.base(), i)?.map(|all| all.iter().map(|found| found.embedded(ring)).collect())
                }
            };
            let Some(all) = structures else { return Ok(None) };
            let column = |found: &Found<R::Element>| {
                let mut column = self.column(ring, found, points.as_ref())?;
                let source =
                    all.iter().find(|source| source.coset == found.coset.times(ring.prime() as i64)).unwrap_or(found);
                let poles = elements
                    .iter()
                    .zip(&column.is_regular)
                    .filter(|(_, is_regular)| !**is_regular)
                    .map(|(pole, _)| pole);
                let limit =
                    |pole: &FieldElement| Some((pole.clone(), self.limit(ring, &sigma, [source, found], pole)?));
                column.limits = poles.chain(*only).filter_map(limit).collect();
                Ok(column)
            };
            all.iter().map(column).collect::<Result<Vec<_>>>().map(Some)
        };
        let groups = threads::try_map(work.groups(), &group)?.into_iter().collect::<Option<Vec<_>>>();
        let mut logarithms = vec![0; elements.len()];
        elements.iter().zip(0..).for_each(|(x, i)| logarithms[number(field, x)] = i);
        Ok(groups.map(|groups| Table {
            field: field.clone(),
            logarithms,
            columns: groups.into_iter().flatten().collect(),
        }))
    }
}

impl<E: Clone + Send + Sync> Found<E> {
    fn embedded<R: Ring<Base: padic::Arithmetic<Element = E>>>(&self, ring: &R) -> Found<R::Element> {
        let embed = |c: &E| ring.embed(c.clone());
        let (structure, connection) = (self.structure.map(embed), self.connection.map(embed));
        let (coset, poles, Self { has_hodge_slopes, defect, .. }) =
            (self.coset.clone(), self.poles.iter().map(embed).collect(), self);
        Found { coset, structure, connection, poles, has_hodge_slopes: *has_hodge_slopes, defect: *defect }
    }
}

impl Tabulation<'_> {
    fn column<R: Ring>(
        &self,
        ring: &R,
        found: &Found<R::Element>,
        points: Option<&Teichmullers<R::Element>>,
    ) -> Result<Column> {
        let Found { coset, structure, connection, .. } = found;
        let (rank, digits, modulus) =
            (connection.rank(), structure.digits, prime_power(ring.prime(), structure.digits));
        let (is_regular, words, slopes, limits) = Default::default();
        let width = modulus.bits().div_ceil(32) as usize;
        let mut column = Column { coset: coset.clone(), rank, digits, is_regular, words, width, slopes, limits };
        let Some(points) = points else { return Ok(column) };

        let entries = threads::try_map(rank * rank, &|l| {
            self.work.meter.advance(0.0).map(|()| points.values(ring, &structure.numerator.entries()[l]))
        })?;
        let [below, poles] = [&structure.denominator, &found.poles].map(|f| points.values(ring, f));
        column.is_regular = below.iter().zip(&poles).map(|(x, y)| ring.is_unit(x) && ring.is_unit(y)).collect();
        let order = below.len() - 1;
        // The matrix of a fibre is the value at its p-th root.
        let root = prime_power(ring.prime(), ring.field().degree() as u64 - 1) % order;
        let root = usize::try_from(root).expect("it is below the order");
        for (i, below) in below.iter().enumerate() {
            let at = if i == order { order } else { i * root % order };
            let inverse = ring.inverse(below).filter(|_| column.is_regular[i]).unwrap_or_else(|| ring.zero());
            let matrix = Matrix::from_fn(rank, rank, |j, l| ring.mul(&entries[j * rank + l][at], &inverse));
            let matrix = matrix.try_map(|x| ring.divide_by_prime_power(x, structure.scale));
            let matrix = matrix.ok_or_else(|| unsuitable("the lattice of the basis is not stable"))?;
            for c in matrix.entries().iter().flat_map(|x| ring.to_integers(x)) {
                column.words.extend((c % &modulus).iter_u32_digits().chain(std::iter::repeat(0)).take(width));
            }
            if !found.has_hodge_slopes {
                column.slopes.extend(BlockMatrix::slopes_of(ring, &matrix, digits));
            }
        }
        if found.has_hodge_slopes {
            column
                .slopes
                .extend(self.work.pencil.base.slopes(coset)?.into_iter().map(|slope| Rational64::from(slope as i64)));
        }
        Ok(column)
    }

    fn limit<R: Ring>(
        &self,
        ring: &R,
        sigma: &Automorphism<R>,
        blocks: [&Found<R::Element>; 2],
        pole: &FieldElement,
    ) -> Option<[BlockMatrix; 2]> {
        let (n, structure) = (self.work.pencil.base.cone.dimension(), &blocks[1].structure);
        let [from, to] =
            blocks.map(|found| SingularPoint::new(ring, &found.connection, pole, n).filter(|_| found.defect == 0));
        let limit = structure.limit(ring, sigma, [&from?, &to?], n as u64)?;
        Some([limit.rest, limit.vanishing].map(|matrix| BlockMatrix::to_digits(ring, &matrix, structure.digits)))
    }
}
