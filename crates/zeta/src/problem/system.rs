//! How several equations, and weights, are posed.

use itertools::Itertools;
use variety::Grading;

use crate::{Error, Polynomial, Problem, Result, Space, Term};

/// With this bound the arithmetic of degrees stays within machine words.
const MAX_WEIGHT: i64 = 1 << 20;

impl Problem {
    /// The common zeros of one or more polynomials, which have the same field and coordinates.
    ///
    /// ```
    /// use zeta::{Options, Problem, Request, Space};
    ///
    /// let equations = Request::new("affine", "x^2 + y^2 = 1, x*y = 1", "7").polynomials()?;
    /// let mut options = Options::default();
    /// options.counts = 2;
    /// let answer = zeta::solve(&Problem::system(Space::Affine, equations)?, &options)?;
    /// assert_eq!(answer.counts, [0.into(), 4.into()]);
    /// # Ok::<(), zeta::Error>(())
    /// ```
    pub fn system(space: Space, equations: Vec<Polynomial>) -> Result<Self> {
        Self::zeros(space, None, equations)
    }

    /// The common zeros of forms in a product of weighted projective spaces. Each factor has a row with a weight for
    /// every coordinate, which is 0 for those of the other factors.
    ///
    /// ```
    /// use zeta::{Options, Problem, Request};
    ///
    /// let curve = Request::new("projective", "z^2 = x^6 + x*y^5 + y^6", "7").polynomials()?;
    /// let answer = zeta::solve(&Problem::weighted(vec![vec![1, 1, 3]], curve)?, &Options::default())?;
    /// assert_eq!(answer.function.unwrap().numerator.len(), 5, "the genus is 2");
    /// # Ok::<(), zeta::Error>(())
    /// ```
    pub fn weighted(weights: Vec<Vec<i64>>, equations: Vec<Polynomial>) -> Result<Self> {
        Self::zeros(Space::Projective, Some(weights), equations)
    }

    pub(crate) fn zeros(space: Space, weights: Option<Vec<Vec<i64>>>, equations: Vec<Polynomial>) -> Result<Self> {
        let first = equations.first().ok_or_else(|| Error::Invalid("a system needs at least one equation".into()))?;
        if equations.iter().any(|f| f.field() != first.field() || f.variables() != first.variables()) {
            return Err(Error::Invalid("the equations of a system need the same field and coordinates".into()));
        }
        let weights = weights.map(|rows| grading(rows, first.variables())).transpose()?;
        let weights = weights.filter(|grading| !grading.is_standard());
        for f in &equations {
            require_no_pole(space, f)?;
            if space == Space::Projective {
                require_homogeneous(weights.as_ref(), f)?;
            }
        }
        Ok(Problem {
            space,
            equations: equations.into(),
            weights,
            characters: None,
            denominator: None,
            smooth_model: false,
        })
    }
}

fn name(f: &Polynomial, term: &Term) -> String {
    f.format(std::slice::from_ref(term))
}

fn require_no_pole(space: Space, f: &Polynomial) -> Result<()> {
    let pole = f.terms().iter().find(|term| term.exponent.iter().any(|&e| e < 0));
    let Some(term) = pole.filter(|_| space != Space::Toric) else { return Ok(()) };
    let (term, space) = (name(f, term), space.name());
    Err(Error::Invalid(format!("the term {term} has a pole in {space} space; use `toric`, or clear the denominators")))
}

fn require_homogeneous(weights: Option<&Grading>, f: &Polynomial) -> Result<()> {
    let (standard, terms) = (Grading::standard(f.variables().len()), f.terms());
    let degree = |term: &Term| {
        let in_row =
            |row: &Vec<i64>| row.iter().zip(&term.exponent).map(|(&w, &e)| i128::from(w) * i128::from(e)).sum();
        Vec::<i128>::from_iter(weights.unwrap_or(&standard).rows().iter().map(in_row))
    };
    let Some(first) = terms.first().map(degree) else { return Ok(()) };
    let Some(term) = terms.iter().find(|term| degree(term) != first) else {
        let is_vast = weights.is_some() && first.iter().any(|&degree| degree >> 62 > 0);
        let vast = || Error::too_large("the weighted degree is past the limit of 2^62", "try smaller weights");
        return if is_vast { Err(vast()) } else { Ok(()) };
    };
    let [first, other] = [&terms[0], term].map(|term| match &degree(term)[..] {
        [degree] => format!("{} has degree {degree}", name(f, term)),
        degrees => format!("{} has degree ({})", name(f, term), degrees.iter().join(", ")),
    });
    Err(Error::Invalid(match weights {
        None => {
            format!("a projective equation is homogeneous, but {first} and {other}; homogenize it, or use `affine`")
        }
        Some(_) => format!(
            "an equation is not homogeneous for these weights: {first} and {other}\n\
             the weights belong to {} in this order, which `request.vars` can change",
            f.variables().join(", ")
        ),
    }))
}

/// The product of weighted projective spaces with these rows, or what is wrong with them.
fn grading(rows: Vec<Vec<i64>>, variables: &[String]) -> Result<Grading> {
    let invalid = |why: String| Err(Error::Invalid(why));
    if let Some(row) = rows.iter().find(|row| row.len() != variables.len()) {
        return invalid(format!(
            "a row of weights has length {}, but it needs one weight for each of the {} coordinates ({})",
            row.len(),
            variables.len(),
            variables.join(", ")
        ));
    }
    for (i, name) in variables.iter().enumerate() {
        match Vec::from_iter(rows.iter().map(|row| row[i]).filter(|&weight| weight != 0))[..] {
            [1..=MAX_WEIGHT] => {}
            [] => return invalid(format!("`{name}` has no positive weight, and every coordinate needs one")),
            [weight @ ..=0] => return invalid(format!("`{name}` has the negative weight {weight}")),
            [weight] => {
                let what = format!("the weight {weight} of `{name}` is past the limit of {MAX_WEIGHT}");
                return Err(Error::too_large(what, "try smaller weights"));
            }
            _ => {
                return invalid(format!(
                    "`{name}` has a weight in two rows, but a coordinate belongs to one factor of the product: \
                     give it the weight 0 in the others"
                ));
            }
        }
    }
    Grading::new(rows).map_err(|error| Error::Invalid(error.to_string()))
}

/// Reads `1,1,1,3`, or rows with semicolons between them or in brackets.
pub(super) fn parse_weights(text: &str) -> Result<Vec<Vec<i64>>> {
    let row = |row: &str| {
        let row = row.trim_matches(|c: char| "[]()".contains(c) || c.is_whitespace());
        let entries = row.split(',').flat_map(|entry| entry.split_whitespace().pad_using(1, |_| ""));
        entries.map(|entry| entry.parse().ok()).collect::<Option<Vec<i64>>>()
    };
    let rows = text.replace("],", ";").replace("),", ";");
    rows.split(';').map(row).collect::<Option<_>>().ok_or_else(|| {
        Error::Invalid(format!(
            "{text:?} is no list of weights: write integers such as 1,1,1,3, or 1,1,0,0;0,0,1,1 for a product"
        ))
    })
}
