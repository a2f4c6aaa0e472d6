//! The bases and Frobenius matrices of the examples of Sperber and Voight. Each stored matrix is tied to a count.

use num_bigint::BigInt;
use num_integer::Integer;
use zeta::{Options, Problem, Space};

use crate::{naive, words, zeta};

/// Checks N_1 = tate + sign · Tr to the precision of the matrices, and gives them as the command prints them.
fn matrices(space: Space, f: &str, p: u64, tate: u64, sign: i32) -> String {
    let problem = Problem::parse(space, f, &p.to_string()).unwrap();
    let mut options = Options::default();
    (options.matrices, options.precision) = (true, Some(3));
    let answer = zeta::solve(&problem, &options).unwrap();
    let blocks: Vec<_> = answer.matrices.iter().flat_map(|face| &face.blocks).collect();

    let denominator = blocks.iter().map(|block| block.denominator).max().unwrap();
    let power = |digits: u64| BigInt::from(p).pow(digits as u32);
    let mut trace = BigInt::ZERO;
    for block in &blocks {
        assert!(block.precision >= 3, "{f}");
        for (monomial, row) in block.source.iter().zip(&block.entries) {
            let diagonal = block.target.iter().zip(row).filter(|(other, _)| *other == monomial);
            trace += diagonal.flat_map(|(_, entry)| entry).sum::<BigInt>() * power(denominator - block.denominator);
        }
    }
    let error = (naive::count(&problem, 1) - tate) * power(denominator) - trace * sign;
    assert!(error.is_multiple_of(&power(3 + denominator)), "{f}");

    let output = zeta(&words(&format!("{} \"{f}\" -q {p} --matrix --precision 3", space.name())), b"").output;
    output[output.find("Frobenius on").unwrap()..].into()
}

#[test]
fn elliptic_curve() {
    insta::assert_snapshot!(matrices(Space::Affine, "y^2 = x^3 + 2*x + 1", 7, 7, -1));
}

#[test]
fn fermat_like_curve() {
    insta::assert_snapshot!(matrices(Space::Affine, "x^3 + 2*y^4 + 5", 13, 13, -1));
}

#[test]
fn gabber_curve() {
    insta::assert_snapshot!(matrices(Space::Projective, "x^3 + x*y^2 + y*z^2", 3, 3 + 1, -1));
}

#[test]
fn dwork_cubic() {
    insta::assert_snapshot!(matrices(Space::Projective, "x^3 + y^3 + z^3 + 2*x*y*z", 11, 11 + 1, -1));
}

#[test]
fn dwork_quartic() {
    insta::assert_snapshot!(matrices(Space::Projective, "x^4 + y^4 + z^4 + w^4 + x*y*z*w", 13, 169 + 13 + 1, 1));
}

/// The torus gives ((q − 1)^3 + 1)/q.
#[test]
fn mirror_quartic() {
    insta::assert_snapshot!(matrices(Space::Toric, "x + y + z + 1/(x*y*z) + 1", 7, (216 + 1) / 7, 1));
}
