//! Random systems and weighted forms, against every point of their space.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use variety::system::{Ambient, System};
use variety::{Effort, Grading};
use zeta::{Answer, Error, ErrorKind, Field, FieldElement, Method, Options, Polynomial, Problem, Space};

use super::points::{Points, rows};
use super::{MOST_COUNTS, Verdict, describe, factors, fraction, without_hypothesis};

const NAMES: [&str; 7] = ["x", "y", "z", "w", "v", "u", "t"];
/// The most points of one space that are tried, and the largest field for that.
const MOST_POINTS: f64 = 4e4;
const LARGEST_FIELD: f64 = 1e3;
/// The most monomials in the degrees of all equations together. Larger systems are seldom answered in a moment.
const MOST_MONOMIALS: usize = 60;
/// The nominal seconds of the test of smoothness, which takes far less on all but a few systems of that size.
const SMOOTHNESS_SECONDS: f64 = 0.5;

type Terms = Vec<(Vec<i64>, FieldElement)>;

/// One to five equations in a space of dimension 1 to 5. An affine or toric one is a chart of projective space.
pub fn problem(random: &mut impl Rng) -> Problem {
    std::iter::repeat_with(|| draw(random)).flatten().next().unwrap()
}

fn draw(random: &mut impl Rng) -> Option<Problem> {
    let fields =
        [(2, 1), (2, 1), (2, 2), (2, 3), (3, 1), (3, 1), (3, 2), (5, 1), (5, 1), (5, 2), (7, 1), (11, 1), (13, 1)];
    let &(p, a) = fields.choose(random).unwrap();
    let field = Field::new(p, a).unwrap();
    let largest = (MOST_POINTS.ln() / (a as f64 * (p as f64).ln())) as usize;
    let dimension = largest.min(*[1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 5].choose(random).unwrap());
    let (space, rows) = match random.random_range(0..10) {
        0 => (Space::Toric, vec![vec![1; dimension + 1]]),
        1..3 => (Space::Affine, vec![vec![1; dimension + 1]]),
        3..6 => (Space::Projective, vec![vec![1; dimension + 1]]),
        6..8 => (Space::Projective, weights(&[dimension], &[1, 1, 1, 1, 2, 2, 3, 4, 5], random)),
        _ => {
            let first = random.random_range(1..dimension.max(2));
            let sizes = match dimension.saturating_sub(first) {
                rest @ 2.. if dimension < 5 && random.random_bool(0.4) => vec![first, 1, rest - 1],
                rest => vec![first, rest],
            };
            (Space::Projective, weights(&sizes, &[1, 1, 1, 1, 1, 1, 1, 2], random))
        }
    };
    let least = if rows.len() == 1 && rows[0].iter().all(|&weight| weight == 1) { 2 } else { 1 };
    let count = match random.random_range(0..12) {
        0 => dimension + 1,
        1 => dimension,
        _ => random.random_range(least..dimension.max(least + 1)),
    };
    // Dense equations are often a smooth complete intersection, and so are diagonal ones with a few more terms.
    let (density, digits) = (random.random_range(0..6), if random.random_ratio(1, 5) { 1 } else { a });
    let (mut equations, mut room) = (Vec::new(), MOST_MONOMIALS);
    for _ in 0..count.clamp(least, 5) {
        let all = monomials(&rows, dimension, random);
        room = room.checked_sub(all.len())?;
        let is_diagonal = |exponent: &&Vec<i64>| exponent.iter().filter(|&&e| e > 0).count() <= rows.len();
        let (mut support, more) = match density {
            0 => (Vec::new(), random.random_range(2..=dimension + 2)),
            1..3 => (all.iter().filter(is_diagonal).cloned().collect(), random.random_range(0..=2)),
            _ => (Vec::new(), all.len()),
        };
        support.extend(all.choose_multiple(random, more).cloned());
        let lowest = u64::from(density < 3 && digits == 1);
        let mut coefficient = || field.element(&(0..digits).map(|_| random.random_range(lowest..p)).collect_vec());
        equations.push(Vec::from_iter(support.into_iter().map(|exponent| (exponent, coefficient()))));
    }
    spoil(&field, &mut equations, random);

    let n = rows[0].len() - usize::from(space != Space::Projective);
    let mut polynomial = |terms: Terms| {
        let shift = (0..n).map(|_| if space == Space::Toric { random.random_range(0..=1) } else { 0 }).collect_vec();
        let terms = terms.into_iter().map(|(e, c)| (e.iter().zip(&shift).map(|(e, s)| e - s).collect(), c));
        Polynomial::new(&field, NAMES[..n].iter().copied(), terms).unwrap()
    };
    let equations = equations.into_iter().map(&mut polynomial).collect();
    Some(match space {
        Space::Projective => Problem::weighted(rows, equations).unwrap(),
        _ => Problem::system(space, equations).unwrap(),
    })
}

/// Factors of these dimensions, whose coordinates are shuffled together.
fn weights(dimensions: &[usize], choices: &[i64], random: &mut impl Rng) -> Vec<Vec<i64>> {
    let owners = dimensions.iter().enumerate().flat_map(|(k, &dimension)| vec![k; dimension + 1]);
    let mut columns = owners.map(|k| (k, *choices.choose(random).unwrap())).collect_vec();
    columns.shuffle(random);
    let row = |k| columns.iter().map(|&(owner, weight)| if owner == k { weight } else { 0 }).collect();
    (0..dimensions.len()).map(row).collect()
}

/// The monomials of some small degree.
fn monomials(rows: &[Vec<i64>], dimension: usize, random: &mut impl Rng) -> Vec<Vec<i64>> {
    let mut all = vec![vec![0; rows[0].len()]];
    for row in rows {
        let weights = row.iter().copied().filter(|&weight| weight > 0).collect_vec();
        let (heaviest, common) = (*weights.iter().max().unwrap(), weights.iter().fold(1, |m, weight| weight.lcm(&m)));
        let steps: &[i64] = match (rows.len(), dimension) {
            (1, ..3) => &[1, 2, 2, 3, 3, 4],
            (1, 3) => &[1, 2, 2, 2, 3],
            (1, _) => &[1, 2, 2, 2],
            (_, ..3) => &[0, 1, 2, 2, 3, 3],
            _ => &[0, 1, 1, 1, 2, 2],
        };
        let step = *steps.choose(random).unwrap();
        let degree = match random.random_range(0..3) {
            _ if heaviest == 1 || rows.len() > 1 => step * heaviest,
            0 => heaviest + random.random_range(0..=heaviest),
            _ if common > 2 * heaviest => common.min(12),
            _ => (step * common).min(2 * common.max(3)),
        };
        let mut partial = all.into_iter().map(|exponent| (exponent, degree)).collect_vec();
        for (i, &weight) in row.iter().enumerate().filter(|&(_, &weight)| weight > 0) {
            let raised = |(exponent, left): (Vec<i64>, i64)| {
                (0..=left / weight)
                    .map(move |e| ([&exponent[..i], &[e], &exponent[i + 1..]].concat(), left - e * weight))
            };
            partial = partial.into_iter().flat_map(raised).collect();
        }
        all = partial.into_iter().filter(|(_, left)| *left == 0).map(|(exponent, _)| exponent).collect();
    }
    all
}

/// Now and then an equation is a multiple of another, differs from it in one term, shares a factor with it, or is 0.
fn spoil(field: &Field, equations: &mut [Terms], random: &mut impl Rng) {
    let product = |f: &Terms, g: &Terms| {
        let pairs = f.iter().cartesian_product(g);
        Terms::from_iter(pairs.map(|((e, a), (d, b))| (e.iter().zip(d).map(|(e, d)| e + d).collect(), field.mul(a, b))))
    };
    let [first, .., last] = equations else { return };
    let least_term = Terms::from_iter(first.iter().min_by_key(|(exponent, _)| exponent).cloned());
    let small = Terms::from_iter(last.iter().take(2).cloned());
    match random.random_range(0..24) {
        0 => *last = first.clone(),
        1 => *last = product(first, &small),
        2 => *last = [first.clone(), least_term].concat(),
        3 => (*first, *last) = (product(&least_term, &small), product(first, &small)),
        4 => last.clear(),
        _ => {}
    }
}

/// Both methods, and one other way to ask. `words` are the options of the step that is under way.
pub fn trial(
    problem: &Problem,
    max_seconds: f64,
    random: &mut impl Rng,
    words: &mut String,
) -> Result<Verdict, String> {
    let q = u64::try_from(problem.field().order()).unwrap() as f64;
    let dimension = (problem.variables().len() - rows(problem).len()) as i32;
    let is_small = |&r: &usize| q.powi(r as i32 * dimension) <= MOST_POINTS && q.powi(r as i32) <= LARGEST_FIELD;
    let tables =
        (1..=MOST_COUNTS).take_while(|r| *r == 1 || is_small(r)).map(|r| Points::new(problem, r)).collect_vec();
    let listed = tables.iter().map(|points| BigInt::from(points.count())).collect_vec();
    let is_smooth = is_quasi_smooth(problem);
    if is_smooth && tables.iter().any(Points::has_singular_zero) {
        return Err("it is called quasi-smooth, but has a singular point".into());
    }

    let mut options = Options::default();
    (options.counts, options.max_seconds) = (listed.len(), Some(max_seconds));
    let (mut answers, mut is_refused) = (Vec::new(), false);
    for method in [Method::Auto, Method::Cohomology] {
        options.method = method;
        *words = describe(&options);
        match zeta::solve(problem, &options) {
            Ok(answer) => answers.push(answer),
            Err(error) if error.kind() == ErrorKind::Hypothesis && !is_smooth => is_refused = true,
            Err(Error::TooLarge { .. }) => break,
            Err(error) => return Err(error.to_string()),
        }
        answers.last().map_or(Ok(()), |answer| agrees(answer, &answers[0], &listed))?;
    }
    let Some(exact) = answers.first() else {
        if is_refused {
            without_hypothesis(problem, &listed, options, words)?;
        }
        return Ok(match (is_refused, is_smooth) {
            (true, _) => Verdict::NoSmoothIntersection,
            (false, true) => Verdict::SmoothTooCostly,
            (false, false) => Verdict::TooCostly,
        });
    };
    exact.invariants().map_err(|error| error.to_string())?;

    match random.random_range(0..5) {
        0..2 => options.precision = Some(random.random_range(1..=3)),
        2 => options.counts_only = true,
        3 => (options.counts_only, options.method) = (true, Method::Enumerate),
        _ => (options.verify, options.method) = (true, Method::Auto),
    }
    *words = describe(&options);
    match zeta::solve(problem, &options) {
        Ok(answer) => agrees(&answer, exact, &listed)?,
        Err(Error::TooLarge { .. }) => {}
        Err(Error::Unsupported(_)) if options.verify && !is_smooth => {}
        Err(error) => return Err(error.to_string()),
    }
    Ok(match answers.len() {
        _ if is_smooth => Verdict::SmoothAgrees,
        1 => Verdict::OneWayOnly,
        _ => Verdict::Agrees,
    })
}

/// Whether the problem must be answered: a quasi-smooth complete intersection in a projective space of any kind.
fn is_quasi_smooth(problem: &Problem) -> bool {
    let (rows, n) = (rows(problem), problem.variables().len());
    let form = |f: &Polynomial| {
        variety::Polynomial::new(f.field(), n, f.terms().iter().map(|t| (t.exponent.clone(), t.coefficient.clone())))
    };
    problem.space() == Space::Projective && problem.equations().len() + rows.len() <= n && {
        let (field, equations) = (problem.field().clone(), problem.equations().iter().map(form).collect());
        let system =
            System { field, variables: n, ambient: Ambient::Projective(Grading::new(rows).unwrap()), equations };
        system.is_quasi_smooth(&Effort::within(SMOOTHNESS_SECONDS, &|| true)).unwrap_or(false)
    }
}

/// An answer has the listed counts and the function of the exact answer, to its own precision.
fn agrees(answer: &Answer, exact: &Answer, listed: &[BigInt]) -> Result<(), String> {
    let modulus = answer.precision.map(|n| BigInt::from(answer.problem.field().characteristic()).pow(n as u32));
    let residues = |list: &[BigInt]| {
        let reduced = list.iter().map(|x| modulus.as_ref().map_or_else(|| x.clone(), |modulus| x.mod_floor(modulus)));
        reduced.enumerate().filter(|(_, x)| *x != BigInt::ZERO).collect_vec()
    };
    if answer.counts.len() != listed.len() || residues(&answer.counts) != residues(listed) {
        return Err(format!("the counts are {:?}, against {listed:?}", answer.counts));
    }
    if answer.function.is_some() {
        let ([a, b], [c, d]) = (fraction(answer), fraction(exact));
        if residues(&weil::product(a, d)) != residues(&weil::product(b, c)) {
            return Err("the zeta function is not that of the default method".into());
        }
    }
    factors::check(answer)
}
