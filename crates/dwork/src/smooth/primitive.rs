//! The primitive classes of a product of spaces of even dimension n. They live on in the complement of a hypersurface,
//! where C^a is q^(n/2) on them: one weight above the pure part.

use num_bigint::BigInt;
use num_rational::Rational64;
use padic::{Field, prime_power};
use weil::Shape;

use crate::Result;
use crate::driver::{Coefficients, Element, Images, Integers, Residue};

/// b_n − b_(n−2), for the product of projective spaces with so many coordinates.
pub fn count(coordinates: impl Iterator<Item = usize>) -> usize {
    let betti = coordinates.fold(vec![BigInt::from(1)], |betti, size| weil::product(&betti, &vec![1.into(); size]));
    let n = betti.len() - 1;
    let difference = if n % 2 == 0 && n > 0 { &betti[n / 2] - &betti[n / 2 - 1] } else { BigInt::ZERO };
    usize::try_from(difference).unwrap_or(usize::MAX)
}

/// The ring Z, for polynomials that are a pure one times so many factors 1 − q^(n/2) T. A shape has the degree of the
/// whole, and the weight n − 1 of the pure factor.
pub struct WithPrimitiveClasses(pub usize);

impl WithPrimitiveClasses {
    fn pure_shape(&self, shape: Shape) -> Shape {
        Shape { degree: shape.degree - self.0, ..shape }
    }

    /// The valuation of q^(n/2).
    fn valuation(shape: Shape) -> u64 {
        (shape.extension_degree * shape.weight.div_ceil(2)) as u64
    }

    /// The coefficients of the pure factor, as far as it goes, by division of power series.
    pub fn pure_factor(&self, shape: Shape, f: &[Element]) -> Vec<Element> {
        let (root, mut f) = (prime_power(shape.p, Self::valuation(shape)), f.concat());
        f.truncate(self.pure_shape(shape).degree + 1);
        for k in (0..self.0).flat_map(|_| 1..f.len()).collect::<Vec<_>>() {
            let carried = &f[k - 1] * &root;
            f[k] += carried;
        }
        f.into_iter().map(|c| vec![c]).collect()
    }
}

impl Coefficients for WithPrimitiveClasses {
    /// The pure factor needs no more than its own digits. An error in one coefficient passes to the next times q^(n/2),
    /// and the next needs only about q^((n−1)/2) more.
    fn digits_needed(&self, shape: Shape) -> Vec<u64> {
        [Integers.digits_needed(self.pure_shape(shape)), vec![0; self.0]].concat()
    }

    fn residues(&self, field: &Field, polynomials: &[(Images, Vec<u64>)]) -> Result<Vec<Vec<Residue>>> {
        Integers.residues(field, polynomials)
    }

    fn lift(&self, shape: Shape, residues: &[Residue]) -> Result<Option<Vec<Element>>> {
        let pure = self.pure_factor(shape, &Vec::from_iter(residues.iter().map(|c| c.coordinates.clone())));
        // The error of a coefficient is carried on to the next, times q^(n/2).
        let digits = residues.iter().scan(u64::MAX, |digits, c| {
            *digits = digits.saturating_add(Self::valuation(shape)).min(c.digits);
            Some(*digits)
        });
        let pure =
            Vec::from_iter(pure.into_iter().zip(digits).map(|(coordinates, digits)| Residue { coordinates, digits }));
        let linear = [1.into(), -prime_power(shape.p, Self::valuation(shape))];
        let whole = |f: Vec<Element>| weil::product(&f.concat(), &weil::power(&linear, self.0));
        Ok(Integers.lift(self.pure_shape(shape), &pure)?.map(|f| whole(f).into_iter().map(|c| vec![c]).collect()))
    }

    fn check_weight(&self, shape: Shape, f: &[Element]) -> Result<()> {
        Integers.check_weight(self.pure_shape(shape), &self.pure_factor(shape, f))
    }

    fn weight_can_fail(&self, shape: Shape, f: &[Element]) -> bool {
        Integers.weight_can_fail(self.pure_shape(shape), &self.pure_factor(shape, f))
    }

    fn newton_slopes(&self, shape: Shape, f: &[Element], period: usize) -> Vec<Rational64> {
        Integers.newton_slopes(shape, f, period)
    }
}
