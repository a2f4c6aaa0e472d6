//! H¹ of a resolved double plane, from two bounds that must meet.
//!
//! The Picard variety has dimension at least h¹(O) − h²(O) = 1 − χ(O), and at least the genus of a curve onto which the
//! surface maps. And H¹ embeds in that of every fibre over the x-line,
//! so its polynomial divides L(T^k) for each fibre over F_(q^k).

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use variety::surface::{Branch, Resolution};

use super::double_plane::jacobian;
use crate::answer::product::merge;
use crate::limits::spent;
use crate::strategy::{Outcome, Strategy};
use crate::{Error, Factor, Field, Options, Result};

/// So many fibres are tried over each extension up to this degree. Two fibres nearly always suffice.
const FIBRES: usize = 8;
const LARGEST_EXTENSION: usize = 6;
/// Two curves of positive genus have at least this degree in each variable.
const LEAST_DEGREE_OF_MEMBERS: i64 = 4;

/// The lower bound on b₁/2.
pub(super) fn least(branch: &Branch, resolution: &Resolution, options: &Options) -> Result<i64> {
    // A pencil of rational curves makes the surface ruled, and then χ(O) tells.
    let has_room = branch.degrees().iter().all(|&degree| degree >= LEAST_DEGREE_OF_MEMBERS);
    let search = || spent::search(options, |go_on| Ok(branch.genus_of_pencil(go_on)? as i64));
    Ok((1 - resolution.characteristic).max(if has_room { search()? } else { 0 }))
}

pub(super) fn unknown() -> Error {
    Error::Unsupported(
        "the first Betti number of this double plane is not proved: its branch curve may be made of members of one pencil\n\
         `options.counts_only` and `options.precision = N` need no hypothesis"
            .into(),
    )
}

/// The factor of H¹. It is refused unless the fibres show that the lower bound is attained.
pub(super) fn first_cohomology(
    resolution: Resolution,
    genus: usize,
    field: &Field,
    options: &Options,
) -> Strategy<Vec<Factor>> {
    let field = field.clone();
    // Fibres that only show H¹ to be 0 have no part in the answer.
    let ledger = if genus == 0 { Arc::default() } else { options.ledger.clone() };
    let own = Options { ledger, ..options.clone() };
    Strategy::known(Vec::new(), options).then(move |_| {
        let polynomial = common_factor(&resolution, &field, 2 * genus, &own)?;
        Ok(vec![Factor::new(polynomial, 1, 1, Some([vec![0; genus], vec![1; genus]].concat()))])
    })
}

fn common_factor(resolution: &Resolution, field: &Field, degree: usize, options: &Options) -> Outcome<Vec<BigInt>> {
    let mut common: Option<Vec<BigInt>> = None;
    // Over a field that is not small, a further extension shows nothing new.
    for k in (1..=LARGEST_EXTENSION).take_while(|&k| k <= 2 || field.order().pow(k as u32 - 1) < 100u8.into()) {
        let extension = field.extension(k)?;
        let values = extension.field().random_elements(0).take(4 * FIBRES).unique();
        for fibre in values.filter_map(|x| resolution.fibre(&extension, &x)).take(FIBRES) {
            let factors = merge(jacobian(&fibre, options)?.induced(k).run_further(options)?)?;
            let powers = factors.iter().map(|factor| weil::power(&factor.polynomial, factor.exponent.max(0) as usize));
            let own = powers.fold(vec![1.into()], |product, power| weil::product(&product, &power));
            let bound = common.map_or(own.clone(), |common| weil::gcd(&common, &own));
            match bound.len() - 1 {
                found if found == degree => return Ok(bound),
                found if found < degree => {
                    return Err(Error::SelfCheck("a fibre lacks H¹ of its surface".into()).into());
                }
                _ => common = Some(bound),
            }
        }
    }
    Err(unknown().into())
}
