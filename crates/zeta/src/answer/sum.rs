//! The answer to a character sum.

use num_bigint::BigInt;
use num_rational::Rational64;
use sums::Element;

use super::factor::FactorOver;
use super::product::{Arithmetic, multiply_out};
use super::ring::{Coefficient, reduce};
use crate::check::LEAST_COUNTS;
use crate::pieces::Summand;
use crate::{Cyclotomic, Factor, Options, Result, Term};

/// The part of an [`Answer`](crate::Answer) that belongs to a character sum.
///
/// ```
/// use zeta::{Options, Problem, Request, Space};
///
/// // Salié's sum of (x/7) ψ(x + 2/x) over F_7.
/// let f = Request::new("toric", "x + 2/x", "7").polynomial()?;
/// let problem = Problem::exponential_sum(Space::Toric, f, &[(1, 2).into()])?;
/// let sum = zeta::solve(&problem, &Options::default())?.sum.unwrap();
///
/// // L(T) = 1 + S T − 7 T², where S is the Gauss sum √−7 times ψ(6) + ψ(−6), since 3² = 2.
/// let l = sum.function.unwrap().numerator;
/// assert_eq!(l[2], sum.ring.integer((-7).into()));
/// let (real, imaginary, _) = sum.ring.complex_value(&l[1]);
/// let expected = 7f64.sqrt() * 2.0 * (std::f64::consts::TAU / 7.0).cos();
/// assert!(real.abs() < 1e-9 && (imaginary - expected).abs() < 1e-9);
/// # Ok::<(), zeta::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sum {
    /// The ring Z\[z\] of everything below.
    pub ring: Cyclotomic,
    /// L(T), unless only the sums were asked for.
    pub function: Option<LFunction>,
    /// S_1, S_2, …; under a precision N, the residues modulo p^N of least absolute value.
    pub values: Vec<Element>,
    /// Each matrix with the terms on its face, if they were asked for.
    pub matrices: Vec<(Vec<Term>, sums::FrobeniusMatrix)>,
}

/// L(T) = exp Σ S_r T^r / r. Polynomials are ascending, with constant term 1. An exact one is in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LFunction {
    /// The product of the factors of positive exponent.
    pub numerator: Vec<Element>,
    /// The product of the factors of negative exponent.
    pub denominator: Vec<Element>,
    /// By ascending weight. They need not be irreducible.
    pub factors: Vec<LFactor>,
}

/// A power of a pure polynomial over Z\[z\].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LFactor {
    /// Ascending, with constant term 1. Under a precision the last coefficients may be 0.
    pub polynomial: Vec<Element>,
    /// Positive in the numerator, and negative in the denominator.
    pub exponent: i64,
    /// The w for which every conjugate of every inverse root has absolute value q^(w/2).
    pub weight: usize,
    /// The valuations of the inverse roots, ascending, with q of valuation 1, at the prime above p where the
    /// character 1/(q − 1) is the Teichmüller character. `None` if the precision hides them.
    pub newton_slopes: Option<Vec<Rational64>>,
    /// Their lower bound, ascending. `None` for a part of a piece whose other part cancelled.
    pub hodge_slopes: Option<Vec<Rational64>>,
}

impl Sum {
    /// From factors whose product is L(T), in any order and with any common divisors. It has no matrices yet,
    /// and has the sums that its checks may need even if none was asked for.
    pub(crate) fn new(
        summand: &Summand,
        ring: &Cyclotomic,
        factors: Vec<FactorOver<Element>>,
        options: &Options,
    ) -> Result<Self> {
        let field = summand.problem.field();
        let (modulus, count) =
            (options.modulus(field), options.count().max(if options.verify { LEAST_COUNTS } else { 1 }));
        let (modulus, mut values) = (modulus.as_ref(), vec![ring.integer(BigInt::ZERO); count]);
        for factor in &factors {
            for (value, sum) in values.iter_mut().zip(ring.power_sums(&factor.polynomial, count, modulus)) {
                value.add_multiple(&sum, &-BigInt::from(factor.exponent));
            }
        }
        let function = (!options.counts_only).then(|| LFunction::new(summand, ring, factors, modulus)).transpose()?;
        Ok(Sum { ring: ring.clone(), function, values: reduce(values, modulus), matrices: Vec::new() })
    }
}

impl LFunction {
    fn new(
        summand: &Summand,
        ring: &Cyclotomic,
        factors: Vec<FactorOver<Element>>,
        modulus: Option<&BigInt>,
    ) -> Result<Self> {
        let arithmetic = Arithmetic {
            one: ring.integer(1.into()),
            product: &|f, g| ring.product(f, g),
            gcd: &|f, g| ring.gcd(f, g),
            quotient: &|f, g| ring.quotient(f, g),
            // They are a lower bound for a whole piece, and none is known for a part of it.
            splits_hodge_slopes: false,
        };
        let (field, characters) = (summand.problem.field(), &summand.characters);
        let slopes =
            |f: &FactorOver<Element>| Ok(sums::newton_slopes(field, characters, ring, &f.polynomial, f.weight)?);
        let ([numerator, denominator], factors) = multiply_out(&arithmetic, slopes, factors, modulus)?;
        let public = |Factor { polynomial, exponent, weight, newton_slopes, hodge_slopes, .. }| LFactor {
            polynomial,
            exponent,
            weight,
            newton_slopes,
            hodge_slopes,
        };
        Ok(LFunction { numerator, denominator, factors: factors.into_iter().map(public).collect() })
    }
}
