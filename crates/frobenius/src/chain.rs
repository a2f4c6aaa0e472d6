//! The operator of the trace formula on the chain level: multiply by f^(k(p−1)), and keep the p-th powers.

use jacobian::{Error, Level, Meter};
use padic::{Matrix, Ring};
use polytope::Coset;

use crate::coefficients::Request;
use crate::{Method, Polynomial};

/// The monomials of one level k in the cosets p γ′ and γ′, of whole degrees.
#[derive(Clone, Copy)]
pub struct ChainBlock<'a> {
    /// Level k of p γ′.
    pub sources: &'a Level,
    /// γ′.
    pub target: &'a Coset,
    /// Level k of γ′.
    pub targets: &'a Level,
}

/// For each block, the matrix with the coefficient of x^(p μ′ − μ) in f^(k(p−1)) in row μ and column μ′.
pub fn chain_matrices<R: Ring>(
    polynomial: &Polynomial<R>,
    method: Method,
    blocks: &[ChainBlock],
    meter: Meter,
) -> Result<Vec<Matrix<R::Element>>, Error> {
    let p = polynomial.ring.prime() as i64;
    let mut requests = Vec::new();
    for ChainBlock { sources, target, targets } in blocks {
        polynomial.check_range(targets.runs().first().map_or(0, |run| run.start[0] as usize), target.order())?;
        let carry = target.numerators().iter().map(|&g| p * g / target.order());
        let shifts = sources.monomials().map(|u| carry.clone().zip(u).map(|(c, u)| c - u).collect()).collect();
        requests.push(Request { level: targets, shifts });
    }
    let rows = polynomial.coefficients(method, &requests, meter)?;
    Ok(blocks.iter().zip(rows).map(|(block, rows)| Matrix::from_rows(block.targets.len(), rows)).collect())
}
