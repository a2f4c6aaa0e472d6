//! Reduction from the top level down, with one rule for each monomial.

use jacobian::threads;
use jacobian::{Error, Meter, Module, Monomial, Rewrite, Series};
use padic::{Matrix, Ring, Scalars};

/// Series are shared out among threads from this many coefficients on; a thread repeats the search for rules.
const PARALLEL_SIZE: usize = 1 << 13;

/// The coordinates of each series in the module's basis, as the rows of a matrix. Nothing is divided.
/// The module must [reach](Module::reach) the levels of the series.
pub fn reduce<R: Ring>(
    module: &Module<R>,
    series: &[Series<R::Element>],
    meter: Meter,
) -> Result<Matrix<R::Element>, Error> {
    let fits = |series: &Series<R::Element>| {
        series.len() <= module.levels().len()
            && series.iter().zip(module.levels()).all(|(terms, level)| terms.is_empty() || terms.len() == level.len())
    };
    if !series.iter().all(fits) {
        return Err(Error::Unsuitable("a series does not fit the levels of the module"));
    }
    let size = series.iter().flatten().map(Vec::len).sum::<usize>() * module.ring().field().degree();
    let share = if size < PARALLEL_SIZE { series.len() } else { series.len().div_ceil(threads::count()) };
    let chunks: Vec<_> = series.chunks(share.max(1)).collect();
    let rows = threads::try_map(chunks.len(), &|i| descend(module, chunks[i], meter.part(1.0 / chunks.len() as f64)))?;
    Ok(Matrix::from_rows(module.basis().len(), rows.into_iter().flatten()))
}

/// The coordinates of single monomials.
pub fn reduce_monomials<R: Ring>(module: &Module<R>, monomials: &[Monomial]) -> Result<Matrix<R::Element>, Error> {
    let ring = module.ring();
    let single = |monomial: &Monomial| {
        let k = usize::try_from(*monomial.first()?).ok()?;
        let level = module.levels().get(k)?;
        let mut series = vec![Vec::new(); k];
        series.push(vec![ring.zero(); level.len()]);
        series[k][level.index(monomial)?] = ring.one();
        Some(series)
    };
    let series: Option<Vec<_>> = monomials.iter().map(single).collect();
    reduce(module, &series.ok_or(Error::Unsuitable("a monomial is not in the module"))?, Meter::silent())
}

/// The weights c_t + Σ_j w_j y_tj of the lower terms at the last monomial of a rewrite.
fn last_weights<R: Ring>(ring: &R, rewrite: &Rewrite<R::Element>) -> Vec<R::Element> {
    let base = ring.base();
    let last = rewrite.shift.len() - 1;
    let shift = rewrite.shift.iter().enumerate().map(|(j, &w)| if j == last { w + rewrite.len as i64 - 1 } else { w });
    let shift: Vec<_> = shift.map(|w| base.integer(w)).collect();
    let weight = |(_, constant, rates): &(_, R::Element, Vec<R::Element>)| {
        let mut sum = R::Sum::default();
        rates.iter().zip(&shift).for_each(|(y, w)| ring.add_scaled(&mut sum, y, w));
        ring.add(constant, &ring.settle(sum))
    };
    rewrite.rule.below.iter().map(weight).collect()
}

/// Moves the weights one monomial back.
fn previous_weights<R: Ring>(ring: &R, rewrite: &Rewrite<R::Element>, weights: &mut [R::Element]) {
    for (weight, (.., rates)) in weights.iter_mut().zip(&rewrite.rule.below) {
        *weight = ring.sub(weight, &rates[rates.len() - 1]);
    }
}

/// What the higher monomials have left on each monomial of a level is kept unreduced until its turn comes.
fn descend<R: Ring>(
    module: &Module<R>,
    series: &[Series<R::Element>],
    meter: Meter,
) -> Result<Vec<Vec<R::Element>>, Error> {
    let (ring, levels, width) = (module.ring(), module.levels(), series.len());
    let mut rows = vec![vec![ring.zero(); module.basis().len()]; width];
    let Some(top) = series.iter().filter_map(|series| series.len().checked_sub(1)).max() else { return Ok(rows) };
    let total: usize = levels[..=top].iter().map(|level| level.len()).sum();
    let mut sums = vec![R::Sum::default(); levels[top].len() * width];
    let mut values = vec![ring.zero(); width];
    for k in (0..=top).rev() {
        let terms: Vec<&[_]> = series.iter().map(|series| series.get(k).map_or(&[][..], Vec::as_slice)).collect();
        let collect = |sums: &mut [R::Sum], u: usize, values: &mut [R::Element]| {
            for ((value, sum), terms) in values.iter_mut().zip(&mut sums[u * width..]).zip(&terms) {
                let received = ring.settle(std::mem::take(sum));
                *value = match terms.get(u) {
                    Some(own) => ring.add(&received, own),
                    None => received,
                };
            }
        };
        let mut lower = vec![R::Sum::default(); levels[..k].last().map_or(0, |level| level.len() * width)];
        let mut unreported = 0;
        for rewrite in (k > 0).then(|| module.rewrites(k)).into_iter().flatten() {
            let mut weights = last_weights(ring, &rewrite);
            for i in (0..rewrite.len).rev() {
                collect(&mut sums, rewrite.first + i, &mut values);
                if !values.iter().all(|value| ring.is_zero(value)) {
                    for ((_, x), v) in rewrite.rule.beside.iter().zip(&rewrite.beside) {
                        ring.add_multiple(&mut sums[(v + i) * width..], x, &values);
                    }
                    for (weight, t) in weights.iter().zip(&rewrite.below) {
                        ring.add_multiple(&mut lower[(t + i) * width..], weight, &values);
                    }
                }
                if i > 0 {
                    previous_weights(ring, &rewrite, &mut weights);
                }
            }
            unreported += rewrite.len;
            if unreported >= 256 {
                meter.advance(std::mem::take(&mut unreported) as f64 / total as f64)?;
            }
        }
        meter.advance(unreported as f64 / total as f64)?;
        for (column, b) in module.basis().iter().enumerate().filter(|(_, b)| b[0] == k as i64) {
            collect(&mut sums, levels[k].index(b).expect("the basis is in the module"), &mut values);
            rows.iter_mut().zip(&values).for_each(|(row, value)| row[column] = value.clone());
        }
        sums = lower;
    }
    Ok(rows)
}
