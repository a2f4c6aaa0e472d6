//! The Gamma function against PARI, and the cutoffs against their bounds worked by hand.

use frobenius::{Degrees, Expansion, Gamma, Truncation};
use num_bigint::BigInt;
use padic::{Computation, Field, Ring, Scalars};

struct Value(Degrees);

impl Computation for Value {
    type Output = BigInt;

    fn run<R: Ring>(self, ring: &R) -> BigInt {
        ring.base().representative(Gamma::new(ring.base(), [self.0]).get(self.0).unwrap())
    }
}

/// The expected values are `lift(gamma(k/m + O(p^(digits + 2)))) % p^digits` in PARI/GP 2.15.
#[test]
fn gamma_values_agree_with_pari() {
    for (p, digits, k, m, expected) in [
        (2, 40, 1, 3, "778397670671"),
        (2, 130, 5, 7, "583729956018461042119626458094990468063"),
        (3, 25, 3, 4, "517622633764"),
        (5, 10, 1, 2, "3626068"),
        (13, 6, 5, 12, "3803757"),
        (10007, 4, 2, 5, "4494897083723174"),
        (100003, 5, 1, 7, "811030274385495379054762"),
    ] {
        let value = padic::with_ring(&Field::new(p, 1).unwrap(), digits, Value(Degrees::above(k, m)));
        assert_eq!(value.to_string(), expected, "Γ_{p}({k}/{m})");
    }
}

#[test]
fn cutoffs_follow_the_stated_bounds() {
    let truncation = |expansion, p, n, digits| {
        Truncation::new(expansion, p, n, Degrees::above(1, 1), 0, digits).map(|t| (t.cutoff, t.guard))
    };
    assert_eq!(truncation(Expansion::Cartier, 101, 4, 4), Some((3, 0)));
    // Slope 5 gains 5 digits and loses v_5(5!) = 1; slope 6 gains 6 and loses 1.
    assert_eq!(truncation(Expansion::Cartier, 5, 2, 5), Some((5, 1)));
    // Slopes 16 to 31 lose 2·4 + 1 digits, so 19 is the first to keep 10. And v_2(18!) = 16.
    assert_eq!(truncation(Expansion::Cartier, 2, 2, 10), Some((18, 16)));
    assert_eq!(truncation(Expansion::Splitting, 2, 2, 10), None);
}
