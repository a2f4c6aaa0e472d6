//! Linear forms (c, a) on the cone, whose value at (d, μ) is c·d + a·μ.

use num_integer::Integer;

use crate::error::narrow;
use crate::{Error, Result};

pub(crate) type Form = Vec<i64>;

pub(crate) fn dot(a: &[i64], b: &[i64]) -> Result<i128> {
    let sum = a.iter().zip(b).try_fold(0i128, |sum, (&a, &b)| sum.checked_add(i128::from(a) * i128::from(b)));
    sum.ok_or(Error::Overflow)
}

/// The value at (1, `point`). It is never `i64::MIN`, so it can be negated.
pub(crate) fn value(form: &[i64], point: &[i64]) -> Result<i64> {
    symmetric(dot(&form[1..], point)?.saturating_add(form[0].into()))
}

fn symmetric(x: i128) -> Result<i64> {
    if x.unsigned_abs() <= i64::MAX as u128 { Ok(x as i64) } else { Err(Error::Overflow) }
}

/// The primitive form along f(v)·g − g(v)·f, which vanishes at v, from the values of f and g at v.
pub(crate) fn eliminate((f, f_value): (&[i64], i64), (g, g_value): (&[i64], i64)) -> Result<Form> {
    let entries =
        || f.iter().zip(g).map(|(&f, &g)| i128::from(f_value) * i128::from(g) - i128::from(g_value) * i128::from(f));
    let common = entries().fold(0, |common: i128, x| match (common, narrow::<u64>(common), narrow::<u64>(x.abs())) {
        (1, ..) => 1,
        (_, Ok(a), Ok(b)) => a.gcd(&b).into(),
        _ => common.gcd(&x),
    });
    entries().map(|x| symmetric(if common > 1 { x / common } else { x })).collect()
}

/// The facets of a simplex in Z^n: form i is primitive, positive at vertex i, and zero at the others.
///
/// `vertex(i, unused)` supplies vertex i. The unused forms are a basis of those that vanish at the earlier vertices,
/// and they must not all vanish at this one.
pub(crate) fn simplex_facets<'a>(
    n: usize,
    mut vertex: impl FnMut(usize, &[Form]) -> Result<&'a [i64]>,
) -> Result<Vec<Form>> {
    let mut forms: Vec<Form> = (0..=n).map(|i| (0..=n).map(|j| i64::from(i == j)).collect()).collect();
    for i in 0..=n {
        let point = vertex(i, &forms[i..])?;
        let mut values = forms.iter().map(|form| value(form, point)).collect::<Result<Vec<_>>>()?;
        let pivot = (i..=n).find(|&j| values[j] != 0).expect("the vertices are affinely independent");
        forms.swap(i, pivot);
        values.swap(i, pivot);
        if values[i] < 0 {
            forms[i].iter_mut().for_each(|a| *a = -*a);
        }
        for j in (0..=n).filter(|&j| j != i && values[j] != 0) {
            forms[j] = eliminate((&forms[i], values[i].abs()), (&forms[j], values[j]))?;
        }
    }
    Ok(forms)
}
