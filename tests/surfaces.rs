//! Double planes, nodal cubic threefolds and unions, against listed points.

use crate::differential::{self, Verdict, surfaces};

#[test]
fn random_double_planes() {
    let tally = differential::run_with(surfaces::double_plane, surfaces::trial, 0, 0..60, 0.1);
    assert!(tally.faults.is_empty() && tally.verdicts[&Verdict::Agrees] >= 40, "{tally}");
}

#[test]
fn random_cubics_and_unions() {
    let tally = differential::run_with(surfaces::cubic_or_union, surfaces::trial, 0, 0..24, 0.2);
    assert!(tally.faults.is_empty() && tally.verdicts[&Verdict::Agrees] >= 12, "{tally}");
}
