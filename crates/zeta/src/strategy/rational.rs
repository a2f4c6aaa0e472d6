//! A sum of a rational function in one variable: its known factors, and the p-adic way to the one of weight 1.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use sums::{Binomial, Element, RationalSum};

use super::choose::cheaper;
use super::cohomology::{Shared, lines};
use super::{Outcome, Planned, Question, Strategy, applies_if};
use crate::answer::factor::FactorOver;
use crate::answer::ring::Coefficient;
use crate::check::ledger::Tool;
use crate::pieces::{Summand, assembly_estimate, explain};
use crate::{
    Check, Error, Estimate, Factor, Field, FieldElement, Method, Options, Problem, Result, Route, Space, Sum, Term,
};

/// A Laurent polynomial stays on its torus up to this estimate, since its answer is then split by the cosets.
const SLOW_SECONDS: f64 = 5.0;

/// Σ c x^((e − lowest)/step) over the terms c x^e, ascending, unless its degree is past the limit.
fn dense(field: &Field, terms: &[Term], lowest: i64, step: u64) -> Option<Vec<FieldElement>> {
    let degree = |term: &Term| term.exponent[0].abs_diff(lowest) / step;
    let Some(highest) = terms.first().map(degree) else { return Some(Vec::new()) };
    let mut f = (highest <= RationalSum::MAX_DEGREE as u64).then(|| vec![field.zero(); highest as usize + 1])?;
    terms.iter().for_each(|term| f[degree(term) as usize] = term.coefficient.clone());
    Some(f)
}

/// Whether it is a sum of a fraction, or a multiplicative one in one variable that is degenerate: then f has a repeated
/// root other than 0, in the lattice of its exponents.
pub(super) fn takes(problem: &Problem) -> bool {
    let has_repeated_root = || {
        let (field, terms) = (problem.field(), problem.terms());
        let lowest = terms.last().map_or(0, |term| term.exponent[0]);
        let step = terms.iter().fold(0, |step, term| term.exponent[0].abs_diff(lowest).gcd(&step));
        step > 0 && dense(field, terms, lowest, step).is_some_and(|f| !field.is_squarefree(&f))
    };
    let is_multiplicative = problem.characters().is_some_and(|characters| characters.of_value().is_some());
    problem.denominator().is_some() || is_multiplicative && problem.variables().len() == 1 && has_repeated_root()
}

/// The zeros and poles are found while planning: by a few factorings of this degree, each in about d (d + log q) operations.
fn factoring(field: &Field, degree: usize) -> Estimate {
    let (d, a, bits) = (degree as f64, field.degree() as f64, field.order().bits() as f64);
    Estimate { seconds: if a == 1.0 { 3e-7 } else { 3e-6 * a } * d * (d + bits), bytes: 0.0 }
}

/// Such a sum, with what its zeros and poles say of it.
pub(super) struct Rational {
    pub problem: Problem,
    pub parts: RationalSum,
    options: Options,
}

impl Rational {
    pub fn new(problem: &Problem, options: &Options) -> Result<Self> {
        let (field, characters) = (problem.field(), problem.characters().expect("the problem is a sum"));
        let one = [Term { exponent: vec![0], coefficient: field.one() }];
        let sides = [problem.terms(), problem.denominator().map_or(&one, |denominator| denominator.terms())];
        // A power of x that both sides share takes out the origin, and does nothing else.
        let lowest = sides.iter().filter_map(|side| side.last()).map(|term| term.exponent[0]).min().unwrap_or(0);
        let [Some(top), Some(bottom)] = sides.map(|side| dense(field, side, lowest, 1)) else {
            let limit = RationalSum::MAX_DEGREE;
            let what = format!("the degree of the numerator or of the denominator is past the limit of {limit}");
            return Err(Error::too_large(what, "try `options.counts_only`"));
        };
        options.check_what_is_left(factoring(field, top.len().max(bottom.len())), "try `options.counts_only`")?;
        let on_torus = problem.space() == Space::Toric || lowest > 0;
        let parts = RationalSum::new(field, [top, bottom], characters, on_torus).map_err(explain)?;
        Ok(Rational { problem: problem.clone(), parts, options: options.clone() })
    }

    /// The cost of [`assemble`](Self::assemble).
    pub fn assembly_estimate(&self) -> Estimate {
        assembly_estimate(&self.problem, &self.options, self.parts.ring(), self.parts.most_roots() as f64)
    }

    /// The factors of even weight.
    fn binomials(&self) -> impl Iterator<Item = FactorOver<Element>> {
        self.parts.binomials().into_iter().map(|Binomial { polynomial, weight }| {
            let slopes = Some(vec![(weight as i64 / 2).into(); polynomial.len() - 1]);
            Factor { newton_slopes: slopes.clone(), ..Factor::new(polynomial, 1 - weight as i64, weight, slopes) }
        })
    }

    /// The strategy if there is no factor of weight 1, which is the same for every method.
    pub fn closed_form(self: Arc<Self>, method: Method) -> Strategy<Sum> {
        Strategy::new(method, "the zeros and poles alone", self.assembly_estimate(), move || Ok(self.assemble(None)?))
    }

    /// The answer from the factor of weight 1, if there is one.
    fn assemble(&self, pure: Option<sums::Factor>) -> Result<Sum> {
        let pure = pure.map(|sums::Factor { polynomial, newton_slopes, .. }| {
            let (exact, hodge_slopes) = (newton_slopes.is_some(), self.parts.hodge_slopes());
            Factor { polynomial, exponent: 1, weight: 1, newton_slopes, hodge_slopes, exact }
        });
        let factors = self.binomials().chain(pure).collect();
        Sum::new(&Summand::new(&self.problem), self.parts.ring(), factors, &self.options)
    }

    /// The answer from S_1, S_2, …, unless these are too few.
    pub fn with_values(&self, values: &[Element]) -> Result<Option<Sum>> {
        let ring = self.parts.ring();
        // S_r is minus the sum of the r-th powers of the inverse roots of the numerator.
        let mut traces = values.to_vec();
        traces.iter_mut().for_each(|trace| trace.scale(&BigInt::from(-1)));
        for binomial in self.binomials() {
            let sums = ring.power_sums(&binomial.polynomial, values.len(), None);
            traces.iter_mut().zip(sums).for_each(|(trace, sum)| trace.add_multiple(&sum, &BigInt::from(-1)));
        }
        let Some(pure) = self.parts.from_traces(&traces)? else { return Ok(None) };
        self.options.ledger.pass(Check::Roots, true);
        self.assemble(Some(pure)).map(Some)
    }
}

pub(super) fn by_cohomology(Question { problem, options, .. }: &Question) -> Planned<Sum> {
    let mut shared = Shared::new(options)?;
    if options.matrices {
        let why = "no matrices are given for a rational function, or for a polynomial with repeated roots: leave out \
                   `options.matrices`";
        return Err(Error::Unsupported(why.into()).into());
    }
    let sum = Rational::new(problem, options)?;
    let (degree, assembly) = (sum.parts.degree(), sum.assembly_estimate());
    if degree == 0 {
        return Ok(Arc::new(sum).closed_form(shared.method));
    }
    // There is one source of matrices, so a second opinion can only repeat it on other data.
    applies_if(options.role.allows(Tool::Cohomology))?;
    shared.settings.further_digits = options.role.further_digits();
    let plan = Arc::new(sum.parts.plan(&shared.settings).map_err(explain)?);
    let shown = plan.clone();
    let pure = Strategy::new(shared.method, "", plan.estimate().into(), move || Ok(plan.run()?));
    let pure = pure.with_lines(move || lines(format!("weight 1, degree {degree}"), &shown));
    let route = "Dwork cohomology of the line without the ramified points";
    let found = shared.together(route, || Outcome::Ok(()), vec![pure], assembly);
    Ok(found.then(move |mut found| Ok(sum.assemble(found.pop())?)))
}

/// The plan for a Laurent polynomial by its faces; or as a rational function, if that is slow and there is one variable.
pub(super) fn if_faster(question: &Question, by_faces: Strategy<Sum>) -> Planned<Sum> {
    let Question { problem, options, .. } = question;
    let is_free = !options.matrices && options.dwork_route() == Route::Auto;
    let width = || {
        problem.terms().first().zip(problem.terms().last()).map_or(0, |(x, y)| x.exponent[0].abs_diff(y.exponent[0]))
    };
    let is_slow = is_free && problem.variables().len() == 1 && by_faces.estimate.seconds > SLOW_SECONDS;
    let may_be_faster = is_slow && factoring(problem.field(), width() as usize).seconds < SLOW_SECONDS / 5.0;
    cheaper(options, Ok(by_faces), || applies_if(may_be_faster).and_then(|()| by_cohomology(question)))
}
