//! The pure piece of every fibre of a pencil over a field.

use std::sync::Arc;

use jacobian::Meter;
use padic::{Field, FieldElement};
use polytope::Coset;

use super::table::{Table, Tabulation};
use super::{Pencil, PencilTerm, Schedule, Substituted, Work, any_fibre, unsuitable};
use crate::driver::{Auditor, Block, Frobenius, Matrices, Operator};
use crate::{Error, Estimate, Factor, Options, Plan, Pyramid, Result, Route, Scaling, degenerate_face};

/// A table has a row for each element of the field, and the series have about p N terms.
const LARGEST_FIELD: u64 = 1 << 28;

/// A plan for the pure pieces of the fibres of a pencil, by deformation.
pub struct Family {
    terms: Vec<PencilTerm>,
    /// The plan of one fibre. Its packets and their precision are those of all.
    pub(super) fibre: Plan,
    /// The pencil is in this polynomial of the parameter.
    inner: Vec<FieldElement>,
    pencil: Pencil,
    schedule: Schedule,
    pub(super) options: Options,
}

/// The matrices of the fibres of a [`Family`], from which each gets its factors.
pub struct Fibres {
    pub(super) family: Family,
    pub(super) table: Table,
    /// The Gamma values, which the fibres share.
    shared: Frobenius,
}

impl Family {
    /// [`Error::Unsupported`] if the method does not take the pencil, or if to plan it would take more than so many seconds.
    pub fn new(field: &Field, terms: &[PencilTerm], options: &Options, seconds: f64) -> Result<Self> {
        let options = Options { route: Route::Auto, auditor: None, ..options.clone() };
        let fibre = Plan::new(field, &any_fibre(field, terms)?, &options)?;
        let (wanted, coefficients) = (&fibre.driver.wanted().members[0], fibre.pyramid.in_base(terms));
        let base =
            fibre.pyramid.base.as_ref().filter(|_| !wanted.is_empty() && coefficients.iter().any(|a| a.len() > 1));
        let base = base.ok_or_else(|| unsuitable("no matrix depends on the parameter"))?;
        if options.matrices || field.characteristic() > LARGEST_FIELD {
            return Err(unsuitable("it shows no matrices, and takes primes up to 2^28"));
        }
        let Substituted { coefficients, inner } = Substituted::new(field, coefficients);
        let pencil = Pencil::new(field, base, &coefficients)?;
        let planning = Schedule::cost_of_planning(&pencil, wanted)?;
        if planning.seconds > seconds || !options.limits.admit(planning) {
            return Err(unsuitable("its connection is too costly for the limits"));
        }
        let schedule = |is_known| Schedule::new(&pencil, wanted, is_known, 0, options.limits, options.meter(0.0));
        let mut best = schedule(true)?;
        // Only a first fibre that takes most of the time is worth finding roughly.
        if pencil.base.field.degree() == 1 && best.share_of_start() > 0.75 {
            best = schedule(false)
                .into_iter()
                .fold(best, |best, rough| if rough.estimate.seconds < best.estimate.seconds { rough } else { best });
        }
        Ok(Self { terms: terms.to_vec(), fibre, inner, pencil, schedule: best, options })
    }

    fn field(&self) -> &Field {
        self.fibre.pyramid.field()
    }

    /// The cost of [`all`](Self::all).
    pub fn estimate(&self) -> Estimate {
        let table = Table::estimate(self.field(), &self.schedule);
        let whole = self.schedule.estimate.then(table).then(self.fibre.estimate());
        Estimate { bytes: whole.bytes + table.bytes, ..whole }
    }

    /// The cost of [`nodal`](Self::nodal).
    pub fn estimate_of_nodal(&self) -> Estimate {
        self.schedule.estimate
    }

    /// The cost of [`Fibres::factors`].
    pub fn estimate_of_fibre(&self) -> Estimate {
        self.fibre.driver.estimate_of_factors()
    }

    /// The matrices of all fibres. The factors of one of them are held against those that it has by itself.
    pub fn all(self) -> Result<Fibres> {
        if self.field().order() > LARGEST_FIELD.into() {
            return Err(unsuitable("it tabulates fields of up to 2^28 elements"));
        }
        let fibres = self.tabulate(None)?;
        let (family, field) = (&fibres.family, fibres.family.field());
        let options = Options { progress: None, ..family.options.clone() };
        for t in field.random_elements(0).take(super::TRIALS).filter(|t| !family.distance(t).is_zero()) {
            let Some(terms) = PencilTerm::fibre(field, &family.terms, &t) else { continue };
            if degenerate_face(field, &terms, &options.limits)?.is_none()
                && let Some(factors) = fibres.factors(&t, None)?
            {
                if factors != Plan::new(field, &terms, &options)?.run()? {
                    return Err(Error::SelfCheck("the Frobenius structure disagrees with a second fibre".into()));
                }
                break;
            }
        }
        Ok(fibres)
    }

    /// Only what [`Fibres::at_nodes`] needs for one fibre.
    pub fn nodal(self, t: &FieldElement) -> Result<Fibres> {
        let distance = self.distance(t);
        self.tabulate(Some(&distance))
    }

    pub(super) fn distance(&self, t: &FieldElement) -> FieldElement {
        self.field().sub(&self.field().evaluate(&self.inner, t), &self.pencil.start)
    }

    fn tabulate(self, only: Option<&FieldElement>) -> Result<Fibres> {
        let seconds = if only.is_some() { self.estimate_of_nodal() } else { self.estimate() }.seconds;
        let meter = self.options.meter(seconds);
        let tabulate = |work: Work| padic::with_ring(self.field(), work.schedule.digits, Tabulation { work, only });
        let (wanted, limits) = (&self.fibre.driver.wanted().members[0], self.options.limits);
        let table = match self.schedule.run(&self.pencil, wanted, limits, meter, &tabulate) {
            Err(Error::Unsupported(_)) if !self.schedule.is_known => {
                let known = Schedule::new(&self.pencil, wanted, true, 0, limits, meter)?;
                limits.require("the first fibre of the pencil", known.estimate)?;
                known.run(&self.pencil, wanted, limits, meter.part(0.0), &tabulate)?
            }
            table => table?,
        };
        let shared =
            Frobenius::new(self.field().characteristic(), &self.fibre.driver.members[0].packets, Matrices::new());
        Ok(Fibres { family: self, table, shared })
    }
}

impl Fibres {
    /// The factors of a fibre that is nondegenerate and has all terms; `None` if the basis fails there, or if the
    /// digits leave a factor open.
    pub fn factors(&self, t: &FieldElement, auditor: Option<&dyn Auditor>) -> Result<Option<Vec<Factor>>> {
        let Self { family, table, shared } = self;
        let Some(matrices) = table.matrices(&family.distance(t)) else { return Ok(None) };
        let (plan, pyramid) = (&family.fibre, &*family.fibre.pyramid);
        let apexes = pyramid.apexes.iter().map(|&i| family.field().evaluate(&family.terms[i].coefficient, t)).collect();
        let mut frobenius = Frobenius { matrices, gamma: shared.gamma.clone(), ..*shared };
        auditor.inspect(|auditor| auditor.inspect(Some(Route::Deformation), &mut frobenius));
        let piece = &plan.driver.members[0];
        let found = piece.factors(&Fibre { pyramid, apexes }, &piece.packets, Arc::new(frobenius), Meter::silent())?;
        let Some(found) = found.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        auditor
            .inspect(|auditor| found.iter().flat_map(|factor| &factor.checks).for_each(|&check| auditor.passed(check)));
        found.into_iter().map(|factor| plan.factor(factor)).collect::<Result<_>>().map(Some)
    }
}

/// A fibre has the blocks of any other. Its base is not scaled, so only its apexes give a character.
struct Fibre<'a> {
    pyramid: &'a Pyramid,
    apexes: Vec<FieldElement>,
}

impl Operator for Fibre<'_> {
    fn field(&self) -> &Field {
        self.pyramid.field()
    }

    fn block(&self, coset: &Coset) -> Result<Block> {
        self.pyramid.block(coset)
    }

    fn character(&self, block: &Block) -> Result<FieldElement> {
        match self.apexes.is_empty() {
            true => Ok(self.field().one()),
            false => self.pyramid.character_with(block, &self.apexes, &Scaling::NONE),
        }
    }
}
