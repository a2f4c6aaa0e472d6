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

use crate::base::{Base, monomial};
use crate::{Error, Monomial, Result, Term};

/// A nonzero polynomial, in the lattice ZA of its columns.
pub struct Pyramid {
    pub field: Field,
    pub span: Arc<Span>,
    /// `None` if the terms form a simplex.
    pub base: Option<Base>,
    terms: Vec<Term>,
    relations: Relations,
    /// The numbers of the terms of each kind.
    bound: Vec<usize>,
    apexes: Vec<usize>,
}

/// A coset γ of the whole, as cosets of the parts.
#[derive(Clone)]
pub struct Parts {
    pub base: Option<Coset>,
    pub apexes: Vec<Degrees>,
    pub whole: Degrees,
}

impl Parts {
    /// The least degree of each part.
    pub fn degrees(&self) -> impl Iterator<Item = Degrees> {
        self.apexes.iter().copied().chain(self.base.as_ref().map(Degrees::of))
    }

    /// Σ g_part − g: the slope of a monomial less its slope in the base.
    pub fn shift(&self) -> usize {
        let value =
            |degrees: Degrees| num_rational::Ratio::<i128>::new(degrees.least().0.into(), degrees.least().1.into());
        (self.degrees().map(value).sum::<num_rational::Ratio<i128>>() - value(self.whole)).to_integer() as usize
    }
}

impl Pyramid {
    pub fn new(field: &Field, terms: &[Term], keep_apexes: bool) -> Result<Self> {
        if terms.is_empty() || terms.iter().any(|term| term.coefficient.is_zero()) {
            return Err(Error::Unsupported("a piece has terms, with nonzero coefficients".into()));
        }
        let exponents: Vec<_> = terms.iter().map(|term| term.exponent.clone()).collect();
        let span = Span::shared(&exponents)?;
        let columns: Vec<_> = span.coordinates().iter().map(|point| [&[1], &point[..]].concat()).collect();
        let relations = Relations::new(&columns)?;
        let (apexes, bound): (Vec<_>, Vec<_>) = (0..terms.len()).partition(|&i| !keep_apexes && relations.is_apex(i));
        let points: Vec<_> = bound.iter().map(|&i| span.coordinates()[i].clone()).collect();
        let coefficients: Vec<_> = bound.iter().map(|&i| terms[i].coefficient.clone()).collect();
        let base = (!bound.is_empty()).then(|| Base::new(field, &points, &coefficients)).transpose()?;
        Ok(Self { field: field.clone(), span, base, terms: terms.to_vec(), relations, bound, apexes })
    }

    pub fn apex_count(&self) -> usize {
        self.apexes.len()
    }

    /// Writes γ = Σ e_i A_i, and gathers the e_i by part.
    pub fn parts(&self, coset: &Coset) -> Result<Parts> {
        let order = i128::from(coset.order());
        let combine = |pairs: &mut dyn Iterator<Item = (i64, i64)>| {
            pairs.fold(0, |sum, (x, y)| (sum + i128::from(x) * i128::from(y)).rem_euclid(order)) as i64
        };
        let e = |i: usize| {
            combine(&mut self.relations.section().iter().map(|e| e[i]).zip(coset.numerators().iter().copied()))
        };
        let in_base = |base: &Base| {
            let e: Vec<_> = self.bound.iter().map(|&i| e(i)).collect();
            let coordinate =
                |j: usize| combine(&mut base.cone.columns().iter().map(|column| column[j]).zip(e.iter().copied()));
            Coset::new((0..=base.cone.dimension()).map(coordinate).collect(), coset.order())
        };
        Ok(Parts {
            base: self.base.as_ref().map(in_base).transpose()?,
            apexes: self.apexes.iter().map(|&i| Degrees::above(e(i), coset.order())).collect(),
            whole: Degrees::of(coset),
        })
    }

    /// The Hodge slopes of the pure part of a coset in the base, ascending. It is zero if an apex is not twisted.
    pub fn base_slopes(&self, parts: &Parts) -> Result<Vec<usize>> {
        match (&self.base, &parts.base) {
            _ if parts.apexes.iter().any(|degrees| degrees.are_integers()) => Ok(Vec::new()),
            (Some(base), Some(coset)) => base.slopes(coset),
            _ => Ok(vec![0]),
        }
    }

    /// The element of F_q whose Teichmüller lift is the part of the step into a coset that comes from the
    /// coefficients of the apexes and from the scaling of the base.
    pub fn character(&self, target: &Parts) -> FieldElement {
        let (field, p) = (&self.field, self.field.characteristic());
        let coefficients: Vec<_> = self.apexes.iter().map(|&i| self.terms[i].coefficient.clone()).collect();
        let mut value = monomial(field, &coefficients, target.apexes.iter().map(|degrees| degrees.times(p).1));
        if let (Some(base), Some(coset)) = (&self.base, &target.base) {
            let carry =
                coset.numerators().iter().map(|&g| (i128::from(p) * i128::from(g) / i128::from(coset.order())) as i64);
            value = field.mul(&value, &base.scale(field, carry));
        }
        field.pth_root(&value)
    }

    /// A monomial of the base, with the least positive multiple of each apex, in the coordinates of the terms.
    pub fn monomial(&self, parts: &Parts, offset: &[i64]) -> Result<Monomial> {
        type Fraction = num_rational::Ratio<i128>;
        let mut e = vec![Fraction::ZERO; self.terms.len()];
        for (&i, degrees) in self.apexes.iter().zip(&parts.apexes) {
            e[i] = Fraction::new(degrees.least().0.into(), degrees.least().1.into());
        }
        if let (Some(base), Some(coset)) = (&self.base, &parts.base) {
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
