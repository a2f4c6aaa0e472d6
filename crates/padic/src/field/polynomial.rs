//! Polynomials over F_q, as ascending coefficients. Inputs may end in zeros; results do not.

use flint_safe::finite_field::Polynomial;

use super::{Field, FieldElement};

impl Field {
    /// f(x).
    pub fn evaluate(&self, f: &[FieldElement], x: &FieldElement) -> FieldElement {
        f.iter().rev().fold(self.zero(), |value, c| self.add(&self.mul(&value, x), c))
    }

    /// f′.
    pub fn derivative(&self, f: &[FieldElement]) -> Vec<FieldElement> {
        let terms: Vec<_> = f.iter().zip(0..).skip(1).map(|(c, i)| self.mul(c, &self.element(&[i]))).collect();
        trimmed(&terms).to_vec()
    }

    /// f divided by its leading coefficient; 0 for 0.
    pub fn monic(&self, f: &[FieldElement]) -> Vec<FieldElement> {
        let f = trimmed(f);
        let Some(scale) = f.last().and_then(|leading| self.inverse(leading)) else { return Vec::new() };
        f.iter().map(|c| self.mul(c, &scale)).collect()
    }

    /// f · g.
    pub fn mul_polynomials(&self, f: &[FieldElement], g: &[FieldElement]) -> Vec<FieldElement> {
        coefficients(&self.polynomial(f).mul(&self.polynomial(g)))
    }

    /// f(g).
    #[doc(hidden)]
    pub fn compose(&self, f: &[FieldElement], g: &[FieldElement]) -> Vec<FieldElement> {
        f.iter().rev().fold(Vec::new(), |value, c| {
            let mut value = self.mul_polynomials(&value, g);
            value.resize(value.len().max(1), self.zero());
            value[0] = self.add(&value[0], c);
            trimmed(&value).to_vec()
        })
    }

    /// The quotient and the remainder of f by g, or `None` if g is 0.
    pub fn div_rem(&self, f: &[FieldElement], g: &[FieldElement]) -> Option<(Vec<FieldElement>, Vec<FieldElement>)> {
        let (quotient, remainder) = self.polynomial(f).div_rem(&self.polynomial(g))?;
        Some((coefficients(&quotient), coefficients(&remainder)))
    }

    /// The monic greatest common divisor; 0 for two zeros.
    pub fn gcd(&self, f: &[FieldElement], g: &[FieldElement]) -> Vec<FieldElement> {
        coefficients(&self.polynomial(f).gcd(&self.polynomial(g)))
    }

    /// Whether f is nonzero and has no repeated root in any extension.
    pub fn is_squarefree(&self, f: &[FieldElement]) -> bool {
        self.gcd(f, &self.derivative(f)).len() == 1
    }

    /// The monic, squarefree and coprime g_e with f = c Π g_e^e, each with its e, by ascending e. None for a constant.
    pub fn squarefree_factors(&self, f: &[FieldElement]) -> Vec<(Vec<FieldElement>, usize)> {
        let mut parts = self.polynomial(f).squarefree_factors();
        parts.sort_by_key(|part| part.1);
        parts.iter().map(|(part, exponent)| (coefficients(part), *exponent)).collect()
    }

    /// The monic irreducible factors with their multiplicities, by degree and then by coefficients. None for a
    /// constant.
    pub fn factor(&self, f: &[FieldElement]) -> Vec<(Vec<FieldElement>, usize)> {
        let factors = self.polynomial(f).irreducible_factors();
        let mut factors: Vec<_> = factors.iter().map(|(g, multiplicity)| (coefficients(g), *multiplicity)).collect();
        factors.sort_by(|(g, _), (h, _)| (g.len(), g).cmp(&(h.len(), h)));
        factors
    }

    /// The roots in this field, ascending, with their multiplicities. None for a constant, 0 included.
    pub fn roots(&self, f: &[FieldElement]) -> Vec<(FieldElement, usize)> {
        let factors = self.polynomial(f).linear_factors();
        let mut roots: Vec<_> =
            factors.iter().map(|(g, multiplicity)| (self.neg(&coefficients(g)[0]), *multiplicity)).collect();
        roots.sort();
        roots
    }

    pub(super) fn polynomial(&self, f: &[FieldElement]) -> Polynomial<'_> {
        Polynomial::new(self.flint(), f.iter().map(FieldElement::coordinates))
    }
}

fn coefficients(f: &Polynomial) -> Vec<FieldElement> {
    f.coefficients().into_iter().map(FieldElement::from_reduced).collect()
}

fn trimmed(f: &[FieldElement]) -> &[FieldElement] {
    &f[..f.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1)]
}
