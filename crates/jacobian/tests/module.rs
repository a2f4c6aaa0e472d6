//! Bases and the nondegeneracy test, against discriminants and known Hodge numbers.

use jacobian::{Cone, Meter, Module, is_nondegenerate};
use padic::{Computation, Field, Ring, Scalars};
use polytope::Coset;

#[test]
fn a_weierstrass_cubic_is_degenerate_where_its_discriminant_vanishes() {
    let cone = Cone::new(&[vec![0, 2], vec![3, 0], vec![1, 0], vec![0, 0]]).unwrap();
    for (p, degree) in [(5, 1), (11, 1), (5, 2)] {
        let field = Field::new(p, degree).unwrap();
        let units: Vec<_> = field.elements().filter(|x| !x.is_zero()).collect();
        for (a, b) in units.iter().flat_map(|a| units.iter().map(move |b| (a, b))) {
            let term = |c: i32, x, k: i32| field.mul(&field.integer(&c.into()), &field.pow(x, &k.into()));
            let smooth = !field.add(&term(4, a, 3), &term(27, b, 2)).is_zero();
            let coefficients = [field.one(), field.one(), a.clone(), b.clone()];
            assert_eq!(is_nondegenerate(&field, &cone, &coefficients, Meter::silent()).unwrap(), smooth, "{a:?} {b:?}");
        }
    }
}

/// The numbers of basis monomials and of interior ones in each degree, for 1 + x^d + y^d + z^d + x y z.
struct Ranks(i64);

impl Computation for Ranks {
    type Output = [[usize; 4]; 2];

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let d = self.0;
        let cone = Cone::new(&[vec![0, 0, 0], vec![d, 0, 0], vec![0, d, 0], vec![0, 0, d], vec![1, 1, 1]]).unwrap();
        let coefficients = [1, 1, 1, 1, 2].map(|a| ring.embed(ring.base().integer(a)));
        let module = Module::new(ring, &cone, &coefficients, &Coset::zero(4), Meter::silent()).unwrap();
        [module.basis(), module.interior_basis()]
            .map(|basis| [0, 1, 2, 3].map(|k| basis.iter().filter(|u| u[0] == k).count()))
    }
}

#[test]
fn surfaces_have_their_hodge_numbers() {
    let field = Field::new(101, 1).unwrap();
    assert_eq!(padic::with_ring(&field, 3, Ranks(4)), [[1, 31, 31, 1], [0, 1, 19, 1]]);
    assert_eq!(padic::with_ring(&field, 3, Ranks(5)), [[1, 52, 68, 4], [0, 4, 44, 4]]);
}
