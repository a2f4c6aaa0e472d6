//! The relations u_j [u] + Σ_i A_ji a_i [u + A_i] = 0 over Z, which serve every prime that divides none of their minors.

use flint_safe::{Integer, IntegerMatrix};
use frobenius::Relations;
use jacobian::{Cone, Level, Monomial};
use polytope::Coset;
use polytope::lattice::Span;

use crate::{Result, Term, circuit, exponents};

/// A minor of so few bits has too few primes to be worth a second.
const FEW_BITS: u64 = 256;

/// The levels of a cone, with the leading forms of the relations that end in each.
pub struct Levels<'a> {
    pub cone: &'a Cone,
    pub coefficients: &'a [Integer],
    pub levels: Vec<Level>,
}

pub fn sum(u: &[i64], v: &[i64]) -> Monomial {
    u.iter().zip(v).map(|(u, v)| u + v).collect()
}

impl<'a> Levels<'a> {
    /// Up to some level; `None` if to eliminate there would take more than so many seconds.
    pub fn new(cone: &'a Cone, coefficients: &'a [Integer], top: usize, seconds: f64) -> Result<Option<Self>> {
        let (mut levels, zero) = (Vec::new(), Coset::zero(cone.dimension() + 1));
        let bits = coefficients.iter().map(Integer::bits).max().unwrap_or(0) as f64 + 4.0;
        for k in 0..=top {
            let size = cone.polytope().count_points(k)? as f64;
            if 1e-9 * size.powi(3) * (5.0 + size * bits / 200.0) > seconds {
                return Ok(None);
            }
            levels.push(Level::new(cone, &zero, k)?);
        }
        Ok(Some(Self { cone, coefficients, levels }))
    }

    /// A row for each monomial u of level k − 1 and each j in turn, and a column for each monomial of level k.
    pub fn leading_forms(&self, k: usize) -> IntegerMatrix {
        let (level, directions) = (&self.levels[k], self.cone.dimension() + 1);
        let mut forms = IntegerMatrix::zero(self.levels[k - 1].len() * directions, level.len());
        for (number, u) in self.levels[k - 1].monomials().enumerate() {
            for (column, a) in self.cone.columns().iter().zip(self.coefficients) {
                let place = level.index(&sum(&u, column)).expect("a column lies in the cone");
                (0..directions).for_each(|j| forms[(number * directions + j, place)] = a.mul(&column[j].into()));
            }
        }
        forms
    }
}

/// A multiple of every prime at which f is degenerate, or loses a term or an index. It is 0 if f is degenerate over Q, and
/// `None` if it would take more than so many seconds.
///
/// f is nondegenerate exactly where the leading forms span level n + 1. Two of their minors share few other primes.
pub fn bad_primes(terms: &[Term], seconds: f64) -> Result<Option<Integer>> {
    let span = Span::new(&exponents(terms))?;
    let coefficients = Vec::from_iter(terms.iter().map(|term| Integer::from(&term.1)));
    let minors = match Relations::of_points(span.coordinates())?.kernel() {
        [] => Some(1u64.into()),
        [relation] => circuit::discriminant(relation, &coefficients),
        _ => minors(&Cone::new(span.coordinates())?, &coefficients, seconds)?,
    };
    Ok(minors.map(|minors| coefficients.iter().fold(minors.mul(&span.index().into()), |product, a| product.mul(a))))
}

fn minors(cone: &Cone, coefficients: &[Integer], seconds: f64) -> Result<Option<Integer>> {
    let Some(levels) = Levels::new(cone, coefficients, cone.dimension() + 1, seconds)? else { return Ok(None) };
    let forms = levels.leading_forms(cone.dimension() + 1);
    let (rows, columns) = (forms.rows(), forms.columns());
    let reversed = IntegerMatrix::from_fn(rows, columns, |i, j| forms[(rows - 1 - i, j)].clone());
    let first = forms.full_minor();
    Ok(Some(if first.bits() < FEW_BITS { first } else { first.gcd(&reversed.full_minor()) }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circuit_is_bad_wherever_its_leading_forms_fail() {
        for exponents in
            [[[1, 0], [0, 1], [-1, -1], [0, 0]], [[0, 2], [5, 0], [2, 0], [0, 0]], [[0, 3], [3, 1], [1, 0], [4, 3]]]
        {
            let span = Span::new(&exponents.map(Vec::from)).unwrap();
            let cone = Cone::new(span.coordinates()).unwrap();
            for a in -20..20 {
                let terms =
                    Vec::from_iter(exponents.iter().zip([1, 2, -3, 2 * a + 1]).map(|(e, c)| (e.to_vec(), c.into())));
                let bad = bad_primes(&terms, 1.0).unwrap().unwrap();
                for p in flint_safe::primes::between(2..=100).filter(|&p| bad.rem_u64(p) != 0) {
                    let field = padic::Field::new(p, 1).unwrap();
                    let residues = Vec::from_iter(terms.iter().map(|term| field.integer(&term.1)));
                    assert!(
                        jacobian::is_nondegenerate(&field, &cone, &residues, jacobian::Meter::silent()).unwrap(),
                        "{terms:?} at {p}"
                    );
                }
            }
        }
    }
}
