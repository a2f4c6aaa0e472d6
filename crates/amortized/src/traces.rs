//! The share T of the interior monomials in the trace formula.
//!
//! On Teichmüller points, (1 − f^(p−1))^λ is 1 at a zero of f modulo p, and 0 modulo p^λ elsewhere. Its mean over the
//! torus is Σ (−1)^k binom(λ, k) c((p − 1) u), over the monomials u = (k, μ) of the cone, where c(k, μ) is the coefficient
//! of x^μ in f^k. The u in the interior of a face need only the terms on that face.

use flint_safe::Integer;
use forest::Cost;
use frobenius::Relations;
use jacobian::{Cone, Level};
use num_bigint::BigInt;
use polytope::lattice::Span;
use rayon::prelude::*;

use crate::sums::{Forests, Summand, Sums};
use crate::{GoOn, Primes, Result, Term, circuit, cover, curves, exponents, symmetry, walk};

/// Each has recurrences of its own, and past so many a prime by itself is cheaper.
const MOST_MONOMIALS: usize = 2000;

/// A monomial u, in the lattice ZA of the terms. Its multiple by p − 1 lies there if its order divides p − 1.
pub struct Ray {
    pub order: u64,
    /// The order times u.
    pub step: Vec<i64>,
    /// An e with A e = `step`.
    pub solution: Vec<i64>,
    /// For each other monomial that a symmetry takes it to, the fraction whose n-th power is the ratio of the c(n `step`).
    pub images: Vec<[Integer; 2]>,
}

/// The way to the coefficient c((p − 1) u).
enum Way {
    /// The terms are independent, so it is one multinomial term.
    Simplex,
    Circuit(circuit::Fibre),
    Cover(cover::Coefficient),
    Walk(walk::Leg),
}

/// A plan for T modulo a power of p.
pub struct Traces {
    sums: Sums,
    /// With the weight of each.
    rays: Vec<(Ray, Way, Integer)>,
    /// The recurrences, in words.
    pub route: &'static str,
}

impl Traces {
    /// `None` if f is degenerate over Q, or if the plan would take more than so many seconds.
    pub fn new(terms: &[Term], digits: u32, primes: Primes, seconds: f64) -> Result<Option<Self>> {
        // Modulo p, the T of a curve is the trace of Frobenius on its model.
        let hyperelliptic = if digits == 1 { curves::as_hyperelliptic(terms)? } else { None };
        let as_cover = hyperelliptic.map(|g| Self::of_terms(&curves::double_cover(&g), digits, 0.0)).transpose()?;
        let plans = [as_cover.flatten(), Self::of_terms(terms, digits, 0.0)?].into_iter().flatten();
        match plans.min_by(|x, y| x.cost(primes).seconds.total_cmp(&y.cost(primes).seconds)) {
            None => Self::of_terms(terms, digits, seconds),
            cheapest => Ok(cheapest),
        }
    }

    fn of_terms(terms: &[Term], digits: u32, seconds: f64) -> Result<Option<Self>> {
        let span = Span::new(&exponents(terms))?;
        let (cone, relations) = (Cone::new(span.coordinates())?, Relations::of_points(span.coordinates())?);
        let Some(rays) = rays(&span, &cone, &relations, digits)? else { return Ok(None) };
        let mut sums = Sums::new(terms.iter().map(|term| (&term.1).into()).collect(), digits);
        let rays = symmetry::orbits(rays, &cone, &relations, &sums.coefficients);
        let all = rays.iter();
        let (route, ways) = match relations.kernel() {
            [] => ("factorials", Some(Vec::from_iter(all.map(|_| Way::Simplex)))),
            [relation] => {
                ("a circuit", all.map(|ray| circuit::Fibre::new(&mut sums, relation, ray).map(Way::Circuit)).collect())
            }
            _ => match cover::Base::new(&cone, &relations)?.filter(|_| digits == 1) {
                Some(base) => {
                    ("a cyclic cover", Some(all.map(|ray| Way::Cover(base.on_ray(&mut sums, ray))).collect()))
                }
                None => {
                    let legs = walk::legs(&mut sums, &cone, &rays, seconds)?;
                    ("the walk", legs.map(|legs| legs.into_iter().map(Way::Walk).collect()))
                }
            },
        };
        let weighted = |(ray, way): (Ray, Way)| {
            let k = ray.step[0] as u64 / ray.order;
            let weight = num_integer::binomial(BigInt::from(digits), k.into()) * if k % 2 == 1 { -1 } else { 1 };
            (ray, way, Integer::from(&weight))
        };
        Ok(ways.map(|ways| Self { sums, rays: rays.into_iter().zip(ways).map(weighted).collect(), route }))
    }

    fn summands(&self, p: u64) -> Vec<Summand> {
        let mut summands = Vec::new();
        for (ray, way, weight) in self.rays.iter().filter(|(ray, ..)| (p - 1).is_multiple_of(ray.order)) {
            let (n, first) = ((p - 1) / ray.order, summands.len());
            match way {
                Way::Simplex => summands.push(Summand::multinomial(ray.solution.iter().map(|&e| n * e as u64))),
                Way::Circuit(fibre) => summands.extend(fibre.summands(p, ray)),
                Way::Cover(coefficient) => summands.extend(coefficient.on_ray(p, ray)),
                Way::Walk(leg) => summands.push(leg.summand(p, ray)),
            }
            let modulus = Integer::from(p).pow(self.sums.digits);
            let add = |[above, below]: [Integer; 2], ratio: &[Integer; 2]| {
                let [a, b] = ratio.each_ref().map(|x| x.pow_mod(n, &modulus));
                [above.mul(&b).add(&below.mul(&a)), below.mul(&b)].map(|x| x.modulo(&modulus))
            };
            let [above, below] = ray.images.iter().fold([1u64, 1].map(Integer::from), add);
            for Summand { weight: own, .. } in &mut summands[first..] {
                *own = [own[0].mul(weight).mul(&above), own[1].mul(&below)];
            }
        }
        summands
    }

    /// The cost of all values.
    pub fn cost(&self, primes: Primes) -> Cost {
        self.sums.cost(primes, |p| self.summands(p))
    }

    /// For some odd primes.
    pub fn plant(&self, primes: &[u64]) -> Forests {
        self.sums.plant(primes, |p| self.summands(p))
    }

    /// The least residue of T at some of the primes, best taken in ascending order. It is `None` at the few that divide
    /// a denominator of a recurrence. The work is spread over the current thread pool.
    pub fn values(&self, forests: &mut Forests, primes: &[u64], go_on: GoOn) -> Result<Vec<Option<BigInt>>> {
        let sums = Vec::from_par_iter(primes.par_iter().map(|&p| (p, self.summands(p))));
        Ok(self.sums.values(forests, &sums, go_on)?.iter().map(|value| Some(value.as_ref()?.to_bigint())).collect())
    }
}

/// The interior monomials up to some degree, unless they are too many.
fn rays(span: &Span, cone: &Cone, relations: &Relations, degree: u32) -> Result<Option<Vec<Ray>>> {
    let (mut rays, volume) = (Vec::new(), cone.polytope().normalized_volume()? as f64 * span.index() as f64);
    let size =
        |k: u32| (1..=cone.dimension()).fold(volume, |size, j| size * (f64::from(k) + j as f64 - 1.0) / j as f64);
    if size(degree) > 100.0 * MOST_MONOMIALS as f64 {
        return Ok(None);
    }
    for (coset, k) in span.cosets(1).flat_map(|coset| (1..=degree as usize).map(move |k| (coset.clone(), k))) {
        for u in Level::new(cone, &coset, k)?.monomials().filter(|u| cone.is_interior(&coset, u)) {
            let step = Vec::from_iter(coset.numerators().iter().zip(u).map(|(g, u)| g + coset.order() * u));
            rays.push(Ray { order: coset.order() as u64, solution: relations.solve(&step), step, images: Vec::new() });
        }
    }
    // Then no product of an entry with a prime overflows.
    let is_small = rays.iter().flat_map(|ray| &ray.solution).all(|e| e.unsigned_abs() < 1 << 20);
    Ok((rays.len() <= MOST_MONOMIALS && is_small).then_some(rays))
}
