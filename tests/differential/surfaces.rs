//! Random double planes, nodal cubic threefolds and unions. None may be refused for its geometry.

use itertools::Itertools;
use num_bigint::BigInt;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use variety::Polynomial;
use variety::form::{Singularities, singularities};
use zeta::{Error, Field, FieldElement, Method, Options, Plan, Problem, Space};

use super::points::Points;
use super::{Verdict, describe, factors, other_way, until_one_answers};

const NAMES: [&str; 5] = ["t", "x", "y", "z", "u"];
/// Every point is tried while a space has no more than these. Further counts are listed while they take this long.
const MOST_POINTS: f64 = 3e4;
const LISTING_SECONDS: f64 = 0.1;

/// Draws polynomials in some variables.
struct Draw<'a> {
    field: Field,
    variables: usize,
    random: &'a mut ChaCha8Rng,
}

fn sum(f: &Polynomial, g: &Polynomial) -> Polynomial {
    Polynomial::new(f.field(), f.variables(), f.terms().chain(g.terms()).map(|(e, c)| (e.to_vec(), c.clone())))
}

/// The k conjugates of a polynomial over the extension of degree k of a field.
fn conjugates(f: &Polynomial, base: &Field) -> Vec<Polynomial> {
    let (field, a) = (f.field(), base.degree());
    let terms = |i: usize| f.terms().map(move |(e, c)| (e.to_vec(), field.frobenius(c, (a * i) as i64)));
    (0..field.degree() / a).map(|i| Polynomial::new(field, f.variables(), terms(i))).collect()
}

/// A polynomial that is equal to its conjugates, as one over the base.
fn descended(f: &Polynomial, base: &Field) -> Polynomial {
    let extension = base.extension(f.field().degree() / base.degree()).unwrap();
    Polynomial::new(base, f.variables(), f.terms().map(|(e, c)| (e.to_vec(), extension.restrict(c).unwrap())))
}

impl Draw<'_> {
    fn element(&mut self) -> FieldElement {
        let p = self.field.characteristic();
        self.field.element(&(0..self.field.degree()).map(|_| self.random.random_range(0..p)).collect_vec())
    }

    fn monomial(&self, exponent: &[i64]) -> Polynomial {
        Polynomial::new(&self.field, self.variables, [(exponent.to_vec(), self.field.one())])
    }

    /// With those exponents up to 8 that are allowed.
    fn such(&mut self, is_allowed: impl Fn(&[i64]) -> bool) -> Polynomial {
        let most = if self.variables > 3 { 3 } else { 8 };
        let support = (0..self.variables).map(|_| 0..=most).multi_cartesian_product().filter(|e| is_allowed(e));
        let terms = support.map(|e| (e, self.element())).collect_vec();
        Polynomial::new(&self.field, self.variables, terms)
    }

    /// In the first two of three variables, of at most a total degree.
    fn curve(&mut self, degree: i64) -> Polynomial {
        self.such(|e| e[2] == 0 && e[0] + e[1] <= degree)
    }

    fn form(&mut self, degree: i64) -> Polynomial {
        self.such(|e| e.iter().sum::<i64>() == degree)
    }

    /// The same draw over an extension.
    fn over(&mut self, k: usize) -> Draw<'_> {
        Draw { field: self.field.extension(k).unwrap().field().clone(), variables: self.variables, random: self.random }
    }

    fn norm(&mut self, k: usize, draw: impl FnOnce(&mut Draw) -> Polynomial) -> Polynomial {
        let f = draw(&mut self.over(k));
        descended(&conjugates(&f, &self.field).into_iter().reduce(|f, g| f.mul(&g)).unwrap(), &self.field)
    }

    /// A product of curves of at most this total degree: smooth, singular, conjugate, repeated, or in one pencil.
    fn branch_curve(&mut self, degree: i64) -> Polynomial {
        let mut g = self.curve(0);
        for _ in 0..12 {
            let d = *[1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5].choose(self.random).unwrap();
            let k = self.random.random_range(2..=4);
            let factor = match self.random.random_range(0..10) {
                0 => self.norm(k, |draw| draw.curve(d.min(2))),
                1 => {
                    let f = self.curve(d.min(2));
                    f.mul(&f)
                }
                2 => {
                    let (f, h) = (self.curve(d.min(2)), self.curve(d.min(2)));
                    let members = (0..k).map(|_| sum(&f, &h.mul(&self.curve(0)))).collect_vec();
                    members.into_iter().reduce(|f, g| f.mul(&g)).unwrap()
                }
                // A cusp, or a tangency, at the zeros of two curves.
                3 => {
                    let (f, h, line) = (self.curve(1 + d % 2), self.curve(1), self.curve(1));
                    sum(&f.mul(&f), &(0..d.min(4)).fold(line, |power, _| power.mul(&h)))
                }
                4 => {
                    let (weight, order) = (self.random.random_range(1..=3), self.random.random_range(2..=6));
                    self.such(|e| e[2] == 0 && e[0] + e[1] <= d + 1 && e[0] + weight * e[1] >= order)
                }
                _ => self.curve(d),
            };
            if g.degree() + factor.degree() <= degree && factor.terms().len() > 0 {
                g = g.mul(&factor);
            }
        }
        g
    }

    /// Three members of a pencil of Weierstrass cubics. The double plane maps onto an elliptic curve.
    fn members_of_genus_one(&mut self) -> Polynomial {
        let cubic = sum(&self.monomial(&[0, 2, 0]), &self.such(|e| e[1] == 0 && e[2] == 0 && e[0] <= 3));
        (0..3).fold(self.monomial(&[0; 3]), |value, _| sum(&value.mul(&cubic), &self.curve(0)))
    }

    /// A cubic in x over F_q\[t\], with torsion, twists and repeated roots.
    fn weierstrass(&mut self) -> Polynomial {
        let (height, x) = (self.random.random_range(1..=2), self.monomial(&[0, 1, 0]));
        let kind = self.random.random_range(0..5);
        let mut in_t = |degree: i64| self.such(|e| e[1] == 0 && e[2] == 0 && e[0] <= degree);
        match kind {
            0 => x.mul(&sum(&x, &in_t(2 * height))).mul(&sum(&x, &in_t(2 * height))),
            1 => x.mul(&sum(&x.mul(&sum(&x, &in_t(2 * height))), &in_t(height).mul(&in_t(height)).mul(&in_t(2)))),
            2 => in_t(2 * height).mul(&sum(&x.mul(&x).mul(&x), &sum(&x.mul(&in_t(height - 1)), &in_t(height - 1)))),
            3 => {
                let d = in_t(height);
                sum(&x.mul(&x).mul(&x), &d.mul(&d).mul(&sum(&x.mul(&in_t(0)), &d.mul(&in_t(2)))))
            }
            _ => sum(&x.mul(&x).mul(&sum(&x, &in_t(2))), &sum(&x.mul(&in_t(4)), &in_t(6))),
        }
    }

    /// A cubic that holds a plane, or one that is singular at some of the points where all but one of five linear forms
    /// vanish. Frobenius permutes those forms.
    fn nodal_cubic(&mut self) -> Polynomial {
        let base = self.field.clone();
        if self.random.random_ratio(1, 3) {
            return sum(&self.form(1).mul(&self.form(2)), &self.form(1).mul(&self.form(2)));
        }
        let k = self.random.random_range(1..=5);
        let rational = (k..5).map(|_| self.form(1).over(&base.extension(k).unwrap())).collect_vec();
        let mut large = self.over(k);
        let forms = [conjugates(&large.form(1), &base), rational].concat();
        let (nodes, is_symmetric) =
            (if large.random.random_bool(0.5) { k } else { 5 }, large.random.random_ratio(1, 3));
        let cubic = large.such(|e| e.iter().sum::<i64>() == 3 && e[..nodes].iter().all(|&e| e < 2));
        let term = |(e, c): (&[i64], &FieldElement)| {
            let c = if is_symmetric { large.field.one() } else { c.clone() };
            let factors = forms.iter().zip(e).flat_map(|(form, &e)| std::iter::repeat_n(form, e as usize));
            factors.fold(Polynomial::new(&large.field, 5, [(vec![0; 5], c)]), |product, form| product.mul(form))
        };
        let Some(f) = cubic.terms().map(term).reduce(|f, g| sum(&f, &g)) else { return self.nodal_cubic() };
        descended(&conjugates(&f, &base).into_iter().reduce(|f, g| sum(&f, &g)).unwrap(), &base)
    }
}

fn named(f: &Polynomial) -> zeta::Polynomial {
    let terms = f.terms().map(|(e, c)| (e.to_vec(), c.clone()));
    zeta::Polynomial::new(f.field(), NAMES[..f.variables()].iter().copied(), terms).unwrap()
}

/// An equation of degree 2 in one of its variables, in a torus, in affine space or in a weighted projective space.
pub fn double_plane(random: &mut ChaCha8Rng) -> Problem {
    let &(p, a) =
        [(3, 1), (3, 1), (3, 1), (5, 1), (5, 1), (7, 1), (7, 1), (3, 2), (11, 1), (13, 1)].choose(random).unwrap();
    let mut draw = Draw { field: Field::new(p, a).unwrap(), variables: 3, random };
    let (y, square) = (draw.monomial(&[0, 0, 1]), draw.monomial(&[0, 0, 2]));
    let degree = *[3, 4, 4, 5, 5, 6, 6, 6, 6, 7, 8].choose(draw.random).unwrap();
    let f = match draw.random.random_range(0..8) {
        0..2 => sum(&square, &draw.weierstrass()),
        2..4 => {
            let (d, e) = (draw.random.random_range(0..=degree / 2), draw.random.random_range(0..=(degree / 2).min(2)));
            let middle = draw.branch_curve(e).mul(&y);
            sum(&sum(&draw.branch_curve(d).mul(&square), &middle), &draw.branch_curve(degree.min(6) - d.min(3)))
        }
        _ if draw.random.random_ratio(1, 40) => sum(&square, &draw.members_of_genus_one()),
        _ => sum(&square, &draw.branch_curve(degree)),
    };
    if f.terms().len() < 3 {
        return double_plane(random);
    }
    let mut order = [0, 1, 2];
    order.shuffle(random);
    let shuffled = f.map_exponents(3, |e| Some(order.iter().map(|&i| e[i]).collect()));
    match random.random_range(0..8) {
        0..3 => Problem::new(Space::Affine, named(&shuffled)).unwrap(),
        3 => Problem::new(Space::Toric, named(&shuffled)).unwrap(),
        4 => Problem::new(
            Space::Toric,
            named(&shuffled.map_exponents(3, |e| Some(vec![e[0] + e[1] - 1, e[1] - e[2], e[2]]))),
        )
        .unwrap(),
        5 => Problem::new(Space::Projective, named(&shuffled.homogenized())).unwrap(),
        _ => {
            let weights = [1, random.random_range(1..=2), random.random_range(2..=4)];
            let weight = |e: &[i64]| e.iter().zip(weights).map(|(e, w)| e * w).sum::<i64>();
            let degree = f.terms().map(|(e, _)| weight(e)).max().unwrap();
            let form = f.map_exponents(4, |e| Some([e, &[degree - weight(e)]].concat()));
            Problem::weighted(vec![[&weights[..], &[1]].concat()], vec![named(&form)]).unwrap()
        }
    }
}

/// A cubic threefold with nodes, or a union of surfaces or of hyperplanes, some of them conjugate.
pub fn cubic_or_union(random: &mut ChaCha8Rng) -> Problem {
    let &(p, a) = [(3, 1), (3, 1), (5, 1), (5, 1), (7, 1), (3, 2), (11, 1)].choose(random).unwrap();
    let (is_cubic, variables) = (random.random_bool(0.6), random.random_range(4..=5));
    let mut draw = Draw { field: Field::new(p, a).unwrap(), variables: if is_cubic { 5 } else { variables }, random };
    let mut component = || match (draw.random.random_range(0..6), variables) {
        (0, _) => draw.norm(2, |draw| draw.form(1)),
        (1, _) => draw.norm(3, |draw| draw.form(1)),
        (2..4, 4) => draw.form(2),
        _ => draw.form(1),
    };
    let f = if is_cubic { draw.nodal_cubic() } else { component().mul(&component()) };
    if f.terms().len() < 3 || is_cubic && !has_only_nodes(&f) {
        return cubic_or_union(random);
    }
    Problem::new(Space::Projective, named(&f)).unwrap()
}

fn has_only_nodes(f: &Polynomial) -> bool {
    let Singularities::TypeA { milnor } = singularities(f).unwrap() else { return false };
    let locus = variety::form::Locus::of(f, &variety::Effort::new(&|| true)).unwrap();
    locus.points.iter().map(|point| point.degree()).sum::<usize>() == milnor
}

/// The p-adic answer against listed points, of which the first are found by trying every point; then one other way to ask.
pub fn trial(
    problem: &Problem,
    max_seconds: f64,
    random: &mut ChaCha8Rng,
    words: &mut String,
) -> Result<Verdict, String> {
    let plan = |counts| {
        let mut options = Options::default();
        (options.method, options.counts_only, options.counts) = (Method::Enumerate, true, counts);
        Plan::new(problem, &options)
    };
    let quick = (1..=12).map(plan).map_while(Result::ok).take_while(|plan| plan.estimate().seconds < LISTING_SECONDS);
    let listed = quick.last().ok_or("its points are not listed")?.run().map_err(|error| error.to_string())?.counts;
    let q = u64::try_from(problem.field().order()).unwrap() as f64;
    let dimension = problem.variables().len() - usize::from(problem.space() == Space::Projective);
    for (r, count) in (1..).zip(&listed).take_while(|(r, _)| q.powi((r * dimension) as i32) <= MOST_POINTS) {
        if BigInt::from(Points::new(problem, r).count()) != *count {
            return Err(format!("the listed N_{r} is wrong"));
        }
    }

    let mut options = Options::default();
    (options.method, options.counts, options.max_seconds) = (Method::Cohomology, listed.len(), Some(max_seconds));
    *words = describe(&options);
    let exact = match zeta::solve(problem, &options) {
        Ok(answer) if answer.counts == listed => answer,
        Ok(answer) => return Err(format!("the counts are {:?}, not {listed:?}", answer.counts)),
        Err(Error::TooLarge { .. }) => return Ok(Verdict::TooCostly),
        Err(error) => return Err(error.to_string()),
    };
    factors::check(&exact)?;
    exact.invariants().map_err(|error| error.to_string())?;
    until_one_answers(|| other_way(&exact, &listed, options.clone(), random, words))
}
