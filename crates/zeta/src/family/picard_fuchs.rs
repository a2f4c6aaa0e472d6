//! The Picard–Fuchs operators of a pencil over Q.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::reading::{by_monomial, coefficients_of};
use crate::limits::timeout::Deadline;
use crate::pieces::Hypersurface;
use crate::strategy::Refusal;
use crate::strategy::cohomology::Shared;
use crate::{Error, Field, Options, Polynomial, Problem, Request, Result, Space};

/// The faces that count are those of a fibre modulo this prime.
const LARGE_PRIME: u64 = (1 << 61) - 1;

/// The differential equations of a pencil. It prints as text, and serializes to the JSON of the command line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PicardFuchs {
    /// The name of the parameter t.
    pub parameter: String,
    /// The coordinates.
    pub variables: Vec<String>,
    /// Those of the whole polytope come first, and of these that of the invariant block.
    pub operators: Vec<DifferentialOperator>,
}

/// The operator of least order that kills the periods of some forms x^μ/f^d on one face.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DifferentialOperator {
    /// The dimension of the face. The periods have a weight that is one less.
    pub dimension: usize,
    /// The monomials of f on the face.
    pub face: Vec<String>,
    /// The forms, as `[x^μ]_d`: one for each block that has this operator.
    pub forms: Vec<String>,
    /// The rank of those blocks. If the order of the operator is less, they have further operators.
    pub rank: usize,
    /// For each power of t from 0 on, an ascending polynomial in θ = t d/dt, which stands to the right of that power.
    pub coefficients: Vec<Vec<BigInt>>,
}

impl DifferentialOperator {
    /// Its degree in θ.
    pub fn order(&self) -> usize {
        self.coefficients.iter().map(|f| f.len().saturating_sub(1)).max().unwrap_or(0)
    }
}

impl Request {
    /// The operators of the zeros of f as this name varies, for each block of each pure piece that depends on it. The
    /// request has no field. Of the options, only the limits count.
    pub fn picard_fuchs(&self, parameter: &str, options: &Options) -> Result<PicardFuchs> {
        let space: Space = self
            .kind
            .parse()
            .map_err(|_| Error::Invalid("Picard–Fuchs operators are those of zeros, not of sums".into()))?;
        if !self.q.is_empty() {
            return Err(Error::Invalid("Picard–Fuchs operators are over Q: leave out `request.q`".into()));
        }
        let mut request = self.clone();
        request
            .vars
            .iter_mut()
            .filter(|vars| !vars.iter().any(|name| name == parameter))
            .for_each(|vars| vars.push(parameter.into()));
        let equations = request.over_rationals()?;
        let mut variables = equations[0].variables.clone();
        let place = variables.iter().position(|name| name == parameter);
        let is_moving =
            |&place: &usize| equations.iter().flat_map(|f| &f.terms).any(|(exponent, _)| exponent[place] != 0);
        let place =
            place.filter(is_moving).ok_or_else(|| Error::Invalid(format!("f does not depend on `{parameter}`")))?;
        variables.remove(place);
        let over_z = |f: laurent::Polynomial<BigRational>| {
            let common = f.terms.iter().fold(BigInt::one(), |common, (_, c)| common.lcm(c.denom()));
            let term = |(mut exponent, c): (Vec<i64>, BigRational)| {
                exponent[place..].rotate_left(1);
                (exponent, (c * &common).to_integer())
            };
            f.terms.into_iter().map(term).collect()
        };
        let (coefficients, cleared) = by_monomial(equations.into_iter().map(over_z).collect(), &BigInt::ZERO)?;
        if cleared > 0 {
            return Err(Error::Invalid(format!(
                "f must be a polynomial in `{parameter}`: multiply it by {parameter}^{cleared}"
            )));
        }

        let field = Field::new(LARGE_PRIME, 1)?;
        let support = |f: &std::collections::BTreeMap<_, _>| {
            Polynomial::new(&field, &variables, f.keys().cloned().map(|e| (e, field.one())))
        };
        let support = coefficients.iter().map(support).collect::<Result<_>>()?;
        let problem = Problem::zeros(space, self.rows_of_weights()?, support)?;
        let Options { max_seconds, max_bytes, timeout, progress, .. } = options.clone();
        let mut options = Options { max_seconds, max_bytes, timeout, progress, ..Options::default() };
        let deadline = Deadline::attach(&mut options);
        let zeros = Hypersurface::new(&problem, &options).map_err(Refusal::into_error)?;
        let settings = Shared::new(&options).map_err(Refusal::into_error)?.settings;

        let mut operators = Vec::<DifferentialOperator>::new();
        for piece in zeros.pieces.list.iter().rev() {
            let term = |term: &crate::Term| {
                (term.exponent.clone(), coefficients_of(&coefficients, variables.len(), term).to_vec())
            };
            let terms = Vec::from_iter(piece.terms.iter().map(term));
            if terms.iter().all(|(_, a)| a.len() == 1) {
                continue;
            }
            let face =
                Vec::from_iter(piece.terms.iter().map(|term| zeros.polynomial.format(std::slice::from_ref(term))));
            let found = dwork::pencil::picard_fuchs(&terms, &settings).map_err(|error| match error {
                dwork::Error::Degenerate => Error::Unsupported(format!(
                    "every fibre is degenerate on the face with the monomials {}\ntry other coordinates, or general coefficients",
                    face.join(", ")
                )),
                dwork::Error::TooLarge(what) => Error::too_large(what, "try a smaller polytope, or a lower degree in the parameter"),
                error => deadline.explain(error.into()),
            })?;
            for dwork::pencil::PicardFuchs { form, rank, coefficients } in found {
                let by_power = |k: usize| {
                    let mut f = Vec::from_iter(coefficients.iter().map(|c| c.get(k).cloned().unwrap_or_default()));
                    while f.pop_if(|c| c.is_zero()).is_some() {}
                    f
                };
                let coefficients =
                    Vec::from_iter((0..coefficients.iter().map(Vec::len).max().unwrap_or(0)).map(by_power));
                let form = zeros.polynomial.monomial_name(&form);
                match operators
                    .iter_mut()
                    .find(|old| (&old.face, old.rank, &old.coefficients) == (&face, rank, &coefficients))
                {
                    Some(old) => old.forms.push(form),
                    None => operators.push(DifferentialOperator {
                        dimension: piece.dimension,
                        face: face.clone(),
                        forms: vec![form],
                        rank,
                        coefficients,
                    }),
                }
            }
        }
        Ok(PicardFuchs { parameter: parameter.into(), variables, operators })
    }
}
