//! From the steps of α to det(1 − T α^(af)) on the first coset of each orbit.

use jacobian::threads;
use padic::{Arithmetic, Automorphism, Computation, Field, Matrix, Ring};

use super::steps::Steps;
use crate::packet::Packet;
use crate::plan::orbits;
use crate::ramified::{Integers, Lanes, Ramified};
use crate::splitting::Splitting;

pub fn polynomials(field: &Field, packets: &[Packet], steps: &Steps, digits: u64) -> Vec<Vec<Integers>> {
    padic::with_ring(field, digits, Norms { packets, steps })
}

struct Norms<'a> {
    packets: &'a [Packet],
    steps: &'a Steps,
}

impl Computation for Norms<'_> {
    type Output = Vec<Vec<Integers>>;

    fn run<R: Ring>(self, ring: &R) -> Self::Output {
        let ramified = Ramified::new(ring, &Splitting::new(ring.prime(), ring.digits()));
        let (sigma, orbits) = (Automorphism::inverse_frobenius(ring), Vec::from_iter(orbits(self.packets)));
        // Rows are images, so a map after another multiplies its conjugate from the right.
        let then = |first: &Matrix<Lanes<R>>, sigma: &Automorphism<R>, second: &Matrix<Lanes<R>>| {
            ramified.mul_matrices(&first.map(|x| ramified.apply(sigma, x)), second)
        };
        threads::map(orbits.len(), &|i| {
            let (packet, orbit) = orbits[i];
            let steps =
                orbit.stages.iter().rev().map(|stage| self.steps[&stage.coset].matrix.map(|x| ramified.of_integers(x)));
            let turn = steps.reduce(|before, step| then(&before, &sigma, &step)).expect("an orbit has a stage");
            let once = sigma.iterate(ring, orbit.stages.len());
            let (mut norm, mut so_far) = (turn.clone(), once.clone());
            for bit in (0..packet.turns().ilog2()).rev() {
                (norm, so_far) = (then(&norm, &so_far, &norm), so_far.compose(ring, &so_far));
                if packet.turns() >> bit & 1 == 1 {
                    (norm, so_far) = (then(&norm, &once, &turn), so_far.compose(ring, &once));
                }
            }
            ramified.reversed_characteristic_polynomial(&norm).iter().map(|c| ramified.to_integers(c)).collect()
        })
    }
}
