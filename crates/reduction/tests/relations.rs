//! Reduction kills the relations, and the walk agrees with the descent.

use jacobian::{Cone, Meter, Module};
use padic::{Arithmetic, Computation, Field, Matrix, Ring, Scalars};
use polytope::Coset;
use reduction::{Connection, reduce_monomials, reduce_multiples};

struct Identities {
    exponents: Vec<Vec<i64>>,
    coset: Coset,
}

impl Computation for Identities {
    type Output = ();

    fn run<R: Ring>(self, ring: &R) {
        let (cone, base, p) = (Cone::new(&self.exponents).unwrap(), ring.base(), ring.prime() as i64);
        let draw = |seed| {
            ring.field().random_elements(seed).filter(|a| !a.is_zero()).take(self.exponents.len()).collect::<Vec<_>>()
        };
        let fit = |a: &Vec<_>| jacobian::is_nondegenerate(ring.field(), &cone, a, Meter::silent()).unwrap();
        let coefficients: Vec<_> = (0..100).map(draw).find(fit).unwrap().iter().map(|a| ring.lift(a)).collect();
        let module = |coset: &Coset, top| {
            let mut module = Module::new(ring, &cone, &coefficients, coset, Meter::silent()).unwrap();
            module.reach(top).map(|()| module).unwrap()
        };

        let twisted = module(&self.coset, 5);
        for u in twisted.levels()[..5].iter().flat_map(|level| level.monomials()) {
            let above = cone.columns().iter().map(|column| u.iter().zip(column).map(|(u, a)| u + a).collect());
            let rows = reduce_monomials(&twisted, &above.chain([u.clone()]).collect::<Vec<_>>()).unwrap();
            let relations = Matrix::from_fn(u.len(), rows.rows(), |j, i| match cone.columns().get(i) {
                Some(column) => ring.scale(&coefficients[i], &base.integer(column[j])),
                None => ring.embed(base.add(&twisted.twist()[j], &base.integer(u[j]))),
            });
            assert!(ring.mul_matrices(&relations, &rows).entries().iter().all(|x| ring.is_zero(x)), "at {u:?}");
        }

        let (untwisted, target) =
            (module(&Coset::zero(cone.dimension() + 1), 0), module(&self.coset.times(p), 3 * p as usize));
        let places: Vec<_> = twisted.levels()[..3].iter().flat_map(|level| level.monomials()).collect();
        let multiple = |u: &Vec<i64>| {
            u.iter().zip(self.coset.numerators()).map(|(u, g)| p * u + p * g / self.coset.order()).collect()
        };
        let series: Vec<_> = places.iter().map(|u| vec![(u.clone(), ring.one())]).collect();
        let connection = Connection::new(&untwisted, Meter::silent()).unwrap();
        assert_eq!(
            reduce_multiples(&connection, &self.coset, &series, &target, Meter::silent()).unwrap(),
            reduce_monomials(&target, &places.iter().map(multiple).collect::<Vec<_>>()).unwrap()
        );
    }
}

#[test]
fn relations_reduce_to_zero_and_the_walk_agrees() {
    let pentagon = vec![vec![0, 0], vec![1, 0], vec![2, 0], vec![3, 1], vec![1, 2], vec![0, 1], vec![1, 1]];
    for (p, degree, digits) in [(7, 1, 4), (2, 3, 70), (3, 2, 5), (11, 1, 50)] {
        for coset in [Coset::zero(3), Coset::new(vec![2, 1, 3], 5).unwrap()] {
            padic::with_ring(
                &Field::new(p, degree).unwrap(),
                digits,
                Identities { exponents: pentagon.clone(), coset },
            );
        }
    }
}
