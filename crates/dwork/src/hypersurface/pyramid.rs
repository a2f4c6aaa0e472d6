//! A polynomial as a base and apexes: the terms that lie in no relation, and split off as Gamma values.
//!
//! Dwork's operator α is multiplicative under this splitting. On degrees g + Z it is (−p)^g′ Γ_p(g) C, and for
//! a single term a w the operator C is the number σ^-1(a^(p g′ − g)). So C for the whole is C for the base times
//!
//! ```text
//! (−p)^(Σ g′_part − g′) · Π Γ_p(g_part)/Γ_p(g) · σ^-1(Π a_apex^(p g′_apex − g_apex)).
//! ```

use std::sync::Arc;

use frobenius::{Degrees, Relations};
use padic::{Field, FieldElement};
use polytope::Coset;
use polytope::lattice::Span;

use super::base::Base;
use super::scaling::{Scaling, monomial};
use crate::driver::{Block, Operator};
use crate::{Error, Monomial, Result, Term};

type Fraction = num_rational::Ratio<i128>;

/// A nonzero polynomial, in the lattice ZA of its columns.
pub struct Pyramid {
    field: Field,
    pub(crate) span: Arc<Span>,
    /// `None` if the terms form a simplex.
    pub(crate) base: Option<Arc<Base>>,
    terms: Vec<Term>,
    relations: Relations,
    /// The numbers of the terms of each kind.
    pub(crate) bound: Vec<usize>,
    pub(crate) apexes: Vec<usize>,
}

fn least_degree(degrees: Degrees) -> Fraction {
    Fraction::new(degrees.least().0.into(), degrees.least().1.into())
}

/// The coset of Σ e_i (1, ν_i), for the e_i with these numerators.
fn combination<'a>(terms: impl Iterator<Item = (&'a [i64], i64)>, length: usize, denominator: i64) -> Result<Coset> {
    let mut sum = vec![0; length];
    for (nu, e) in terms {
        let add = |(sum, &x): (&mut i64, &i64)| {
            *sum =
                (i128::from(*sum) + i128::from(x) * i128::from(e)).checked_rem(denominator.into()).unwrap_or(0) as i64
        };
        sum.iter_mut().zip([&1].into_iter().chain(nu)).for_each(add);
    }
    Ok(Coset::new(sum, denominator)?)
}

impl Operator for Pyramid {
    fn field(&self) -> &Field {
        &self.field
    }

    /// The pure part is zero if an apex is not twisted.
    fn block(&self, coset: &Coset) -> Result<Block> {
        let (supplied, apexes) = self.parts(coset)?;
        let slopes = match self.base.as_ref().zip(supplied.as_ref()) {
            _ if apexes.iter().any(|degrees| degrees.are_integers()) => Vec::new(),
            Some((base, coset)) => base.slopes(coset)?.into_iter().map(|slope| (slope as i64).into()).collect(),
            None => vec![0.into()],
        };
        let mut block =
            Block { coset: coset.clone(), supplied, slopes, shift: 0.into(), gammas: apexes, inverse_gamma: None };
        if !self.apexes.is_empty() {
            let (whole, before) = (Degrees::of(coset), |degrees: Degrees| degrees.times(self.field.characteristic()).0);
            block.gammas.extend(block.supplied.as_ref().map(Degrees::of));
            let shift = block.gammas.iter().copied().map(least_degree).sum::<Fraction>() - least_degree(whole);
            block.shift = (shift.to_integer() as i64).into();
            block.gammas.iter_mut().for_each(|degrees| *degrees = before(*degrees));
            block.inverse_gamma = Some(before(whole));
        }
        Ok(block)
    }

    /// It comes from the coefficients of the apexes, and from the scaling of the base.
    fn character(&self, block: &Block) -> Result<FieldElement> {
        let coefficients = Vec::from_iter(self.apexes.iter().map(|&i| self.terms[i].coefficient.clone()));
        self.character_with(block, &coefficients, self.base.as_ref().map_or(&{ Scaling::NONE }, |base| &base.scaling))
    }

    fn remark(&self) -> Option<String> {
        (!self.apexes.is_empty()).then(|| format!("terms split off as Gamma values: {}", self.apexes.len()))
    }
}

impl Pyramid {
    /// With `keep_apexes` the base is the whole polynomial, unless that is a single term.
    pub fn new(field: &Field, terms: &[Term], keep_apexes: bool) -> Result<Self> {
        if terms.is_empty() || terms.iter().any(|term| term.coefficient.is_zero()) {
            return Err(Error::Unsupported("a piece has terms, with nonzero coefficients".into()));
        }
        let span = Span::shared(&Vec::from_iter(terms.iter().map(|term| term.exponent.clone())))?;
        let (relations, splits) = (Relations::of_points(span.coordinates())?, !keep_apexes || terms.len() == 1);
        let (apexes, bound): (Vec<_>, Vec<_>) = (0..terms.len()).partition(|&i| splits && relations.is_apex(i));
        let points: Vec<_> = bound.iter().map(|&i| span.coordinates()[i].clone()).collect();
        let coefficients: Vec<_> = bound.iter().map(|&i| terms[i].coefficient.clone()).collect();
        let base = (!bound.is_empty()).then(|| Base::new(field, &points, &coefficients).map(Arc::new)).transpose()?;
        Ok(Self { field: field.clone(), span, base, terms: terms.to_vec(), relations, bound, apexes })
    }

    /// The character of a block, for other coefficients of the apexes and another scaling.
    pub(crate) fn character_with(
        &self,
        block: &Block,
        apexes: &[FieldElement],
        scaling: &Scaling,
    ) -> Result<FieldElement> {
        let (field, p) = (&self.field, self.field.characteristic());
        let mut value = monomial(field, apexes, self.parts(&block.coset)?.1.iter().map(|degrees| degrees.times(p).1));
        if let Some(coset) = &block.supplied {
            value = field.mul(&value, &scaling.power(field, coset.carry(p)));
        }
        Ok(field.pth_root(&value))
    }

    /// The coset of Σ e_i A_i, for the e_i with these numerators.
    pub fn coset(&self, numerators: &[i64], denominator: i64) -> Result<Coset> {
        let points = self.span.coordinates().iter().map(Vec::as_slice);
        combination(points.zip(numerators.iter().copied()), self.span.dimension() + 1, denominator)
    }

    /// Writes γ = Σ e_i A_i. The terms of the base give a coset there, and each apex gives degrees.
    fn parts(&self, coset: &Coset) -> Result<(Option<Coset>, Vec<Degrees>)> {
        let e = self.relations.solve_coset(coset);
        let in_base = |base: &Arc<Base>| {
            let terms = base.cone.columns().iter().zip(&self.bound).map(|(column, &i)| (&column[1..], e[i]));
            combination(terms, base.cone.dimension() + 1, coset.order())
        };
        let apexes = self.apexes.iter().map(|&i| Degrees::above(e[i], coset.order())).collect();
        Ok((self.base.as_ref().map(in_base).transpose()?, apexes))
    }

    /// A monomial of the base, with the least positive multiple of each apex, in the coordinates of the terms.
    pub(crate) fn monomial(&self, coset: &Coset, offset: &[i64]) -> Result<Monomial> {
        let (in_base, apexes) = self.parts(coset)?;
        let mut e = vec![Fraction::ZERO; self.terms.len()];
        for (&i, degrees) in self.apexes.iter().zip(apexes) {
            e[i] = least_degree(degrees);
        }
        if let (Some(base), Some(coset)) = (&self.base, &in_base) {
            let point: Vec<_> = coset.numerators().iter().zip(offset).map(|(g, u)| g + coset.order() * u).collect();
            for (&i, x) in self.bound.iter().zip(base.relations.solve(&point)) {
                e[i] = Fraction::new(x.into(), coset.order().into());
            }
        }
        let coordinate = |j: usize| self.terms.iter().zip(&e).map(|(term, e)| e * i128::from(term.exponent[j])).sum();
        let point: Vec<Fraction> =
            [e.iter().sum()].into_iter().chain((0..self.terms[0].exponent.len()).map(coordinate)).collect();
        let denominator = point.iter().fold(1, |common, x| num_integer::lcm(common, *x.denom()));
        let narrow = |x: i128| i64::try_from(x).map_err(|_| Error::from(polytope::Error::Overflow));
        let numerators = point.iter().map(|x| narrow((x * denominator).to_integer())).collect::<Result<_>>()?;
        Ok(Monomial { numerators, denominator: narrow(denominator)? })
    }
}
