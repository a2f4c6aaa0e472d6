//! The matrices of one step of controlled reduction, as polynomials in the place w:
//! [w + A_i + t] = Σ_t' R_i(w)[t, t'] [w + t'], with t and t' in the basis of the zero coset.

use std::ops::Range;

use jacobian::threads;
use jacobian::{Cone, Error, Meter, Module, Monomial};
use padic::{Matrix, Ring, Scalar};

use crate::direction::Direction;
use crate::powers::Powers;
use crate::symbolic::{Form, LevelMap, reduce_symbolically};

/// Source monomials are reduced so many at a time, which fills a few vector registers.
const BATCH: usize = 32;

/// The matrices R_i(w) of all columns. An entry that leads from level k to level l has degree at most
/// k + 1 − l, so a product of m of them has degree at most m + n.
pub struct Connection<'a, R: Ring> {
    module: &'a Module<'a, R>,
    powers: Powers,
    /// The places in the basis of the monomials of each level.
    blocks: Vec<Range<usize>>,
    /// The coordinates of each monomial A_i + t.
    forms: Vec<Form<R::Element>>,
    /// The form of A_i + t, by i and t.
    rows: Vec<Vec<usize>>,
}

impl<'a, R: Ring> Connection<'a, R> {
    /// Reduces each A_i + t once, with w unknown. The module is that of the zero coset.
    pub fn new(module: &'a Module<'a, R>, meter: Meter) -> Result<Self, Error> {
        if !module.coset().is_zero() {
            return Err(Error::Unsuitable("a connection is built on the module of the zero coset"));
        }
        let (sources, rows) = sources(module.cone(), module.basis());
        let top = sources.last().map_or(0, |u| u[0] as usize);
        let powers = Powers::new(module.cone().dimension() + 1, top);
        let below = |k: usize| module.basis().partition_point(|t| t[0] < k as i64);
        let blocks = Vec::from_iter((0..=top).map(|k| below(k)..below(k + 1)));
        let maps = threads::map(top + 1, &|k| LevelMap::new(module, k, &module.basis()[blocks[k].clone()]));
        let batches: Vec<_> = sources.chunk_by(|u, v| u[0] == v[0]).flat_map(|level| level.chunks(BATCH)).collect();
        let reduce = |batch: &[Monomial]| {
            meter.advance(1.0 / batches.len() as f64).map(|()| reduce_symbolically(module, &maps, &powers, batch))
        };
        let forms = threads::try_map(batches.len(), &|i| reduce(batches[i]))?.into_iter().flatten().collect();
        Ok(Self { module, powers, blocks, forms, rows })
    }

    pub(crate) fn module(&self) -> &Module<'a, R> {
        self.module
    }

    pub(crate) fn powers(&self) -> &Powers {
        &self.powers
    }

    /// The parts of R_i that are not zero: a row, some of its columns, and their coefficients on each power of w in turn.
    pub(crate) fn stretches(&self, column: usize) -> impl Iterator<Item = (usize, Range<usize>, &[R::Element])> {
        let forms = self.rows[column].iter().enumerate();
        let all = forms.flat_map(|(t, &form)| {
            self.blocks.iter().zip(&self.forms[form]).map(move |(block, part)| (t, block.clone(), &part[..]))
        });
        all.filter(|(.., coefficients)| !coefficients.is_empty())
    }

    /// R_i(w), for the column i.
    pub fn evaluate(&self, column: usize, place: &[Scalar<R>]) -> Matrix<R::Element> {
        let direction = Direction::new(self, column);
        let mut line = direction.empty_line();
        direction.restrict(&[place.to_vec()], std::slice::from_mut(&mut line));
        line.swap_remove(0)
    }
}

/// The distinct monomials A_i + t in ascending order, and the number of each by i and t.
fn sources(cone: &Cone, basis: &[Monomial]) -> (Vec<Monomial>, Vec<Vec<usize>>) {
    let sum = |column: &[i64], t: &[i64]| -> Monomial { column.iter().zip(t).map(|(a, t)| a + t).collect() };
    let mut sources: Vec<_> = cone.columns().iter().flat_map(|a| basis.iter().map(|t| sum(a, t))).collect();
    sources.sort_unstable();
    sources.dedup();
    let position = |u: Monomial| sources.binary_search(&u).expect("every sum is listed");
    let rows = cone.columns().iter().map(|a| basis.iter().map(|t| position(sum(a, t))).collect()).collect();
    (sources, rows)
}
