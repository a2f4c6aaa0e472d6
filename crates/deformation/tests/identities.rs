//! Each part of the crate against a slower way to the same thing.

use deformation::{Fractions, Point, Structure, Teichmullers};
use jacobian::Meter;
use num_bigint::BigInt;
use num_integer::Integer;
use padic::polynomials::{evaluate, product, quotient};
use padic::{Automorphism, Computation, Field, FieldElement, Matrix, Ring, prime_power};

/// Polynomials with the coefficients 0, …, p² − 1, in no order.
fn polynomials(p: u64, seed: u64, length: usize) -> impl Iterator<Item = Vec<BigInt>> {
    let mut digits = Field::new(p, 2).unwrap().random_elements(seed);
    let number = move |x: FieldElement| BigInt::from(x.coordinates().iter().rev().fold(0, |n, c| n * p + c));
    std::iter::repeat_with(move || digits.by_ref().take(length).map(number).collect())
}

fn in_ring<R: Ring>(ring: &R, f: &[BigInt]) -> Vec<R::Element> {
    f.iter().map(|c| ring.of_integers(std::slice::from_ref(c))).collect()
}

struct Series;

impl Computation for Series {
    type Output = ();

    fn run<R: Ring>(self, ring: &R) {
        let mut drawn = polynomials(ring.prime(), 1, 6).map(|f| in_ring(ring, &f));
        let mut series = || {
            let denominator = [vec![ring.one()], drawn.next().unwrap()].concat();
            quotient(ring, &drawn.next().unwrap(), &denominator, 120).unwrap()
        };
        let series = [series(), series(), series()];
        let found = Fractions::of(ring, &series, 18).unwrap();
        for (f, numerator) in series.iter().zip(&found.numerators) {
            assert_eq!(product(ring, f, &found.denominator, 120), product(ring, numerator, &[ring.one()], 120));
        }
        assert!(found.denominator.len() <= 19 && Fractions::of(ring, &series, 115).is_none());

        let order = u64::try_from(ring.field().order()).unwrap() - 1;
        let generator = ring.field().root_of_unity(order).unwrap();
        let points = [ring.powers(&padic::teichmuller(ring, &generator), order as usize), vec![ring.zero()]].concat();
        let values = Teichmullers::new(ring, &generator, order as usize).values(ring, &series[0]);
        assert_eq!(values, Vec::from_iter(points.iter().map(|x| evaluate(ring, &series[0], x))));
    }
}

#[test]
fn series_are_fractions_and_have_their_values() {
    for (p, a) in [(2, 1), (2, 6), (3, 2), (101, 1)] {
        padic::with_any_width(&Field::new(p, a).unwrap(), 9, Series);
    }
}

/// det(1 − T M_1 σ(M_2) ⋯) in the ring of the field.
struct Product<'a>(&'a [Matrix<Vec<BigInt>>], &'a FieldElement, usize);

impl Computation for Product<'_> {
    type Output = Vec<BigInt>;

    fn run<R: Ring>(self, ring: &R) -> Vec<BigInt> {
        let Self(lap, element, laps) = self;
        let sigma = Automorphism::inverse_frobenius(ring).iterate(ring, 2 * ring.field().degree() - 1);
        let points = std::iter::successors(Some(padic::teichmuller(ring, element)), |x| Some(sigma.apply(ring, x)));
        let factors =
            lap.iter().cycle().zip(points).map(|(matrix, x)| matrix.map(|f| evaluate(ring, &in_ring(ring, f), &x)));
        let product = factors.take(lap.len() * laps).reduce(|x, y| ring.mul_matrices(&x, &y)).unwrap();
        ring.reversed_characteristic_polynomial(&product).iter().map(|c| ring.to_integers(c).remove(0)).collect()
    }
}

/// The columns have the given valuations, so that some matrices split into unit roots, wholly or in part, and some do not.
#[test]
fn the_polynomial_at_a_point_is_that_of_the_product_of_the_conjugates() {
    const DIGITS: u64 = 45;
    let shapes: [(&[u64], usize); 6] =
        [(&[0], 1), (&[0, 1], 1), (&[2, 0, 1], 1), (&[0, 1, 1], 1), (&[0, 0, 1], 1), (&[0, 1], 2)];
    for (seed, (p, a)) in (0..).zip([(2, 1), (2, 7), (2, 9), (3, 5), (5, 3), (7, 9)]) {
        let field = Field::new(p, a).unwrap();
        for (element, (slopes, length)) in field.random_elements(seed).zip(shapes) {
            let mut drawn = polynomials(p, seed, 25);
            let mut entry = |j: usize| drawn.next().unwrap().iter().map(|c| c * prime_power(p, slopes[j])).collect();
            let lap = Vec::from_iter((0..length).map(|_| Matrix::from_fn(slopes.len(), slopes.len(), |_, j| entry(j))));
            let (point, one) = (Point::new(&field, &element, DIGITS, Meter::silent()).unwrap(), vec![BigInt::from(1)]);
            let value = |numerator: &Matrix<Vec<BigInt>>| {
                let structure =
                    Structure { numerator: numerator.clone(), denominator: one.clone(), scale: 0, digits: DIGITS };
                point.value(&structure, &one).unwrap().unwrap()
            };
            let values = Vec::from_iter(lap.iter().map(value));
            let found = point.polynomial(&Vec::from_iter(&values), a, DIGITS, Meter::silent()).unwrap();
            let found = found.iter().map(|c| c.first().cloned().unwrap_or_default().mod_floor(&prime_power(p, DIGITS)));
            let expected = padic::with_any_width(&field, DIGITS, Product(&lap, &element, a));
            assert_eq!(Vec::from_iter(found), expected, "{p}^{a}, slopes {slopes:?}");
        }
    }
}
