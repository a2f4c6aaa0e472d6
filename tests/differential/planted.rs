//! Seeded random problems that are degenerate by design, or often by chance.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use zeta::{Field, Problem, Request};

const NAMES: [&str; 5] = ["x", "y", "z", "w", "v"];

/// Writes random polynomials over a field, as text.
pub struct Writer<'a> {
    pub field: Field,
    pub random: &'a mut ChaCha8Rng,
}

impl Writer<'_> {
    pub fn element(&mut self) -> String {
        let digits = (0..self.field.degree()).map(|_| self.random.random_range(0..self.field.characteristic()));
        format!("({})", self.field.format(&self.field.element(&digits.collect_vec()), "a"))
    }

    /// A polynomial in the first n variables, with every monomial of these degrees.
    pub fn dense(&mut self, n: usize, degrees: impl IntoIterator<Item = usize>) -> String {
        let monomials = degrees.into_iter().flat_map(|d| NAMES[..n].iter().combinations_with_replacement(d));
        let mut term = |names: Vec<&&str>| names.into_iter().fold(self.element(), |term, name| term + "*" + name);
        format!("({})", monomials.map(&mut term).join(" + "))
    }

    /// A form of degree d in the m-th power of the ideal of random forms of these degrees. It has multiplicity m at
    /// their common zeros, which are often conjugate.
    pub fn singular(&mut self, n: usize, d: usize, degrees: &[usize], m: usize) -> String {
        let generators = degrees.iter().map(|&degree| (self.dense(n, [degree]), degree)).collect_vec();
        let products = generators.iter().combinations_with_replacement(m).filter_map(|factors| {
            let cofactor = self.dense(n, [d.checked_sub(factors.iter().map(|factor| factor.1).sum())?]);
            Some(factors.iter().fold(cofactor, |product, factor| product + "*" + &factor.0))
        });
        products.pad_using(1, |_| "0".into()).join(" + ")
    }

    pub fn problem(&self, kind: &str, n: usize, f: &str) -> Problem {
        let mut request = Request::new(kind, f, &format!("{}^{}", self.field.characteristic(), self.field.degree()));
        (request.vars, request.generator) =
            (Some(NAMES[..n].iter().map(|&name| name.into()).collect()), Some("a".into()));
        request.problem().unwrap()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(self.random).unwrap()
    }

    /// Σ λ_i x^(ν_i) for a relation λ, which is singular at (1, …, 1), now and then in a finer lattice.
    fn circuit(&mut self, n: usize) -> String {
        let apex = (0..n).map(|_| self.random.random_range(-2..=2i64)).collect_vec();
        let powers = (0..n).map(|_| self.pick(&[1, 1, 2, 3])).collect_vec();
        let term = |i: usize| format!("({})*{}^{}", -apex[i], NAMES[i], powers[i]);
        let last = (0..n).map(|i| format!("{}^({})", NAMES[i], apex[i] * powers[i])).join("*");
        format!("{} + {last} + ({})", (0..n).map(term).join(" + "), apex.iter().sum::<i64>() - 1)
    }
}

/// A plane curve of a few terms in u = x − α and v = y − β + γ x^k, whose origin has a high multiplicity or contact. Terms
/// in v^p make it wild. Or else a form in a power of the ideal of some points, which may be conjugate.
pub fn curve(random: &mut ChaCha8Rng) -> Problem {
    let fields = [(2, 1), (2, 2), (2, 3), (2, 5), (3, 1), (3, 2), (3, 3), (5, 1), (5, 2), (7, 1), (13, 1), (101, 1)];
    let &(p, degree) = fields.choose(random).unwrap();
    let mut writer = Writer { field: Field::new(p, degree).unwrap(), random };
    if writer.pick(&[true, false, false]) {
        let (degrees, d) = (writer.pick(&[[1, 1], [1, 2], [1, 3], [2, 2]]), writer.pick(&[4, 5, 5, 6]));
        let m = writer.pick(&[2, 2, 3]);
        let f = writer.singular(3, d, &degrees, m);
        return writer.problem("projective", 3, &f);
    }
    let u = format!("(x + {})", writer.element());
    let v = format!("(y + {} + {}*x^{})", writer.element(), writer.element(), writer.pick(&[1, 2]));
    let [height, width, weight, order] = [2..=4, 3..=6, 1..=3, 2..=5].map(|range| writer.random.random_range(range));
    let mut exponents =
        Vec::from_iter((0..5).map(|_| [0..4, 0..height + 1].map(|range| writer.random.random_range(range))));
    exponents.retain(|[i, j]| i + j >= 2 && i + weight * j >= order);
    let terms = exponents.iter().map(|[i, j]| format!(" + {}*{u}^{i}*{v}^{j}", writer.element())).join("");
    let kind = writer.pick(&["toric", "affine"]);
    writer.problem(kind, 2, &format!("{v}^{height} + {u}^{width}{terms}"))
}

/// Singular and reducible curves, hyperelliptic and superelliptic ones, dense and nodal forms, and singular circuits.
pub fn problem(random: &mut ChaCha8Rng) -> Problem {
    let fields = [(2, 1), (2, 1), (3, 1), (3, 1), (5, 1), (7, 1), (11, 1), (2, 2), (2, 3), (3, 2), (5, 2), (2, 5)];
    let &(p, degree) = fields.choose(random).unwrap();
    let mut writer = Writer { field: Field::new(p, degree).unwrap(), random };
    let (kind, small) = (writer.pick(&["toric", "affine", "projective"]), p.pow(degree as u32) < 10);
    let (variables, form) = match writer.random.random_range(0..if small { 11 } else { 7 }) {
        0 => {
            let d = writer.random.random_range(2..=5);
            (3, writer.dense(3, [d]))
        }
        1 | 2 => {
            let degrees = writer.pick(&[[1, 1], [1, 1], [1, 2], [1, 3], [2, 2]]);
            let (d, m) = (writer.pick(&[3, 4, 4, 5, 5, 6]), writer.pick(&[2, 2, 3]));
            (3, writer.singular(3, d, &degrees, m))
        }
        3 => {
            let mut factor = |_| {
                let (d, power) = (writer.pick(&[1, 1, 2, 2, 3]), writer.pick(&[1, 1, 2]));
                format!("{}^{power}", writer.dense(3, [d]))
            };
            (3, (0..3).map(&mut factor).join("*"))
        }
        4 => {
            let g = writer.random.random_range(1..=3);
            let (h, f) = (writer.dense(1, 0..=g + 1), writer.dense(1, 0..=2 * g + 2));
            return writer.problem(if kind == "toric" { kind } else { "affine" }, 2, &format!("y^2 + {h}*y + {f}"));
        }
        5 => {
            let (m, k) = (writer.pick(&[2, 3, 4, 5]), writer.pick(&[2, 3]));
            let f = format!("y^{m} - {}*{}^{k}", writer.dense(1, 0..=2), writer.dense(1, 0..=2));
            return writer.problem("affine", 2, &f);
        }
        6 => {
            let n = writer.pick(if small { &[2, 3, 3, 4] } else { &[2, 3] });
            let f = writer.circuit(n);
            return writer.problem("toric", n, &f);
        }
        7 | 8 => {
            let (n, d) = writer.pick(&[(4, 2), (4, 3), (4, 3), (4, 3), (4, 4), (5, 2), (5, 3)]);
            (n, writer.dense(n, [d]))
        }
        _ => {
            let (degrees, d) = (writer.pick(&[[1, 1, 1], [1, 1, 1], [1, 1, 2], [1, 2, 2]]), writer.pick(&[3, 3, 4]));
            (4, writer.singular(4, d, &degrees, 2))
        }
    };
    match kind {
        "projective" => writer.problem(kind, variables, &form),
        _ => writer.problem(kind, variables - 1, &form.replace(NAMES[variables - 1], "1")),
    }
}
