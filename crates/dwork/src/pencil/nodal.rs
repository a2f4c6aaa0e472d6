//! A fibre whose only singular points are nodes in the torus.
//!
//! Each node of the base has one vanishing cycle in every block. If these are independent, the block loses one dimension
//! for each. At an even weight w the rest is pure. At an odd one, the vanishing cycles are invariant and have weight w − 1.

use std::sync::Arc;

use jacobian::Meter;
use padic::{Field, FieldElement};
use polytope::Coset;

use super::{Fibres, unsuitable};
use crate::driver::{
    Auditor, Block, Driver, Integers, Matrices, Operator, Packet, Piece, Quote, Reply, Source, Wanted,
};
use crate::{Estimate, Factor, Options, Pyramid, Result, Route};

/// The invariants of the monodromy on the pure piece of the neighbours.
pub struct NodalFactors {
    /// Of weight w.
    pub pure: Vec<Factor>,
    /// Of weight w − 1.
    pub vanishing: Vec<Factor>,
}

impl Fibres {
    /// Whether every block has a limit at this fibre, as it must at a nodal one.
    pub fn has_limit(&self, t: &FieldElement) -> bool {
        self.table.columns.iter().all(|column| column.limits.contains_key(&self.family.distance(t)))
    }

    /// For a fibre with so many nodes over the algebraic closure, which is nondegenerate on every proper face.
    /// [`Error::Unsupported`](crate::Error::Unsupported) unless their vanishing cycles are shown to be independent in each block.
    pub fn at_nodes(&self, t: &FieldElement, nodes: usize, auditor: Option<Arc<dyn Auditor>>) -> Result<NodalFactors> {
        let (plan, fibre) = (&self.family.fibre, self.family.distance(t));
        let (pyramid, p) = (&plan.pyramid, plan.pyramid.field().characteristic());
        let (weight, index) = (pyramid.span.dimension() - 1, pyramid.span.index() as usize);
        if !pyramid.apexes.is_empty() || p == 2 || (index as u64).is_multiple_of(p) || !nodes.is_multiple_of(index) {
            return Err(unsuitable("the singular points are no nodes of the base"));
        }
        let (nodes, mut given) = (nodes / index, Given(vec![Matrices::new(); 2]));
        let vanishing = if weight % 2 == 1 { nodes } else { 0 };
        for column in &self.table.columns {
            let limit = column.limits.get(&fibre).filter(|[rest, low]| {
                low.matrix.rows() == vanishing
                    && rest.matrix.rows() + vanishing + nodes == plan.driver.wanted().members[0][&column.coset].0
            });
            let limit = limit.ok_or_else(|| unsuitable("the monodromy is not that of independent nodes"))?;
            given
                .0
                .iter_mut()
                .zip(limit)
                .for_each(|(matrices, matrix)| _ = matrices.insert(column.coset.clone(), matrix.clone()));
        }
        let piece = |is_vanishing: bool| {
            let operator = Arc::new(Invariants { pyramid: pyramid.clone(), nodes, is_vanishing });
            let packets =
                Packet::all(&*operator, pyramid.span.cosets(p), 1, weight.saturating_sub(is_vanishing.into()))?;
            Result::Ok(Piece { operator, coefficients: Box::new(Integers), packets })
        };
        let options =
            Options { auditor, progress: None, precision: None, further_digits: 0, ..self.family.options.clone() };
        let mut found =
            Driver::new(vec![piece(false)?, piece(true)?], vec![Box::new(given)], &options)?.run()?.into_iter();
        let mut next = || found.next().into_iter().flatten().map(|factor| plan.factor(factor)).collect::<Result<_>>();
        Ok(NodalFactors { pure: next()?, vanishing: next()? })
    }
}

/// One of the two graded parts.
struct Invariants {
    pyramid: Arc<Pyramid>,
    /// Those of the base.
    nodes: usize,
    is_vanishing: bool,
}

impl Operator for Invariants {
    fn field(&self) -> &Field {
        self.pyramid.field()
    }

    /// A node takes the slope w/2 from the pure part, or both (w ± 1)/2.
    fn block(&self, coset: &Coset) -> Result<Block> {
        let (mut block, weight) = (self.pyramid.block(coset)?, self.pyramid.span.dimension() as i64 - 1);
        let nodes = if block.slopes.is_empty() { 0 } else { self.nodes };
        for slope in (weight / 2..=(weight + 1) / 2).flat_map(|slope| std::iter::repeat_n(slope, nodes)) {
            let place = block.slopes.iter().position(|own| *own == slope.into());
            block.slopes.remove(place.ok_or_else(|| unsuitable("a block has too few middle slopes for the nodes"))?);
        }
        if self.is_vanishing {
            block.slopes = vec![(weight / 2).into(); nodes * (weight % 2) as usize];
        }
        Ok(block)
    }

    fn character(&self, _: &Block) -> Result<FieldElement> {
        Ok(self.field().one())
    }
}

/// Matrices that are at hand.
struct Given(Vec<Matrices>);

impl Source for Given {
    fn quote(&self, wanted: &Wanted) -> Result<Quote> {
        let mut pairs =
            wanted.members.iter().zip(&self.0).flat_map(|(wanted, given)| wanted.iter().map(move |pair| (pair, given)));
        match pairs.all(|((coset, (_, precision)), given)| precision.absolute <= given[coset].precision.absolute) {
            true => Ok(Quote {
                estimate: Estimate::default(),
                digits: 0,
                route: Route::Deformation,
                description: String::new(),
            }),
            false => Err(unsuitable("the limit needs more digits than the neighbours")),
        }
    }

    fn matrices(&self, _: &Wanted, _: Meter) -> Result<Reply<Vec<Matrices>>> {
        Ok(Reply::Done(self.0.clone()))
    }
}
