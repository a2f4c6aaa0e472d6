//! Smooth models of random hyperelliptic curves y² + h(x) y = f(x), against PARI and against listed points.

use std::io::Write;
use std::process::Command;

use itertools::{Itertools, iproduct};
use num_bigint::BigInt;
use zeta::{Field, Method, Options, Problem};

use crate::differential::generate::{command, stream};
use crate::differential::planted::Writer;

struct Curve {
    genus: usize,
    h: String,
    f: String,
    affine: Problem,
    /// The fibre at infinity of the model in the weighted projective plane.
    infinity: Problem,
}

impl Curve {
    /// A random curve whose model in that plane is smooth: no solution of the Jacobian conditions in either chart.
    fn new(field: &Field, genus: usize, even: bool, seed: u64) -> Self {
        let mut elements = field.random_elements(seed);
        let is_smooth = |h: &[_], f: &[_]| {
            let times = |x: &[_], y: &[_]| field.mul_polynomials(x, y);
            let plus = |x: Vec<_>, y: Vec<_>| {
                x.into_iter().zip_longest(y).map(|pair| pair.reduce(|x, y| field.add(&x, &y))).collect_vec()
            };
            let (dh, df) = (field.derivative(h), field.derivative(f));
            match field.characteristic() {
                2 => field.gcd(h, &plus(times(&times(&dh, &dh), f), times(&df, &df))).len() == 1,
                _ => field.is_squarefree(&plus(times(h, h), times(&[field.element(&[4])], f))),
            }
        };
        loop {
            let mut draw = |count| elements.by_ref().take(count).collect_vec();
            let (mut h, mut f) = (draw(genus + 2), draw(2 * genus + 3));
            if !even {
                (h[genus + 1], f[2 * genus + 2]) = (field.zero(), field.zero());
            }
            let reversed = |x: &[_]| x.iter().rev().cloned().collect_vec();
            if f[2 * genus + 2].is_zero() == even || !is_smooth(&h, &f) || !is_smooth(&reversed(&h), &reversed(&f)) {
                continue;
            }
            let text =
                |x: &[_]| x.iter().enumerate().map(|(i, c)| format!("({})*x^{i}", field.format(c, "a"))).join("+");
            let writer = Writer { field: field.clone(), random: &mut stream(0, 0) };
            let top = format!("x^2 + ({})*x = {}", text(&h[genus + 1..]), text(&f[2 * genus + 2..]));
            let (h, f) = (text(&h), text(&f));
            let affine = writer.problem("affine", 2, &format!("y^2 + ({h})*y = {f}"));
            return Curve { genus, h, f, affine, infinity: writer.problem("affine", 1, &top) };
        }
    }

    /// The L-polynomial and the first g counts, by the p-adic method.
    fn smooth_model(&self) -> (Vec<BigInt>, Vec<BigInt>) {
        let mut options = Options::default();
        (options.method, options.counts) = (Method::Cohomology, self.genus);
        let answer = zeta::solve(&self.affine.clone().smooth_model(), &options);
        let answer = answer.unwrap_or_else(|error| panic!("{}: {error}", command(&self.affine)));
        assert_eq!(answer.genus, Some(self.genus), "{}", command(&self.affine));
        (answer.function.unwrap().numerator, answer.counts)
    }

    fn listed_counts(&self) -> Vec<BigInt> {
        let mut options = Options::default();
        (options.method, options.counts, options.counts_only) = (Method::Enumerate, self.genus, true);
        let [affine, infinity] = [&self.affine, &self.infinity].map(|part| zeta::solve(part, &options).unwrap().counts);
        affine.into_iter().zip(infinity).map(|(x, y)| x + y).collect()
    }

    /// A line for gp that prints the coefficients of the L-polynomial, or nothing if PARI declines.
    fn for_pari(&self) -> String {
        let (field, Curve { h, f, .. }) = (self.affine.field(), self);
        let generator = format!("ffgen(Mod(1, {}) * ({}))", field.characteristic(), field.format_modulus("t"));
        format!("a = {generator}; iferr(print(Vec(hyperellcharpoly([{f}, {h}] * a^0))), e, print())")
    }
}

/// So many curves, in turn for each p, extension degree, genus and parity of the degree.
fn curves(count: usize, largest_order: f64) -> Vec<Curve> {
    let kinds = iproduct!([2u64, 3, 5, 7], 1..=5, 1..=4, [false, true]);
    let kinds = kinds.filter(|&(p, a, genus, _)| (p as f64).powi(a * genus) <= largest_order).cycle().take(count);
    let curve =
        |((p, a, genus, even), seed)| Curve::new(&Field::new(p, a as usize).unwrap(), genus as usize, even, seed);
    kinds.zip(0..).map(curve).collect()
}

#[test]
fn against_listed_points() {
    for curve in curves(160, 3e3) {
        assert_eq!(curve.smooth_model().1, curve.listed_counts(), "{}", command(&curve.affine));
    }
}

#[test]
#[ignore = "it needs gp, and takes minutes"]
fn against_pari() {
    let (curves, mut script) = (curves(2000, f64::INFINITY), tempfile::NamedTempFile::new().unwrap());
    curves.iter().try_for_each(|curve| writeln!(script, "{}", curve.for_pari())).unwrap();
    let gp = Command::new("gp").args(["-q", "-f", "-s", "1G"]).stdin(script.reopen().unwrap()).output().unwrap();
    let lines = String::from_utf8(gp.stdout).unwrap();
    for (curve, line) in curves.iter().zip_eq(lines.lines()) {
        let (numerator, counts) = curve.smooth_model();
        match line {
            "" => assert_eq!(counts, curve.listed_counts(), "{}", command(&curve.affine)),
            _ => assert_eq!(format!("{numerator:?}"), line, "{}", command(&curve.affine)),
        }
    }
    let declined = lines.lines().filter(|line| line.is_empty()).count();
    println!(
        "{} curves agree with PARI, and the {declined} that it declines with listed points",
        curves.len() - declined
    );
}
