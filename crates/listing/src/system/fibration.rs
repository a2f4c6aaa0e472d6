//! Equations of degree one or two in some of the variables u. The others are the base, and the points of each fibre
//! are counted in closed form.

use std::cmp::Reverse;

use itertools::Itertools;

use super::formula::Formula;
use super::planner::Planner;
use super::set::Set;
use crate::polynomial::{Polynomial, degree};
use crate::search::{Domain, Search};

/// So many variables are tried as the first of a greedy choice. It bounds the work where there are very many.
const STARTS: usize = 8;

impl Planner<'_> {
    /// One equation c_0 + Σ c_i u_i, in m variables u. A fibre has Q^(m−1) points unless every c_i vanishes, and then it
    /// is empty or everything.
    pub fn by_linear_forms(&self, set: &Set, _: f64) -> Option<Formula> {
        let [f] = &set.equations[..] else { return None };
        let u = self.variables_of_degree(set, 1)?;
        let slopes = (0..u.len()).map(|i| f.coefficient(self.field, &u, |k| u64::from(k == i))).collect_vec();
        Some(self.on_whole_lines(set, &u, |set| {
            let base = set.domains_with(&u, Domain::POINT);
            let level = self.count(&Set { domains: base.clone(), equations: slopes.clone() }, 0.0);
            let equations = [slopes, vec![f.at_zero(&u)]].concat();
            let full = self.count(&Set { domains: base.clone(), equations }, self.beside(&level));
            (Formula::points(&base) - level + full.times(1, 0)).times(u.len() as i32 - 1, 0)
        }))
    }

    /// Any r equations that are quadratic in u, by Cayley's trick. At a point of the space, Σ y_j f_j vanishes on a
    /// hyperplane of the y in P^(r−1), or at Q^(r−1) more of them if the point is a solution.
    pub fn by_quadratic_forms(&self, set: &Set, rival: f64) -> Option<Formula> {
        let (field, n, r) = (self.field, set.domains.len(), set.equations.len());
        let u = self.variables_of_degree(set, 2)?;
        let base = set.variables().count() - u.len() + r - 1;
        let least = self.size.order().powi(base as i32 - 1) / self.size.r as f64 * self.size.seconds_per_operation();
        if least > rival {
            return None;
        }
        // The y whose first nonzero coordinate is y_j = 1.
        let cell = |set: &Set, j: usize| {
            let mut sum = Polynomial::default();
            for (i, f) in set.equations.iter().enumerate().skip(j) {
                sum.add(field, &f.map_exponents(field, |e| e.extend((j + 1..r).map(|y| u64::from(y == i)))));
            }
            let mut domains = set.domains.clone();
            domains.resize(n + r - 1 - j, Domain::Line);
            self.quadrics(&Set { domains, equations: vec![sum] }, &u)
        };
        Some(self.on_whole_lines(set, &u, |set| {
            let zeros: Formula = (0..r).map(|j| cell(set, j)).sum();
            (zeros - Formula::projective_points(r - 1, &set.domains)).times(1 - r as i32, 0)
        }))
    }

    /// Many variables in which, together, no equation has more than this degree. Later ones are preferred.
    fn variables_of_degree(&self, set: &Set, degree: u64) -> Option<Vec<usize>> {
        // This pays for the forms that are then written in those variables too.
        self.spend(set.len() * set.equations.len() * (4 + set.domains.len().pow(2) / 16))?;
        let fits = |variables: &[usize]| set.equations.iter().all(|f| f.degree(variables) <= degree);
        let candidates = set.variables().rev().filter(|&i| fits(&[i])).collect_vec();
        let greedily = |&first: &usize| {
            let mut chosen = vec![first];
            for &i in candidates.iter().filter(|&&i| i != first) {
                chosen.push(i);
                chosen.truncate(chosen.len() - usize::from(!fits(&chosen)));
            }
            chosen
        };
        candidates.iter().take(STARTS).map(greedily).min_by_key(|chosen| Reverse(chosen.len()))
    }

    /// The zeros of one equation that is quadratic in u. They are those of its homogenization off the hyperplane at
    /// infinity, up to scalars.
    fn quadrics(&self, set: &Set, u: &[usize]) -> Formula {
        let (f, base) = (&set.equations[0], Set { domains: set.domains_with(u, Domain::POINT), equations: Vec::new() });
        let leading = f.part(|exponent| degree(exponent, u) == 2);
        if leading == *f {
            return self.cones(&base, f, u, u.len());
        }
        let whole = self.cones(&base, f, u, u.len() + 1);
        let at_infinity =
            self.count(&Set { domains: set.domains.clone(), equations: vec![leading] }, self.beside(&whole));
        (whole - at_infinity).times(0, -1)
    }

    /// The zeros of f as a quadratic form in k variables, over all points of the base. Those variables are u and, if k is
    /// larger, one that makes f homogeneous. A fibre has Q^(k−1) (1 + (Q − 1) m) zeros, for the mean m of a character.
    fn cones(&self, base: &Set, f: &Polynomial, u: &[usize], k: usize) -> Formula {
        let entry = |i: usize, j: usize| match i <= j {
            true => f.coefficient(self.field, u, |s| u64::from(s == i) + u64::from(s == j)),
            false => Polynomial::default(),
        };
        let form = (0..k).map(|i| (0..k).map(|j| entry(i, j)).collect_vec()).collect_vec();
        let discriminant = self.discriminant(&form, base.domains.len());
        let last = self.easiest_variable(base, discriminant.as_slice());
        let means = match discriminant {
            Some(discriminant) if k % 2 == 1 && discriminant.is_unit() => Formula::default(),
            _ => Search::for_forms(&base.order(last.as_slice()), &form, last.and(discriminant)).into(),
        };
        (Formula::points(&base.domains) + means.times(0, 1)).times(k as i32 - 1, 0)
    }
}
