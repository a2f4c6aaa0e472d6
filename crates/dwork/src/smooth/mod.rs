//! The vanishing cohomology of a quasi-smooth complete intersection, with no further hypothesis.
//!
//! For r forms, Cayley's F = Σ y_j f_j is quasi-smooth on a bundle of projective spaces, of some dimension n. The
//! interior monomials span the cohomology of the complement of its zeros, in degree n. That is the vanishing cohomology of
//! the forms, twisted r − 1 times, together with the primitive classes of the bundle.

mod primitive;
mod source;

use std::fmt;
use std::sync::Arc;

use jacobian::{Cone, Forms};
use num_bigint::BigInt;
use num_integer::Integer;
use padic::{Field, FieldElement};
use polytope::Coset;

use crate::driver::{Block, Coefficients, Driver, Integers, Operator, Packet, Piece, Source};
use crate::{Error, Estimate, Factor, Options, Result, Route, Term};
use primitive::WithPrimitiveClasses;
use source::Griffiths;

/// A plan for det(1 − T Frobenius) on the vanishing cohomology of a quasi-smooth complete intersection.
pub struct SmoothPlan {
    intersection: Arc<Intersection>,
    hodge_slopes: Vec<usize>,
    driver: Driver,
}

/// Cayley's polynomial, and what is known of its cohomology beforehand.
struct Intersection {
    field: Field,
    forms: Forms,
    /// The cone over the terms alone, which holds the powers of F.
    newton: Cone,
    coefficients: Vec<FieldElement>,
    /// r − 1.
    twist: usize,
    /// The number of primitive classes of the bundle.
    primitive: usize,
    /// The Hodge slopes of C, ascending.
    slopes: Vec<usize>,
    /// Level k has about as many interior monomials as level k − `boundary` has in all. For a form of degree d that is
    /// the sum of the weights over d.
    boundary: f64,
}

impl SmoothPlan {
    /// For forms of positive degree in each row of weights, whose cone is smooth and of the expected dimension wherever
    /// each row has a coordinate that is not zero. The Hodge slopes are those of the vanishing cohomology.
    pub fn new(
        field: &Field,
        weights: &[Vec<i64>],
        equations: &[Vec<Term>],
        hodge_slopes: &[usize],
        options: &Options,
    ) -> Result<Self> {
        if hodge_slopes.is_empty() {
            return Err(Error::Unsupported("there is no vanishing cohomology".into()));
        }
        let intersection = Arc::new(Intersection::new(field, weights, equations, hodge_slopes)?);
        let (n, primitive) = (intersection.newton.dimension(), intersection.primitive);
        let packets = Packet::all(&*intersection, [Coset::zero(n + 1)], 1, n - 1)?;
        let coefficients: Box<dyn Coefficients> =
            if primitive == 0 { Box::new(Integers) } else { Box::new(WithPrimitiveClasses(primitive)) };
        let piece = Piece { operator: intersection.clone(), coefficients, packets };
        let source = |route| Box::new(Griffiths { intersection: intersection.clone(), route }) as Box<dyn Source>;
        let is_allowed = |&route: &Route| [Route::Auto, route].contains(&options.route);
        let sources = [Route::Fibres, Route::Powers].into_iter().filter(is_allowed).map(source).collect();
        // A residue cannot be divided by a power of q.
        let precision = options.precision.filter(|_| intersection.twist == 0 && primitive == 0);
        let driver = Driver::new(vec![piece], sources, &Options { precision, matrices: false, ..options.clone() })?;
        Ok(Self { intersection, hodge_slopes: hodge_slopes.to_vec(), driver })
    }

    /// The expected cost of [`run`](Self::run).
    pub fn estimate(&self) -> Estimate {
        self.driver.estimate()
    }

    /// The route that was chosen.
    pub fn route(&self) -> Option<Route> {
        self.driver.route()
    }

    /// The polynomial.
    pub fn run(&self) -> Result<Factor> {
        let fault =
            || Error::SelfCheck("the cohomology of a complete intersection is not twisted as it should be".into());
        let factor = self.driver.run()?.into_iter().flatten().next().ok_or_else(fault)?;
        let polynomial =
            WithPrimitiveClasses(self.intersection.primitive).pure_factor(factor.packet.shape, &factor.polynomial);
        let ratio = BigInt::from(self.intersection.field.order()).pow(self.intersection.twist as u32);
        let untwist = |(k, c): (u32, BigInt)| Some(c.div_rem(&ratio.pow(k))).filter(|(_, rest)| *rest == BigInt::ZERO);
        let polynomial = (0..).zip(polynomial.concat()).map(|term| Some(untwist(term)?.0)).collect::<Option<_>>();
        Ok(Factor {
            polynomial: polynomial.ok_or_else(fault)?,
            precision: factor.packet.modulo,
            hodge_slopes: self.hodge_slopes.clone(),
            matrices: Vec::new(),
        })
    }
}

impl fmt::Display for SmoothPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.driver.fmt(formatter)
    }
}

impl Intersection {
    fn new(field: &Field, weights: &[Vec<i64>], equations: &[Vec<Term>], hodge_slopes: &[usize]) -> Result<Self> {
        let exponents = |terms: &Vec<Term>| Vec::from_iter(terms.iter().map(|term| term.exponent.clone()));
        let forms = Forms::new(weights, &Vec::from_iter(equations.iter().map(exponents)))?;
        let newton = match Cone::new(&Vec::from_iter(forms.cone.columns().iter().map(|column| column[1..].to_vec()))) {
            Err(jacobian::Error::Unsuitable(why)) => return Err(Error::Unsupported(why.into())),
            newton => newton?,
        };
        let (n, twist) = (newton.dimension(), equations.len() - 1);
        let rows = weights.iter().map(|row| row.iter().filter(|&&w| w > 0).count());
        let primitive = primitive::count(rows.chain([equations.len()]));
        let mut slopes = Vec::from_iter(hodge_slopes.iter().map(|slope| slope + twist).chain(vec![n / 2; primitive]));
        slopes.sort_unstable();
        let boundary = |row: &Vec<i64>| {
            let degrees: i64 = equations.iter().map(|terms| jacobian::dot(row, &terms[0].exponent)).sum();
            (equations.len() as i64 * row.iter().sum::<i64>()) as f64 / degrees as f64
        };
        Ok(Self {
            field: field.clone(),
            coefficients: equations.iter().flatten().map(|term| term.coefficient.clone()).collect(),
            boundary: (weights.iter().map(boundary).sum::<f64>() / weights.len() as f64).max(twist as f64),
            forms,
            newton,
            twist,
            primitive,
            slopes,
        })
    }
}

impl Operator for Intersection {
    fn field(&self) -> &Field {
        &self.field
    }

    fn block(&self, coset: &Coset) -> Result<Block> {
        Ok(Block {
            coset: coset.clone(),
            supplied: Some(coset.clone()),
            slopes: self.slopes.iter().map(|&slope| (slope as i64).into()).collect(),
            shift: 0.into(),
            gammas: Vec::new(),
            inverse_gamma: None,
        })
    }

    fn character(&self, _: &Block) -> Result<FieldElement> {
        Ok(self.field.one())
    }
}
