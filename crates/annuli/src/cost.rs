//! The cost of the series, from the polygon alone.

use dwork::Estimate;
use padic::Costs;

use crate::Curve;

/// The ends mostly lie in extensions, of about this degree over F_q.
const USUAL_DEGREE: usize = 4;

/// The products of long series that each way takes, in units of p ρ N terms.
fn products(p: u64, digits: u64, sheets: usize, forms: usize) -> [f64; 2] {
    let (p, digits, root, forms) = (p as f64, digits as f64, 4.0 * sheets as f64 + 4.0, forms as f64);
    let by_newton = 3.0 * (2.0 * root + forms);
    let by_taylor = root + 0.5 * forms + forms * digits * (3.0 / p + (digits / 40.0).min(0.5));
    [by_newton, if p == 2.0 { f64::INFINITY } else { by_taylor }]
}

pub fn prefers_taylor(p: u64, digits: u64, sheets: usize, forms: usize) -> bool {
    let [by_newton, by_taylor] = products(p, digits, sheets, forms);
    by_taylor < by_newton
}

/// The rates of all ends add up to about the degree of the discriminant, which is at most the volume.
pub fn estimate(curve: &Curve, digits: u64) -> Estimate {
    let (p, a) = (curve.equation.field().characteristic(), curve.equation.field().degree());
    let costs = Costs::of(p, digits, a * USUAL_DEGREE);
    let forms = 2 * curve.genus + curve.sheets + (curve.volume as usize / 2).saturating_sub(curve.genus) / 4;
    let [by_newton, by_taylor] = products(p, digits, curve.sheets, forms);
    let terms = p as f64 * digits as f64 * curve.volume as f64 / USUAL_DEGREE as f64;
    let pairings = 2.0 * (forms * forms) as f64 * terms / p as f64 * costs.product;
    let (products, held) = if by_taylor < by_newton {
        (by_taylor, 8.0 + digits as f64 / 2.0)
    } else {
        (1.5 * by_newton, 20.0 + 4.0 * forms as f64)
    };
    let nanoseconds = 3e5 * curve.volume as f64 + terms * products * 2.0 * costs.convolution + pairings;
    Estimate { seconds: nanoseconds * 1e-9, bytes: terms * held * costs.bytes }
}
