//! A pencil over F_p through one polynomial over F_q.

use frobenius::Relations;
use num_integer::Integer;
use padic::{Field, FieldElement};

use super::{Pencil, unsuitable};
use crate::hypersurface::base::Base;
use crate::hypersurface::scaling::monomial;
use crate::{Error, Result};

/// Over a smaller extension the other sources need so few digits that none is sought, unless it is asked for.
pub(crate) const LEAST_DEGREE: usize = 6;
/// Past this degree in t a pencil is no reason to leave the coefficients as they are.
const LOW_DEGREE: usize = 4;
/// A pencil with no nondegenerate fibre over F_p starts in an extension of at most this degree.
const LARGEST_START: usize = 3;

/// Polynomials over F_p, and a point at which they have some given values.
type Interpolation = (Vec<Vec<FieldElement>>, FieldElement);

fn degree((polynomials, _): &Interpolation) -> usize {
    super::degree(polynomials)
}

/// If the coefficients span a plane over F_p that holds 1, they are linear in one of them.
fn linear(field: &Field, coefficients: &[FieldElement]) -> Option<Interpolation> {
    let point = coefficients.iter().find(|a| a.coordinates().len() > 1)?;
    let last = |a: &FieldElement| field.element(a.coordinates().get(point.coordinates().len() - 1..).unwrap_or(&[]));
    let line = |a: &FieldElement| {
        let slope = field.mul(&last(a), &field.inverse(&last(point))?);
        let constant = field.sub(a, &field.mul(&slope, point));
        let is_rational = slope.coordinates().len() <= 1 && constant.coordinates().len() <= 1;
        is_rational.then(|| if slope.is_zero() { vec![constant] } else { vec![constant, slope] })
    };
    Some((coefficients.iter().map(line).collect::<Option<_>>()?, point.clone()))
}

/// Any coefficients are polynomials in the generator.
fn in_generator(field: &Field, coefficients: &[FieldElement]) -> Interpolation {
    let polynomial = |a: &FieldElement| a.coordinates().iter().map(|&c| field.element(&[c])).collect();
    (coefficients.iter().map(polynomial).collect(), field.generator())
}

/// A circuit with the relation λ has the one invariant z = Π a_i^(λ_i). So up to scaling its coefficients are z^(k_i), for
/// any k with λ · k = 1, and since Σ λ_i = 0 they can be positive powers.
fn circuit(field: &Field, relations: &Relations, coefficients: &[FieldElement]) -> Option<Interpolation> {
    let [relation] = relations.kernel() else { return None };
    let (mut common, mut k) = (0i64, vec![0i64; relation.len()]);
    if let Some(i) = relation.iter().position(|x| x.abs() == 1) {
        (common, k[i]) = (relation[i], 1);
    }
    for (i, x) in relation.iter().enumerate() {
        if common.abs() != 1 {
            let bezout = common.extended_gcd(x);
            k = k.iter().map(|k| k.checked_mul(bezout.x)).collect::<Option<_>>()?;
            (common, k[i]) = (bezout.gcd, bezout.y);
        }
    }
    let least = *k.iter().min()?;
    let power =
        |k: &i64| (k - least <= 64).then(|| [vec![field.zero(); (k - least) as usize], vec![field.one()]].concat());
    Some((
        k.iter().map(power).collect::<Option<_>>()?,
        monomial(field, coefficients, relation.iter().map(|x| x * common)),
    ))
}

fn values(field: &Field, (polynomials, point): &Interpolation) -> Vec<FieldElement> {
    polynomials.iter().map(|a| field.evaluate(a, point)).collect()
}

/// The coefficients to which those of a base should be scaled, so that they are a fibre of a small pencil over F_p.
pub(crate) fn preferred_coefficients(
    field: &Field,
    relations: &Relations,
    given: &[FieldElement],
) -> Option<Vec<FieldElement>> {
    let as_given = || {
        (linear(field, given).is_some() || degree(&in_generator(field, given)) <= LOW_DEGREE).then(|| given.to_vec())
    };
    circuit(field, relations, given).map(|circuit| values(field, &circuit)).or_else(as_given)
}

impl Pencil {
    /// The pencil of least degree that is found through a base, and the point of the base in the coordinate that
    /// Frobenius raises to the p-th power.
    pub(crate) fn through(base: &Base) -> Result<(Self, FieldElement)> {
        let (field, given) = (&base.field, &base.coefficients);
        let circuit = circuit(field, &base.relations, given).filter(|circuit| values(field, circuit) == *given);
        let found = [linear(field, given), circuit, Some(in_generator(field, given))]
            .into_iter()
            .flatten()
            .filter(|found| degree(found) > 0)
            .min_by_key(degree);
        let (mut coefficients, point) = found
            .ok_or_else(|| unsuitable("it takes a sweep over a parameter, a circuit, or coefficients outside F_p"))?;
        match Self::over(&field.prime_field(), base, &coefficients) {
            Err(Error::Degenerate) => {}
            pencil => {
                return pencil
                    .map(|pencil| (field.sub(&point, &pencil.start), pencil))
                    .map(|(point, pencil)| (pencil, point));
            }
        }
        for k in 2..=LARGEST_START {
            let extension =
                Field::new(field.characteristic(), k).map_err(|error| Error::TooLarge(error.to_string()))?;
            match Self::over(&extension, base, &coefficients) {
                Err(Error::Degenerate) => {}
                pencil => {
                    // The lift of a sum of several terms may need k of them.
                    let is_sum = |a: &&mut Vec<FieldElement>| a.iter().filter(|c| !c.is_zero()).count() > 1;
                    coefficients.iter_mut().filter(is_sum).for_each(|a| a.resize(a.len().max(k), field.zero()));
                    return Ok((Self { coefficients, is_centred: false, ..pencil? }, point));
                }
            }
        }
        Err(unsuitable("no pencil through f has a nondegenerate fibre over a small field"))
    }
}
