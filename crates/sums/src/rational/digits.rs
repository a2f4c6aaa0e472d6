//! Where the images under Frobenius are cut, and the digits that their reduction loses. `docs/sums.md` has the proofs.

use super::character::{Character, Place};

/// The sizes of a computation whose matrices hold modulo p^(`digits` − `loss`).
pub struct Digits {
    /// The images are found modulo this power of p.
    pub digits: u64,
    /// The reduction of an integral form has at most this power of p in its denominators, and so has each step of it.
    pub loss: u64,
    /// The digits of the ring.
    pub working: u64,
    /// For each place, the most by which the pole of an image exceeds that of the basis.
    pub orders: Vec<usize>,
    /// The number of forms x^i y dx/C that span the cohomology.
    pub width: usize,
    /// The number of coefficients in the numerator of an image, for exponents γ = 0.
    pub length: usize,
}

/// A term of an image that has the valuation v has a pole of an order at most c v beyond that of the basis. This is
/// ⌈c digits⌉. Dwork's splitting function gives c = d p/(p − 1) at a pole of order d. Where x ↦ x^p does not fix the
/// place, the change of the lift of Frobenius gives c = d + 1.
fn growth(p: u64, pole: usize, is_fixed: bool, digits: u64) -> usize {
    let splitting = pole as u64 * digits + (pole as u64 * digits).div_ceil(p - 1);
    (if is_fixed { splitting } else { splitting.max((pole as u64 + 1) * digits) }) as usize
}

impl Digits {
    pub fn new(character: &Character, precision: u64) -> Self {
        let mut all = (precision..).map(|digits| Self::of_images(character, digits));
        all.find(|sizes| sizes.digits >= precision + sizes.loss).expect("the loss is logarithmic")
    }

    fn of_images(character: &Character, digits: u64) -> Self {
        let (p, places, infinity) = (character.field.characteristic(), &character.places, character.pole_at_infinity());
        let order = |place: &Place, digits| growth(p, place.pole, place.is_origin(), digits);
        let width = places.iter().map(|place| place.degree() * (place.pole + 1)).sum::<usize>() + infinity - 1;
        let length = |digits| {
            let finite: usize =
                places.iter().map(|place| place.degree() * order(place, digits).saturating_sub(1)).sum();
            width + finite + growth(p, infinity, true, digits)
        };
        // No reduction takes more steps than this, not even that of the first term which is cut off.
        let steps = (length(digits + 1) + width + 2) as u128;
        // A tame step divides by some γ − k, and j wild steps lose the sum of the digits of j, plus 1, over p − 1.
        let loss = u64::from((character.m as u128 * steps).ilog(p.into())) + u64::from(character.is_wild());
        // The recurrence of a series divides by its indices, and loses the largest of their valuations.
        let working = digits + loss.max((u128::from(p) * steps).ilog(p.into()).into());
        let orders = places.iter().map(|place| order(place, digits).saturating_sub(1)).collect();
        Digits { digits, loss, working, orders, width, length: length(digits) }
    }
}
