//! The record of one computation: the checks that it has passed, and the tools by which it was found.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dwork::driver::{self, Auditor, Frobenius};
use num_bigint::BigInt;

use crate::{Check, Factor, Route};

/// A way to a factor or a count. What helped to find an answer is no check of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tool {
    Cohomology,
    /// Cohomology with Griffiths's reduction, which has no second route.
    Griffiths,
    /// The limit of Frobenius at a nodal fibre of a pencil.
    Limit,
    /// Residues at the ends of a curve, which have no second route either.
    Annuli,
    /// Baby steps and giant steps on an elliptic curve.
    Mestre,
    Listing,
    TraceFormula,
    GaussSums,
}

/// Is shown what a computation finds before any check is, and may change it. That is how the checks are tested.
#[doc(hidden)]
pub trait Inspector: Send + Sync {
    /// The matrices of a piece, with the route that supplied them; `None` if it has Gamma values alone.
    fn frobenius(&self, route: Option<Route>, frobenius: &mut Frobenius);

    /// What a strategy found. The counts are N_1, N_2, …, or the coordinates of S_1, S_2, ….
    fn found(&self, strategy: &str, factors: &mut [Factor], counts: &mut [&mut BigInt]);
}

impl fmt::Debug for dyn Inspector {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Inspector")
    }
}

/// All parts of a computation write to it, from any thread.
#[derive(Debug, Default)]
pub(crate) struct Ledger {
    entries: Mutex<Entries>,
    inspector: Option<Arc<dyn Inspector>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Entries {
    pub checks: BTreeSet<Check>,
    pub tools: BTreeSet<Tool>,
    /// The routes that were taken in place of a part of the plan.
    pub detours: BTreeSet<String>,
}

impl Ledger {
    pub fn new(inspector: Option<Arc<dyn Inspector>>) -> Self {
        Ledger { entries: Mutex::default(), inspector }
    }

    /// The ledger of a computation that goes on from this one.
    pub fn continued(&self, inspector: Option<Arc<dyn Inspector>>) -> Self {
        Ledger { entries: self.entries().clone().into(), inspector }
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes a check that has passed, if it could have failed.
    pub fn pass(&self, check: Check, could_have_failed: bool) {
        self.entries().checks.extend(could_have_failed.then_some(check));
    }

    pub fn note(&self, tool: Tool) {
        self.entries().tools.insert(tool);
    }

    pub fn note_detour(&self, route: &str) {
        self.entries().detours.insert(route.into());
    }

    /// All that was written, which leaves the ledger empty.
    pub fn take(&self) -> Entries {
        std::mem::take(&mut self.entries())
    }
}

impl Auditor for Ledger {
    fn passed(&self, check: driver::Check) {
        let check = match check {
            driver::Check::Roots => Check::Roots,
            driver::Check::SpareDigits => Check::SpareDigits,
            driver::Check::NewtonAboveHodge => Check::NewtonAboveHodge,
        };
        self.pass(check, true);
    }

    fn inspect(&self, route: Option<Route>, frobenius: &mut Frobenius) {
        self.note(Tool::Cohomology);
        self.inspector.iter().for_each(|inspector| inspector.frobenius(route, frobenius));
    }
}
