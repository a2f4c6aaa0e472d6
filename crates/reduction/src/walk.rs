//! Controlled reduction of monomials [p u], in p steps for each u, or about √p.
//!
//! After Costa, Harvey and Kedlaya, *Zeta functions of nondegenerate hypersurfaces in toric varieties via
//! controlled reduction in p-adic cohomology* (2019). A combination of the [w + t], with t in the basis of the zero
//! coset, moves from the place w to w − A_i by one matrix of the [`Connection`]. The places p u form a [`Tree`], whose
//! edges are p such steps, and all series travel down it together. At a place they are combinations of a few vectors:
//! one for each monomial at or above it, or one for each series if that is fewer. Only those vectors are moved.

use jacobian::{Cone, Error, Meter, Module, Monomial, threads};
use padic::{Matrix, Ring};
use polytope::Coset;

use crate::direction::Direction;
use crate::leg::Legs;
use crate::parallel::{ParallelEdges, WalkSizes};
use crate::tree::{Tree, legs_to_origin};
use crate::{Connection, reduce};

/// The series at a place w: series i has the coordinates Σ_j weights[i, j] vectors[j] on the [w + t].
struct Combinations<E> {
    weights: Matrix<E>,
    vectors: Matrix<E>,
}

/// Some rows of a matrix.
fn rows<E: Clone>(matrix: &Matrix<E>, rows: &[usize]) -> Matrix<E> {
    Matrix::from_fn(rows.len(), matrix.columns(), |i, j| matrix[(rows[i], j)].clone())
}

/// Matrices of one width, each below the one before. There is at least one.
fn stack<E: Clone>(matrices: &[&Matrix<E>]) -> Matrix<E> {
    let rows: Vec<_> = matrices.iter().flat_map(|matrix| (0..matrix.rows()).map(|i| matrix.row(i))).collect();
    Matrix::from_fn(rows.len(), matrices[0].columns(), |i, j| rows[i][j].clone())
}

impl<E: Clone> Combinations<E> {
    /// The sum of some combinations, on no more vectors than there are series.
    fn sum(ring: &impl Ring<Element = E>, terms: &[Self]) -> Self {
        let (series, vectors) =
            (terms[0].weights.rows(), stack(&Vec::from_iter(terms.iter().map(|term| &term.vectors))));
        let weights: Vec<_> = terms.iter().map(|term| term.weights.transpose()).collect();
        let weights = stack(&Vec::from_iter(&weights)).transpose();
        let present: Vec<_> = (0..series).filter(|&i| weights.row(i).iter().any(|x| !ring.is_zero(x))).collect();
        if vectors.rows() <= present.len() {
            return Self { weights, vectors };
        }
        Self {
            vectors: ring.mul_matrices(&rows(&weights, &present), &vectors),
            weights: Matrix::identity(ring, series).select_columns(&present),
        }
    }
}

/// The coordinates of the series Σ_u c_u [p (γ + u)] in the basis of `target`, the module of the coset p γ.
/// Each series is a list of pairs (u, c_u). No step divides.
pub fn reduce_multiples<R: Ring>(
    connection: &Connection<R>,
    coset: &Coset,
    series: &[Vec<(Monomial, R::Element)>],
    target: &Module<R>,
    meter: Meter,
) -> Result<Matrix<R::Element>, Error> {
    reduce_multiples_dividing(connection, coset, series, target, &Divisions::default(), meter)
}

/// Powers of p that keep the vectors of a walk short. An edge makes them divisible by about p, so that is divided out.
#[derive(Clone, Debug, Default)]
pub struct Divisions {
    /// The vectors start as multiples of this power of p, which must make every division exact.
    pub margin: u64,
    /// For each level, the power of p that is divided out after an edge from there; none past the end.
    pub by_level: Vec<u64>,
}

/// [`reduce_multiples`] with some divisions.
pub fn reduce_multiples_dividing<R: Ring>(
    connection: &Connection<R>,
    coset: &Coset,
    series: &[Vec<(Monomial, R::Element)>],
    target: &Module<R>,
    divisions: &Divisions,
    meter: Meter,
) -> Result<Matrix<R::Element>, Error> {
    let (ring, cone) = (target.ring(), target.cone());
    let monomials: Vec<_> = series.iter().flatten().map(|(u, _)| u).collect();
    if coset.times(ring.prime() as i64) != *target.coset() || monomials.iter().any(|u| !cone.contains(coset, u)) {
        return Err(Error::Unsuitable("the multiples of the series are not in the target module"));
    }
    let legs = Legs { connection, target, meter };
    let (prime, digits, extension_degree) = (ring.prime(), ring.digits(), ring.field().degree());
    let sizes =
        WalkSizes { prime, digits, extension_degree, dimension: cone.dimension(), size: legs.size(), levels: 0 };
    let (tree, interpolate) = cheaper_tree(cone, coset, monomials, sizes);
    let arrived = descend_tree(&legs, coset, series, (&tree, interpolate), divisions)?;
    reduce_near_origin(&legs, series.len(), &arrived)
}

/// The tree to walk, and whether its parallel edges are interpolated.
fn cheaper_tree(cone: &Cone, coset: &Coset, mut monomials: Vec<&Monomial>, sizes: WalkSizes) -> (Tree, bool) {
    monomials.sort_unstable();
    monomials.dedup();
    let bushy = Tree::bushy(cone, coset, &monomials);
    let (edges, levels) = (bushy.edges.iter().flatten().count() as f64, bushy.levels().len().saturating_sub(1));
    // An edge of the bushy tree carries two vectors on average. At best the other tree has one direction.
    let (walked, sizes) = (edges * sizes.edge_cost(2), WalkSizes { levels, ..sizes });
    if sizes.parallel_cost(edges) < walked {
        let tree = Tree::of_few_columns(cone, coset, &monomials);
        let costs = tree.parallel_edges().into_iter().map(|(_, numbers)| sizes.parallel_cost(numbers.len() as f64));
        if costs.sum::<f64>() < walked {
            return (tree, true);
        }
    }
    (bushy, false)
}

/// For each root of the tree, a place w near the origin and the coordinates of each series on the [w + t].
#[expect(clippy::type_complexity)]
fn descend_tree<R: Ring>(
    legs: &Legs<R>,
    coset: &Coset,
    series: &[Vec<(Monomial, R::Element)>],
    (tree, interpolate): (&Tree, bool),
    divisions: &Divisions,
) -> Result<Vec<(Monomial, Matrix<R::Element>)>, Error> {
    let ring = legs.target.ring();
    let (places, meter) = (tree.places(coset, ring.prime())?, legs.meter.part(1.0 / tree.monomials.len() as f64));
    let mut directions = Vec::new();
    for (column, numbers) in tree.parallel_edges() {
        let meter = meter.part(numbers.len() as f64);
        let parallel = interpolate.then(|| ParallelEdges::new(legs, (tree, &places), (column, &numbers), meter));
        directions.push((column, parallel.transpose()?.flatten(), numbers));
    }

    let mut waiting = own_terms(ring, tree, series, legs.size(), divisions.margin);
    let mut arrived = Vec::new();
    for level in tree.levels() {
        let digits = divisions.by_level.get(tree.monomials[level.start][0] as usize).copied().unwrap_or(0);
        let length = level.len().div_ceil(4 * threads::count()).min(MOST_EDGES_IN_A_TASK);
        let tasks = Vec::from_iter(directions.iter().flat_map(|direction @ (.., numbers)| {
            let [start, end] = [level.start, level.end].map(|bound| numbers.partition_point(|&number| number < bound));
            (start..end).step_by(length).map(move |first| (direction, first..end.min(first + length)))
        }));
        let moved = threads::try_map(tasks.len(), &|i| {
            let ((column, parallel, numbers), edges) = &tasks[i];
            let gathered = numbers[edges.clone()].iter().map(|&number| Combinations::sum(ring, &waiting[number]));
            let (weights, vectors): (Vec<_>, Vec<_>) = gathered.map(|own| (own.weights, own.vectors)).unzip();
            let vectors = match parallel {
                Some(parallel) => meter.advance(0.0).map(|()| parallel.apply(ring, edges.clone(), &vectors))?,
                None => {
                    let starts = Vec::from_iter(numbers[edges.clone()].iter().map(|&number| &places[number]));
                    let moved =
                        follow(legs, *column, &starts, vectors, ring.prime() as i64, threads::count() / tasks.len())?;
                    meter.advance(edges.len() as f64).map(|()| moved)?
                }
            };
            let combine = |(weights, vectors)| Ok(Combinations { weights, vectors: divided(ring, vectors, digits)? });
            weights.into_iter().zip(vectors).map(combine).collect::<Result<Vec<_>, Error>>()
        })?;
        let roots = Vec::from_iter(level.clone().filter(|&number| tree.edges[number].is_none()));
        arrived.extend(threads::try_map(roots.len(), &|i| {
            let (mut place, Combinations { weights, mut vectors }) =
                (places[roots[i]].clone(), Combinations::sum(ring, &waiting[roots[i]]));
            for (column, steps) in legs_to_origin(legs.target.cone(), legs.target.coset(), place.clone()) {
                vectors = follow(legs, column, &[&place], vec![vectors], steps, threads::count() / roots.len())?
                    .swap_remove(0);
                place.iter_mut().zip(&legs.target.cone().columns()[column]).for_each(|(w, a)| *w -= steps * a);
            }
            meter.advance(1.0).map(|()| (place, ring.mul_matrices(&weights, &vectors)))
        })?);
        waiting.truncate(level.start);
        let numbers = tasks.iter().flat_map(|((.., numbers), edges)| &numbers[edges.clone()]);
        for (edge, moved) in numbers.filter_map(|&number| tree.edges[number]).zip(moved.into_iter().flatten()) {
            waiting[edge.parent].push(moved);
        }
    }
    Ok(arrived)
}

/// The edges of a task have one direction, and share its set-up.
const MOST_EDGES_IN_A_TASK: usize = 32;

/// The vectors at some places, after so many steps in one direction. Near the root there are fewer edges than threads,
/// so some threads share the vectors of a lone edge.
fn follow<R: Ring>(
    legs: &Legs<R>,
    column: usize,
    places: &[&Monomial],
    vectors: Vec<Matrix<R::Element>>,
    steps: i64,
    threads: usize,
) -> Result<Vec<Matrix<R::Element>>, Error> {
    let direction = Direction::new(legs.connection, column);
    if let [lone] = &vectors[..]
        && threads > 1
        && lone.rows() > 4
    {
        let all = Vec::from_iter(0..lone.rows());
        let shares = Vec::from_iter(all.chunks(all.len().div_ceil(threads).max(4)));
        let parts =
            threads::try_map(shares.len(), &|i| legs.walk(&direction, places, vec![rows(lone, shares[i])], steps))?;
        return Ok(vec![stack(&Vec::from_iter(parts.iter().flatten()))]);
    }
    legs.walk(&direction, places, vectors, steps)
}

fn divided<R: Ring>(ring: &R, mut vectors: Matrix<R::Element>, digits: u64) -> Result<Matrix<R::Element>, Error> {
    for i in (0..vectors.rows()).filter(|_| digits > 0) {
        for x in vectors.row_mut(i) {
            *x = ring
                .divide_by_prime_power(x, digits)
                .ok_or(Error::Unsuitable("a division in the walk is not exact"))?;
        }
    }
    Ok(vectors)
}

/// For each monomial u of the tree, the terms c_u [p u] of the series, if they have any.
fn own_terms<R: Ring>(
    ring: &R,
    tree: &Tree,
    series: &[Vec<(Monomial, R::Element)>],
    size: usize,
    margin: u64,
) -> Vec<Vec<Combinations<R::Element>>> {
    let origin =
        Matrix::from_fn(1, size, |_, t| if t == 0 { ring.embed(ring.prime_power(margin)) } else { ring.zero() });
    let mut own: Vec<Vec<_>> = tree.monomials.iter().map(|_| Vec::new()).collect();
    for (i, terms) in series.iter().enumerate() {
        for (u, c) in terms {
            let own = &mut own[tree.number(u)];
            if own.is_empty() {
                let weights = Matrix::from_fn(series.len(), 1, |_, _| ring.zero());
                own.push(Combinations { weights, vectors: origin.clone() });
            }
            own[0].weights[(i, 0)] = ring.add(&own[0].weights[(i, 0)], c);
        }
    }
    own
}

/// Reduces what has arrived near the origin as ordinary series.
fn reduce_near_origin<R: Ring>(
    legs: &Legs<R>,
    count: usize,
    arrived: &[(Monomial, Matrix<R::Element>)],
) -> Result<Matrix<R::Element>, Error> {
    let (ring, basis) = (legs.target.ring(), legs.connection.module().basis());
    let top = arrived.iter().map(|(w, _)| w[0] + basis[basis.len() - 1][0]).max().unwrap_or(0) as usize;
    let mut target = legs.target.clone();
    target.reach(top)?;
    let zeros: Vec<_> = target.levels()[..=top].iter().map(|level| vec![ring.zero(); level.len()]).collect();
    let mut near = vec![zeros; count];
    for (place, vectors) in arrived {
        for (column, t) in basis.iter().enumerate() {
            let u: Monomial = place.iter().zip(t).map(|(w, t)| w + t).collect();
            let (k, index) =
                (u[0] as usize, target.levels()[u[0] as usize].index(&u).expect("w and t are in the cone"));
            for (i, series) in near.iter_mut().enumerate() {
                series[k][index] = ring.add(&series[k][index], &vectors[(i, column)]);
            }
        }
    }
    reduce(&target, &near, legs.meter.part(0.0))
}

#[cfg(test)]
mod tests {
    use padic::{Computation, Field, Scalars};

    use super::*;
    use crate::reduce_monomials;

    /// The exponents, a coset and the number of levels.
    struct Interpolated(Vec<Vec<i64>>, Coset, usize);

    impl Computation for Interpolated {
        type Output = ();

        fn run<R: Ring>(self, ring: &R) {
            let (Self(exponents, coset, top), p, meter) = (self, ring.prime(), Meter::silent());
            let cone = Cone::new(&exponents).unwrap();
            let coefficients = [1, 1, 1, 5].map(|a| ring.embed(ring.base().integer(a)));
            let module = |coset: &Coset, top| {
                let mut module = Module::new(ring, &cone, &coefficients, coset, meter).unwrap();
                module.reach(top).map(|()| module).unwrap()
            };
            let monomials: Vec<_> = module(&coset, top).levels()[..top].iter().flat_map(|l| l.monomials()).collect();
            let tree = Tree::of_few_columns(&cone, &coset, &Vec::from_iter(&monomials));
            // More edges have one direction than there are monomials of degree below 3 in three variables.
            assert!(tree.parallel_edges().iter().any(|(_, numbers)| numbers.len() > 10));

            let untwisted = module(&Coset::zero(cone.dimension() + 1), 0);
            let target = module(&coset.times(p as i64), top * p as usize);
            let legs = Legs { connection: &Connection::new(&untwisted, meter).unwrap(), target: &target, meter };
            let series: Vec<_> = tree.monomials.iter().map(|u| vec![(u.clone(), ring.one())]).collect();
            let arrived = descend_tree(&legs, &coset, &series, (&tree, true), &Divisions::default()).unwrap();
            assert_eq!(
                reduce_near_origin(&legs, series.len(), &arrived).unwrap(),
                reduce_monomials(&target, &tree.places(&coset, p).unwrap()).unwrap()
            );
        }
    }

    #[test]
    fn interpolated_edges_agree_with_the_descent() {
        let (segment, square) = ([0, 1, 4, 9].map(|x| vec![x]), [[0, 0], [1, 0], [0, 1], [1, 1]].map(Vec::from));
        for (p, digits) in [(3, 3), (13, 2), (13, 3), (13, 5)] {
            let field = Field::new(p, 1).unwrap();
            padic::with_any_width(&field, digits, Interpolated(square.to_vec(), Coset::zero(3), 5));
            if p > 3 {
                let coset = Coset::new(vec![2, 1], 5).unwrap();
                padic::with_any_width(&field, digits, Interpolated(segment.to_vec(), coset, 4));
            }
        }
    }
}
