//! The operator C = α/p on monomials, by Cartier's expansion or by Dwork's splitting function.

use jacobian::{Cone, Error, Level, Meter, Monomial, Series};
use padic::{Ring, Scalar, Scalars, Valued};
use polytope::Coset;

use crate::coefficients::{Request, Values, powers};
use crate::degree::sign;
use crate::progression::Products;
use crate::{Degrees, Gamma, Method, Polynomial, Truncation};

/// Two series for one operator. With Teichmüller coefficients they reduce to the same matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expansion {
    /// C (x^μ/f^d) = C (x^μ f^(pD−d)/f^(pD)), with 1/f^(pD) expanded around 1/f^σ(x^p). Each slope gains a digit.
    Cartier,
    /// α [u] = Σ_u′ (−p)^d′ σ^-1(Σ_(A e = p u′ − u) ℓ_e a^e) [u′], as Sperber and Voight have it.
    Splitting,
}

/// Monomials of the coset p γ′, and the place for their images in γ′.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// The monomials to map, of positive degree.
    pub sources: &'a [Monomial],
    /// γ′.
    pub target: &'a Coset,
    /// The levels of γ′, up to the cutoff at least.
    pub levels: &'a [Level],
    /// Where to stop.
    pub truncation: Truncation,
}

/// For each block and each source monomial, p^guard times its image under C.
///
/// `polynomial` has the coefficients σ^-1(a_i), and all blocks share its powers or tables.
/// The splitting function is summed over fibres, whatever the method.
pub fn images<R: Ring>(
    polynomial: &Polynomial<R>,
    expansion: Expansion,
    method: Method,
    blocks: &[Block],
    meter: Meter,
) -> Result<Vec<Vec<Series<R::Element>>>, Error> {
    for block in blocks {
        polynomial.check_range(Degrees::of(block.target).level(block.truncation.cutoff), block.target.order())?;
    }
    expand(polynomial.ring, expansion, blocks, &|requests| match expansion {
        Expansion::Cartier => polynomial.coefficients(method, requests, meter),
        Expansion::Splitting => polynomial.splitting_sums(requests, meter),
    })
}

/// The same by Cartier's expansion and the powers of f, for which the columns need not generate their lattice.
#[doc(hidden)]
pub fn images_by_powers<R: Ring>(
    ring: &R,
    cone: &Cone,
    coefficients: &[R::Element],
    blocks: &[Block],
    meter: Meter,
) -> Result<Vec<Vec<Series<R::Element>>>, Error> {
    expand(ring, Expansion::Cartier, blocks, &|requests| {
        powers::coefficients(ring, cone, coefficients, requests, meter)
    })
}

/// The series, from the sums over the fibres of the points p u′ − u.
#[expect(clippy::type_complexity)]
fn expand<R: Ring>(
    ring: &R,
    expansion: Expansion,
    blocks: &[Block],
    sums: &dyn Fn(&[Request]) -> Result<Values<R::Element>, Error>,
) -> Result<Vec<Vec<Series<R::Element>>>, Error> {
    let (p, mut requests) = (ring.prime(), Vec::new());
    for block in blocks {
        let degrees = Degrees::of(block.target);
        let levels = block.levels.get(degrees.level(0)..=degrees.level(block.truncation.cutoff));
        // p (γ′ + u′) − (γ + u) = p u′ + ⌊p γ′⌋ − u.
        let carry = block.target.numerators().iter().map(|&g| p as i64 * g / block.target.order());
        let shifts: Vec<_> = block.sources.iter().map(|u| carry.clone().zip(u).map(|(c, u)| c - u).collect()).collect();
        for level in levels.ok_or(Error::Unsuitable("the levels do not reach the cutoff"))? {
            requests.push(Request { level, shifts: shifts.clone() });
        }
    }
    let mut sums = sums(&requests)?.into_iter();

    let mut all = Vec::new();
    for block in blocks {
        let target = Degrees::of(block.target);
        let mut series = vec![vec![Vec::new(); target.level(0)]; block.sources.len()];
        for level in sums.by_ref().take(block.truncation.cutoff + 1) {
            series.iter_mut().zip(level).for_each(|(series, terms)| series.push(terms));
        }
        let mut weights = rustc_hash::FxHashMap::default();
        for (series, source) in series.iter_mut().zip(block.sources) {
            let slope = target.times(p).0.slope(source);
            let weights: &Vec<Scalar<R>> = weights.entry(slope).or_insert_with(|| match expansion {
                Expansion::Cartier => cartier_weights(ring.base(), target, slope, block.truncation),
                Expansion::Splitting => splitting_weights(ring.base(), target, slope, block.truncation),
            });
            for (terms, weight) in series[target.level(0)..].iter_mut().zip(weights) {
                terms.iter_mut().for_each(|term| *term = ring.scale(term, weight));
            }
        }
        all.push(series);
    }
    Ok(all)
}

fn guarded<S: Scalars>(base: &S, weight: Valued<S::Element>, truncation: Truncation) -> S::Element {
    weight.times_prime_power(base, truncation.guard as i64).expect("the guard digits cover every division")
}

/// For each target slope, the factor on the coefficient of x^(p μ′ − μ) in f^(p d′ − d).
fn cartier_weights<S: Scalars>(base: &S, target: Degrees, source: usize, truncation: Truncation) -> Vec<S::Element> {
    let first = target.first_image(base.prime(), source);
    let to_form = target.times(base.prime()).0.form_factor(base, source);
    let weight = |slope: usize| {
        let Some(j) = slope.checked_sub(first) else { return base.zero() };
        let weight = target.binomial_weight(base, first, j, truncation.cutoff - first).mul(base, &to_form);
        guarded(base, weight.div(base, &target.form_factor(base, slope)), truncation)
    };
    (0..=truncation.cutoff).map(weight).collect()
}

/// For each target slope s, the factor (−p)^s/(|e|! Γ_p(g)) on |e|! Σ ℓ_e a^e. For whole degrees Γ_p(1) = −1,
/// and this is α/p.
fn splitting_weights<S: Scalars>(base: &S, target: Degrees, source: usize, truncation: Truncation) -> Vec<S::Element> {
    let p = base.prime();
    let (degrees, digit) = target.times(p);
    let size = |slope: usize| (p * slope as u64 + digit as u64).checked_sub(source as u64);
    let factorials = Products::factorials(base, (0..=truncation.cutoff).filter_map(size));
    let gamma =
        Valued { unit: Gamma::new(base, [degrees]).get(degrees).expect("it was asked for").clone(), valuation: 0 };
    let weight = |slope: usize| {
        let Some(size) = size(slope) else { return base.zero() };
        let power = Valued { unit: base.integer(sign(slope)), valuation: slope as i64 };
        guarded(base, power.div(base, &factorials.get(size).whole.mul(base, &gamma)), truncation)
    };
    (0..=truncation.cutoff).map(weight).collect()
}
