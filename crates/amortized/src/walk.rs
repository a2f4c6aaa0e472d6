//! For any terms: a walk out along the ray of a monomial v.
//!
//! Put L_m[t] = c(m − t)/(m_0 − t_0)!. It obeys the relations with u_j − m_j in place of u_j, so it is fixed by its values on
//! a basis, and L_(m−v)[t] = L_m[t + v]. To reduce the [t + v] gives a matrix R(n) with L_((n−1) v) = R(n) L_(n v). Its
//! inverse has small constants in its denominators, and leads outwards.

use std::collections::BTreeMap;

use flint_safe::{Integer, IntegerMatrix, IntegerPolynomial};
use forest::{Polynomial, Recurrence};
use jacobian::{Cone, Monomial};

use crate::Result;
use crate::relations::{Levels, sum};
use crate::sums::{Reading, Series, Summand, Sums};
use crate::traces::Ray;

/// The size of the recurrence. Past it a prime by itself is cheaper.
const LARGEST_RANK: u64 = 40;

/// The way to c(n v), from some n on.
pub struct Leg {
    start: u64,
    /// The ray's own step is this multiple of v.
    multiple: u64,
    recurrence: usize,
    /// Its first vector is this multiple of the true one.
    factorial: Integer,
    /// The denominator of a step has the factors a + b k, with these a and b, so many times.
    poles: Vec<([i64; 2], u32)>,
}

impl Leg {
    pub fn summand(&self, p: u64, ray: &Ray) -> Summand {
        let (degree, n) = ((p - 1) / ray.order * ray.step[0] as u64, (p - 1) / ray.order * self.multiple);
        // A prime that is too small for the leg gets a summand that has no value.
        let (steps, weight) =
            (n.saturating_sub(self.start), [1u64.into(), self.factorial.mul(&u64::from(n >= self.start).into())]);
        let passed = |&([a, b], times): &([i64; 2], u32)| {
            let first = flint_safe::word::inverse(b.rem_euclid(p as i64) as u64, p)
                .map(|x| x * (-a).rem_euclid(p as i64) as u64 % p);
            times * first.map_or(0, |k| steps.saturating_sub(k).div_ceil(p) as u32)
        };
        let series = Series {
            recurrence: self.recurrence,
            steps,
            reading: Reading::Coordinate(0),
            loss: self.poles.iter().map(passed).sum(),
        };
        Summand { weight, degree, exponents: Vec::new(), series: Some(series) }
    }
}

/// `None` if f is degenerate over Q, or if they would take more than so many seconds.
pub fn legs(sums: &mut Sums, cone: &Cone, rays: &[Ray], seconds: f64) -> Result<Option<Vec<Leg>>> {
    let (ranks, coefficients) = (cone.polytope().h_star()?, sums.coefficients.clone());
    let highest = ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0);
    let top = highest + rays.iter().map(|ray| primitive(&ray.step)[0] as usize).max().unwrap_or(0);
    let (rank, bits) = (ranks.iter().sum::<u64>(), coefficients.iter().map(|c| c.bits()).max().unwrap_or(0));
    let of_each_leg = 1e-6 * (rank as f64).powi(4) * (1.0 + bits as f64 / 8.0).powi(2);
    if rank > LARGEST_RANK || rays.len() as f64 * of_each_leg > seconds {
        return Ok(None);
    }
    let Some(levels) = Levels::new(cone, &coefficients, top, seconds)? else { return Ok(None) };
    let module = Module::new(levels);
    if module.basis.len() as u64 != rank {
        return Ok(None);
    }
    Ok(rays.iter().map(|ray| module.leg(sums, ray)).collect())
}

fn primitive(v: &[i64]) -> Monomial {
    let content = v.iter().fold(0, |content, &x| num_integer::gcd(content, x));
    v.iter().map(|x| x / content).collect()
}

/// The monomials modulo the relations, over Q.
struct Module<'a> {
    levels: Levels<'a>,
    /// By ascending level, from [0] on.
    basis: Vec<Monomial>,
    /// For each level from 1 on.
    rules: Vec<Rules>,
}

/// Each monomial of a level, times a denominator, as a combination of the basis and of the leading forms.
struct Rules {
    /// The numbers of its monomials that are in the basis, and of the relations that are used.
    standard: Vec<usize>,
    relations: Vec<usize>,
    /// A row for each of those in turn, and a column for each monomial.
    combinations: IntegerMatrix,
    denominator: Integer,
}

impl<'a> Module<'a> {
    fn new(levels: Levels<'a>) -> Self {
        let (mut basis, mut rules) = (Vec::from_iter(levels.levels[0].monomials()), Vec::new());
        for (k, level) in levels.levels.iter().enumerate().skip(1) {
            // The pivots among the forms and then the monomials are a basis, in which the other columns are written.
            let (forms, size) = (levels.leading_forms(k), level.len());
            let entry = |i, j: usize| {
                j.checked_sub(forms.rows()).map_or_else(|| forms[(j, i)].clone(), |j| u64::from(i == j).into())
            };
            let (form, denominator) = IntegerMatrix::from_fn(size, forms.rows() + size, entry).echelon_form();
            let pivots = (0..size).filter_map(|i| (0..form.columns()).find(|&j| !form[(i, j)].is_zero()));
            let (relations, standard): (Vec<_>, Vec<_>) = pivots.partition(|&j| j < forms.rows());
            let standard = Vec::from_iter(standard.into_iter().map(|j| j - forms.rows()));
            basis.extend(standard.iter().map(|&j| level.monomial(j)));
            let combinations = IntegerMatrix::from_fn(size, size, |i, j| form[(i, forms.rows() + j)].clone());
            rules.push(Rules { standard, relations, combinations, denominator });
        }
        Self { levels, basis, rules }
    }

    /// The coordinates of a monomial at m = n v, as polynomials in n, times the denominators of all levels up to `top`.
    fn reduce(&self, monomial: &[i64], v: &[i64], top: usize) -> Vec<IntegerPolynomial> {
        let (levels, width, own) = (&self.levels.levels, top + 1, monomial[0] as usize);
        let scale =
            |rules: &[Rules]| rules.iter().fold(Integer::from(1u64), |product, rules| product.mul(&rules.denominator));
        // A row for each monomial of a level, and a column for each power of n.
        let mut series = IntegerMatrix::zero(levels[own].len(), width);
        series[(levels[own].index(monomial).expect("it lies in the cone"), 0)] = scale(&self.rules[own..top]);
        let row = |matrix: &IntegerMatrix, i: usize, scale: &Integer| {
            IntegerPolynomial::from_integers(&Vec::from_iter((0..width).map(|j| matrix[(i, j)].mul(scale))))
        };
        let mut coordinates = Vec::new();
        for k in (1..=own).rev() {
            let Rules { standard, relations, combinations, .. } = &self.rules[k - 1];
            let (parts, rest) = (combinations.mul(&series), scale(&self.rules[..k - 1]));
            coordinates.extend((0..standard.len()).rev().map(|i| row(&parts, relations.len() + i, &rest)));
            // The leading form of u and j is (n v_j − u_j) [u].
            series = IntegerMatrix::zero(levels[k - 1].len(), width);
            for (i, (u, j)) in relations.iter().map(|relation| (relation / v.len(), relation % v.len())).enumerate() {
                let [constant, slope] = [-levels[k - 1].monomial(u)[j], v[j]].map(Integer::from);
                for power in 0..width - 1 {
                    series[(u, power)].add_mul(&parts[(i, power)], &constant);
                    series[(u, power + 1)].add_mul(&parts[(i, power)], &slope);
                }
            }
        }
        coordinates.push(row(&series, 0, &1u64.into()));
        coordinates.reverse();
        coordinates.resize_with(self.basis.len(), || IntegerPolynomial::new(&[]));
        coordinates
    }

    fn leg(&self, sums: &mut Sums, ray: &Ray) -> Option<Leg> {
        let v = &primitive(&ray.step);
        let (size, top) = (self.basis.len(), self.basis.last()?[0] as usize + v[0] as usize);
        let mut rows = Vec::from_iter(self.basis.iter().map(|t| self.reduce(&sum(t, v), v, top)));
        let scale =
            self.rules[..top].iter().fold(Integer::from(1u64), |product, rules| product.mul(&rules.denominator));
        // Each row sheds what it shares with the denominator, which is most of that.
        let shed = |row: &mut Vec<IntegerPolynomial>| {
            let common = row.iter().fold(scale.clone(), |common, f| common.gcd(&f.content()));
            row.iter_mut().for_each(|f| *f = f.over(&common));
            scale.div_exact(&common).map(|rest| IntegerPolynomial::constant(&rest))
        };
        let scales: Vec<_> = rows.iter_mut().map(shed).collect::<Option<_>>()?;
        let (inverse, below) = IntegerPolynomial::scaled_inverse(&Vec::from_iter(rows.into_iter().flatten()), size)?;
        let above = Vec::from_iter(inverse.iter().zip(scales.iter().cycle()).map(|(f, scale)| f.mul(scale)));
        let common = above.iter().fold(below.gcd(&below), |common, f| common.gcd(f));
        let below = below.div_exact(&common)?;

        // Step k leads to n = start + 1 + k, which is past the integer roots of the denominator.
        let linear = |(f, times): (IntegerPolynomial, usize)| {
            let [a, b] = &f.coefficients()[..] else { return None };
            Some(([i64::try_from(a).ok()?, i64::try_from(b).ok()?], times as u32))
        };
        let poles: Vec<_> = below.irreducible_factors().into_iter().map(linear).collect::<Option<_>>()?;
        let start = poles.iter().filter(|([a, b], _)| a % b == 0).map(|([a, b], _)| -a / b).fold(0, i64::max);
        let shifted = |f: &IntegerPolynomial| {
            let horner = |value: Polynomial, c: &Integer| {
                let mut value = value.times(&Polynomial::linear(start + 1, 1, 0));
                value.0[0][0].add_assign(c);
                value
            };
            let mut integers = f.integers().iter().rev();
            let leading = Polynomial::constant(integers.next()?.clone());
            Some(integers.fold(leading, horner))
        };
        let entry = |(place, f): (usize, &IntegerPolynomial)| {
            Some((place % size, place / size, shifted(&f.div_exact(&common)?)?))
        };
        let (first, factorial) = self.values(v, start);
        let recurrence = Recurrence::new(first, above.iter().enumerate().filter_map(entry).collect(), shifted(&below)?);
        let poles = poles.into_iter().map(|([a, b], times)| ([a + b * (start + 1), b], times)).collect();
        Some(Leg {
            start: start as u64,
            multiple: (ray.step[0] / v[0]) as u64,
            recurrence: sums.number(recurrence),
            poles,
            factorial,
        })
    }

    /// The L_m[t] at m = n v, times m_0!, and that factorial.
    fn values(&self, v: &[i64], n: i64) -> (Vec<Integer>, Integer) {
        let (m, Levels { cone, coefficients, .. }) = (Vec::from_iter(v.iter().map(|v| n * v)), &self.levels);
        let mut powers = vec![BTreeMap::from([(vec![0; v.len()], Integer::from(1u64))])];
        for k in 0..m[0] as usize {
            let mut next = BTreeMap::<_, Integer>::new();
            for ((u, c), (column, a)) in itertools::iproduct!(&powers[k], cone.columns().iter().zip(*coefficients)) {
                next.entry(sum(u, column)).or_default().add_mul(c, a);
            }
            powers.push(next);
        }
        let falling = |count: i64| (0..count).fold(Integer::from(1u64), |product, j| product.mul(&(m[0] - j).into()));
        let value = |t: &Monomial| {
            let u = Vec::from_iter(m.iter().zip(t).map(|(m, t)| m - t));
            Some(powers.get(usize::try_from(u[0]).ok()?)?.get(&u)?.mul(&falling(t[0])))
        };
        (self.basis.iter().map(|t| value(t).unwrap_or_default()).collect(), falling(m[0]))
    }
}
