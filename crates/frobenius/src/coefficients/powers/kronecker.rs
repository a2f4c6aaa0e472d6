//! The product of two powers as products in one variable, by Kronecker's substitution.
//!
//! The larger power is cut into bands along the first coordinate. Each is packed in its own box, which wastes less than
//! the box of the whole, and keeps the transforms within the memory.

use jacobian::{Level, Run, threads};
use padic::Ring;

use super::Power;

/// Bands are allowed this many places, however small the other factor is. Fewer would only add set-up.
pub const LEAST_BAND: f64 = 2e6;

/// The least and the greatest value of each coordinate but the level.
#[derive(Clone)]
struct Bounds(Vec<(i64, i64)>);

impl Bounds {
    fn of(runs: &[Run]) -> Self {
        let mut sides = vec![(i64::MAX, i64::MIN); runs[0].start.len() - 1];
        for run in runs {
            sides.iter_mut().zip(&run.start[1..]).for_each(|(side, &x)| *side = (side.0.min(x), side.1.max(x)));
            let last = sides.len() - 1;
            sides[last].1 = sides[last].1.max(run.start[last + 1] + run.len as i64 - 1);
        }
        Self(sides)
    }

    fn zip(&self, other: &Self, side: impl Fn((i64, i64), (i64, i64)) -> (i64, i64)) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(&x, &y)| side(x, y)).collect())
    }

    /// The bounds of a product.
    fn plus(&self, other: &Self) -> Self {
        self.zip(other, |x, y| (x.0 + y.0, x.1 + y.1))
    }

    fn widths(&self) -> impl Iterator<Item = i64> {
        self.0.iter().map(|(least, most)| most - least + 1)
    }

    fn size(&self) -> f64 {
        self.widths().map(|width| width as f64).product()
    }

    /// The place of a monomial in this box, up to a constant.
    fn place(&self, u: &[i64]) -> i64 {
        u[1..].iter().zip(self.widths()).fold(0, |place, (x, width)| place * width + x)
    }

    /// The place of the first of some runs, and their terms from there on.
    fn pack<R: Ring>(&self, ring: &R, runs: &[Run], terms: &[R::Element]) -> (i64, Vec<R::Element>) {
        let (origin, last) = (self.place(&runs[0].start), &runs[runs.len() - 1]);
        let mut packed = Vec::with_capacity((self.place(&last.start) - origin) as usize + last.len);
        for run in runs {
            packed.resize((self.place(&run.start) - origin) as usize, ring.zero());
            packed.extend_from_slice(&terms[run.index..][..run.len]);
        }
        (origin, packed)
    }
}

/// The runs of each band, with the bounds of its product with the smaller power. A band fills a transform that is
/// at least three times as long as that power.
fn bands<'a>(runs: &'a [Run], small: &Bounds, least: f64) -> Vec<(&'a [Run], Bounds)> {
    let least = least.min(Bounds::of(runs).plus(small).size() / threads::count() as f64);
    let fits = |bounds: &Bounds| {
        let [of_small, of_product] = [small, bounds].map(|bounds| bounds.widths().next().unwrap_or(1) as f64);
        let small_packed = bounds.size() * of_small / of_product;
        bounds.size() <= (3.0 * small_packed).max(least).log2().ceil().exp2()
    };
    let (mut bands, mut end) = (Vec::<(&[Run], Bounds)>::new(), 0);
    for slice in runs.chunk_by(|x, y| x.start[1] == y.start[1]) {
        let own = Bounds::of(slice).plus(small);
        end += slice.len();
        match bands.last_mut().map(|band| (band.1.zip(&own, |x, y| (x.0.min(y.0), x.1.max(y.1))), band)) {
            Some((joined, band)) if fits(&joined) => *band = (&runs[end - slice.len() - band.0.len()..end], joined),
            _ => bands.push((slice, own)),
        }
    }
    bands
}

/// The terms of the product, whose monomials are those of a level.
pub fn product<R: Ring>(
    ring: &R,
    large: &Power<R::Element>,
    small: &Power<R::Element>,
    level: &Level,
    least_band: f64,
) -> Vec<R::Element> {
    let (mut terms, last) = (vec![ring.zero(); level.len()], level.runs()[0].start.len() - 1);
    for bands in bands(large.level.runs(), &Bounds::of(small.level.runs()), least_band).chunks(threads::count()) {
        let products = threads::map(bands.len(), &|i| {
            let (runs, bounds) = &bands[i];
            let [x, y] = [bounds.pack(ring, runs, &large.terms), bounds.pack(ring, small.level.runs(), &small.terms)];
            (x.0 + y.0, ring.convolve(&x.1, &y.1))
        });
        for ((_, bounds), (origin, product)) in bands.iter().zip(products) {
            let is_within =
                |run: &&Run| run.start[1..last].iter().zip(&bounds.0).all(|(x, side)| (side.0..=side.1).contains(x));
            for run in level.runs().iter().filter(is_within) {
                // The part of the run that lies in the box, and in the product.
                let (first, (least, most)) = (bounds.place(&run.start) - origin, bounds.0[last - 1]);
                let from = (least - run.start[last]).max(-first).max(0);
                for i in from..(most + 1 - run.start[last]).min(product.len() as i64 - first).min(run.len as i64) {
                    let term = &mut terms[run.index + i as usize];
                    *term = ring.add(term, &product[(first + i) as usize]);
                }
            }
        }
    }
    terms
}

#[cfg(test)]
mod tests {
    use jacobian::Cone;
    use padic::{ScalarComputation, Scalars};
    use polytope::Coset;

    use super::*;

    struct Banded(Vec<Vec<i64>>);

    impl ScalarComputation for Banded {
        type Output = usize;

        fn run<S: Scalars>(self, ring: &S) -> usize {
            let cone = Cone::new(&self.0).unwrap();
            let level = |k| Level::new(&cone, &Coset::zero(cone.dimension() + 1), k).unwrap();
            let mut numbers = (1u64..).map(|i| ring.word(i.pow(3) + 5));
            let [large, small] = [11, 2].map(|k| Power {
                exponent: k as u64,
                terms: numbers.by_ref().take(level(k).len()).collect(),
                level: level(k),
            });
            let (whole, mut expected) = (level(13), vec![ring.zero(); level(13).len()]);
            for (u, x) in large.level.monomials().zip(&large.terms) {
                for (v, y) in small.level.monomials().zip(&small.terms) {
                    let place = whole.index(&Vec::from_iter(u.iter().zip(&v).map(|(u, v)| u + v))).unwrap();
                    expected[place] = ring.add(&expected[place], &ring.mul(x, y));
                }
            }
            assert_eq!(product(ring, &large, &small, &whole, 1.0), expected, "{:?}", self.0);
            bands(large.level.runs(), &Bounds::of(small.level.runs()), 1.0).len()
        }
    }

    #[test]
    fn the_bands_add_up_to_the_product() {
        let polytopes: [&[&[i64]]; 4] = [
            &[&[-2], &[3]],
            &[&[0, 0], &[4, 0], &[0, 4]],
            &[&[-1, -1], &[3, 2], &[1, -2], &[-2, 1]],
            &[&[1, 0, 0], &[0, 1, 0], &[0, 0, 1], &[-1, -1, -2]],
        ];
        let bands =
            polytopes.map(|points| padic::with_scalars(7, 9, Banded(points.iter().map(|x| x.to_vec()).collect())));
        assert!(bands[1..].iter().all(|&count| count > 1), "{bands:?}");
    }
}
