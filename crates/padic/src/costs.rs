//! What the operations of a ring cost, for planning. `cargo bench --bench arithmetic` measures them.

use crate::lanes::LaneCosts;
use crate::recurrence::Shape;
use crate::{Width, convolution, lanes};

/// Nanoseconds and bytes in Z_q/p^N, on one core of the machine that `docs/arithmetic.md` names, with the
/// vector instructions that this processor has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Costs {
    /// p.
    pub prime: u64,
    /// A reduced product of two scalars.
    pub scalar_product: f64,
    /// Adding a scalar times an element to a sum.
    pub scaling: f64,
    /// Adding a product of two elements to a sum.
    pub product: f64,
    /// Settling a sum.
    pub reduction: f64,
    /// One coefficient of a long product of polynomials.
    pub convolution: f64,
    /// All extrapolations of one entry of a [`giant::product`](crate::giant::product), over the square root of its degree.
    pub extrapolation: f64,
    /// The size of a scalar.
    pub scalar_bytes: f64,
    /// The size of an element.
    pub bytes: f64,
    /// log_p q.
    degree: f64,
    /// The bits of the modulus, if it is odd and of a fixed width, so that scalars may go in lanes.
    lane_bits: Option<f64>,
}

impl Costs {
    /// The costs in Z_q/p^digits, for q = p^degree.
    pub fn of(p: u64, digits: u64, degree: usize) -> Self {
        let bits = digits as f64 * (p as f64).log2();
        let words = bits / 64.0;
        let squared = ((bits + 1.0) / 64.0).ceil().powi(2);
        let (product, reduction, scalar_bytes) = match Width::of(p, digits) {
            Width::Word => (0.7, 1.0, 8.0),
            Width::DoubleWord => (4.0, 4.0, 16.0),
            Width::Wide => (2.0 + 0.55 * squared, 3.0 + 0.65 * squared, 64.0),
            Width::Big => (24.0 + words.powf(1.7), 80.0 + 3.5 * words.powf(1.7), 56.0 + 16.0 * words),
        };
        let convolution = if bits < 511.0 { convolution::cost(bits) } else { 2.5 * bits };
        let (a, heap) = (degree as f64, if degree > 1 { 1.0 } else { 0.0 });
        // In an extension the sums are in memory, and the modulus has about a/2 terms, up to 20, with small coefficients.
        let (stored, small) = (product + 0.6 * heap, (1.2 + 0.4 * product).min(15.0));
        let short_convolution = if bits < 511.0 { 400.0 + 1.6 * a * convolution } else { a * (120.0 + 2.2 * bits) };
        let in_digits = convolution::cost_in_digits(bits, a).unwrap_or(f64::INFINITY);
        let division = 30.0 + (2.0 * a - 1.0) * (2.0 * product.min(4.0) + small * a.min(40.0) / 4.0);
        Self {
            prime: p,
            scalar_product: product + reduction,
            scaling: a * stored + 3.0 * heap,
            product: (a * a * stored + 8.0 * heap).min(short_convolution).min(in_digits),
            reduction: (2.0 * a - 1.0) * reduction + heap * division,
            convolution: (2.0 * a - 1.0) * (convolution + heap * (stored + reduction)) + heap * (30.0 + division),
            extrapolation: a * (2.2 * convolution + 8.0 * (product + reduction)) + heap * 200.0,
            scalar_bytes,
            bytes: a * scalar_bytes + 40.0 * heap,
            degree: a,
            lane_bits: (p != 2 && Width::of(p, digits) != Width::Big).then_some(bits),
        }
    }

    /// The costs in lanes of sums of so many products of scalars.
    fn lanes(&self, terms: f64) -> Option<LaneCosts> {
        lanes::costs(self.lane_bits?, terms as usize)
    }

    /// The same, if the elements are scalars.
    fn element_lanes(&self, terms: f64) -> Option<LaneCosts> {
        self.lanes(terms).filter(|_| self.degree == 1.0)
    }

    /// One term of a long [`Ring::linear_combination`](crate::Ring::linear_combination).
    #[doc(hidden)]
    pub fn term_in_combination(&self) -> f64 {
        let in_lanes = self.lanes(16.0).filter(|_| self.degree >= 8.0);
        in_lanes.map_or(self.scaling, |lanes| 10.0 + 3.0 * lanes.product * (self.degree / lanes.lanes).ceil())
    }

    /// One entry of a product of square matrices of a size.
    #[doc(hidden)]
    pub fn entry_of_product(&self, size: f64) -> f64 {
        match self.element_lanes(size).filter(|_| size >= 8.0) {
            Some(lanes) => 3.0 + (2.0 * size * lanes.product + 3.0 * lanes.reduction) / lanes.lanes,
            None => size * self.product + self.reduction,
        }
    }

    /// One entry of [`Ring::combinations`](crate::Ring::combinations) of so many rows.
    #[doc(hidden)]
    pub fn entry_of_combination(&self, rows: f64) -> f64 {
        if self.degree == 1.0 { self.entry_of_product(rows) } else { rows * self.scaling + self.reduction }
    }

    /// One factor of one term of [`Scalars::sum_of_products`](crate::Scalars::sum_of_products), if the ring is Z/p^N.
    #[doc(hidden)]
    pub fn factor_in_sum(&self) -> f64 {
        let in_lanes = self.element_lanes(1.0);
        in_lanes.map_or(self.scalar_product, |lanes| 0.5 + 0.6 * (lanes.product + lanes.reduction) / lanes.lanes)
    }

    /// All of [`Ring::apply_recurrence`](crate::Ring::apply_recurrence), for a degree of 3 and a growth of 1.
    #[doc(hidden)]
    pub fn recurrence(&self, size: f64, vectors: f64, steps: u64) -> f64 {
        let Some(lanes) = self.element_lanes(size) else {
            return steps as f64 * self.pencil_step(size, vectors);
        };
        let pieces = 0.75 * size * (size / lanes.lanes).ceil();
        Shape { size, vectors, steps, degree: 3, growth: 1 }.cheapest(&lanes, pieces, pieces).0
    }

    /// One step of [`Ring::apply_pencil`](crate::Ring::apply_pencil) on so many vectors of a size.
    pub fn pencil_step(&self, size: f64, vectors: f64) -> f64 {
        if let Some(lanes) = self.element_lanes(size) {
            let strips = (size / lanes.lanes).ceil();
            let rows = 0.75 * size * strips;
            return lanes.latency + vectors * (rows * lanes.product + strips * lanes.reduction) + rows * lanes.addition;
        }
        let addition = if self.bytes > 16.0 { self.reduction / 2.0 } else { self.product * 1.5 };
        10.0 + size * (vectors * (0.75 * size * self.product + self.reduction) + size * addition)
    }
}
