//! Polynomials over Z, their factors and their roots.

mod arithmetic;

use flint3_sys as ffi;
use num_bigint::BigInt;

use crate::{Integer, initialized, slice};

type Raw = ffi::fmpz_poly_struct;

/// A polynomial over Z: FLINT's `fmpz_poly`. Constants, 0 included, have no factors and no roots.
#[repr(transparent)]
pub struct IntegerPolynomial(Raw);

impl IntegerPolynomial {
    /// The polynomial with these ascending coefficients.
    pub fn new(coefficients: &[BigInt]) -> Self {
        Self::written(|out| {
            for (i, c) in coefficients.iter().enumerate().rev() {
                // SAFETY: the polynomial is initialized, and FLINT copies the coefficient.
                unsafe { ffi::fmpz_poly_set_coeff_fmpz(out, i as _, Integer::from(c).as_ptr()) }
            }
        })
    }

    /// The cyclotomic polynomial Φ_n, with Φ_0 = 1.
    pub fn cyclotomic(n: u32) -> Self {
        // SAFETY: the polynomial is initialized, and FLINT accepts every n.
        Self::written(|out| unsafe { ffi::fmpz_poly_cyclotomic(out, n.into()) })
    }

    /// The ascending coefficients, without trailing zeros.
    pub fn coefficients(&self) -> Vec<BigInt> {
        // SAFETY: the polynomial holds `length` values of type `fmpz`, which is what an `Integer` is.
        unsafe { slice(self.0.coeffs.cast::<Integer>(), self.0.length) }.iter().map(Integer::to_bigint).collect()
    }

    /// The degree, or `None` for 0.
    pub fn degree(&self) -> Option<usize> {
        (self.0.length as usize).checked_sub(1)
    }

    /// The product.
    pub fn mul(&self, other: &Self) -> Self {
        // SAFETY: all three are initialized.
        Self::written(|out| unsafe { ffi::fmpz_poly_mul(out, &self.0, &other.0) })
    }

    /// The quotient in Z\[x\], if the divisor is not 0 and there is one.
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        divisor.degree()?;
        let mut divides = 0;
        // SAFETY: all three are initialized, and the divisor is not 0.
        let quotient = Self::written(|out| divides = unsafe { ffi::fmpz_poly_divides(out, &self.0, &divisor.0) });
        (divides != 0).then_some(quotient)
    }

    /// The greatest common divisor in Z\[x\], with no negative leading coefficient.
    pub fn gcd(&self, other: &Self) -> Self {
        // SAFETY: all three are initialized.
        Self::written(|out| unsafe { ffi::fmpz_poly_gcd(out, &self.0, &other.0) })
    }

    /// Primitive, squarefree and coprime polynomials, with the exponents that make their product this one up to a
    /// constant.
    pub fn squarefree_factors(&self) -> Vec<(Self, usize)> {
        self.factors(ffi::fmpz_poly_factor_squarefree)
    }

    /// The irreducible factors of positive degree with their multiplicities, in no fixed order.
    pub fn irreducible_factors(&self) -> Vec<(Self, usize)> {
        self.factors(ffi::fmpz_poly_factor)
    }

    /// The number of roots in the open interval (0, 1), with multiplicity. Exact.
    pub fn roots_in_unit_interval(&self) -> usize {
        let ends = [[0, 1], [-1, 1]].map(|linear| Self::new(&linear.map(BigInt::from)));
        let count = |(mut part, multiplicity): (Self, usize)| {
            for end in &ends {
                part = part.div_exact(end).unwrap_or(part);
            }
            if part.is_constant() {
                return 0;
            }
            // SAFETY: the polynomial is squarefree and of positive degree.
            multiplicity * unsafe { ffi::fmpz_poly_num_real_roots_0_1_vca(&part.0) } as usize
        };
        self.squarefree_factors().into_iter().map(count).sum()
    }

    /// z/|z| for each complex root z, with multiplicity, as real and imaginary parts; (0, 0) for the root 0.
    ///
    /// The roots are certified to more bits than an `f64` holds, and are scaled before they are rounded.
    pub fn root_directions(&self) -> Vec<(f64, f64)> {
        const BITS: ffi::slong = 64;
        const NEAREST: ffi::arf_rnd_t = ffi::arf_rnd_t_ARF_RND_NEAR;
        let mut directions = Vec::new();
        for (part, multiplicity) in self.squarefree_factors() {
            let degree = part.0.length - 1;
            // SAFETY: the polynomial is squarefree, so the isolation ends. It fills `degree` initialized balls, which
            // are read in range and cleared once. FLINT lets the result of `acb_sgn` alias its operand.
            unsafe {
                let roots = ffi::_acb_vec_init(degree);
                ffi::arb_fmpz_poly_complex_roots(roots, &part.0, 0, BITS);
                for root in (0..degree).map(|i| roots.add(i as usize)) {
                    ffi::acb_sgn(root, root, BITS);
                    let direction =
                        (ffi::arf_get_d(&(*root).real.mid, NEAREST), ffi::arf_get_d(&(*root).imag.mid, NEAREST));
                    directions.extend(std::iter::repeat_n(direction, multiplicity));
                }
                ffi::_acb_vec_clear(roots, degree);
            }
        }
        directions
    }

    fn is_constant(&self) -> bool {
        self.0.length <= 1
    }

    fn written(write: impl FnOnce(*mut Raw)) -> Self {
        // SAFETY: the polynomial is a plain C structure.
        let mut result = Self(unsafe { initialized(|raw| ffi::fmpz_poly_init(raw)) });
        write(&mut result.0);
        result
    }

    fn factors(
        &self,
        factor: unsafe extern "C" fn(*mut ffi::fmpz_poly_factor_struct, *const Raw),
    ) -> Vec<(Self, usize)> {
        if self.is_constant() {
            return Vec::new();
        }
        // SAFETY: the list is a plain C structure, initialized before FLINT fills it from a polynomial of positive
        // degree. It then holds `num` factors and exponents, which are copied before it is cleared.
        unsafe {
            let mut list = initialized(|list| ffi::fmpz_poly_factor_init(list));
            factor(&mut list, &self.0);
            let copies = slice(list.p, list.num).iter().map(|f| Self::written(|out| ffi::fmpz_poly_set(out, f)));
            let factors = copies.zip(slice(list.exp, list.num).iter().map(|&exponent| exponent as usize)).collect();
            ffi::fmpz_poly_factor_clear(&mut list);
            factors
        }
    }
}

impl Drop for IntegerPolynomial {
    fn drop(&mut self) {
        // SAFETY: the polynomial was initialized, and is not used again.
        unsafe { ffi::fmpz_poly_clear(&mut self.0) }
    }
}
