//! What work will cost, said before it starts.

use std::fmt;
use std::iter::Sum;
use std::ops::Add;

/// What one job of many costs besides its work: for reading, planning and a count.
pub(crate) const JOB_SECONDS: f64 = 5e-4;

/// A forecast of cost, meant to be right within a small factor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// CPU time, summed over threads.
    pub seconds: f64,
    /// Peak memory.
    pub bytes: f64,
}

impl Estimate {
    /// What any run costs: the program itself.
    pub(crate) const FLOOR: Estimate = Estimate { seconds: 2e-3, bytes: 1e7 };

    pub(crate) fn of_listing(listing::Estimate { seconds, bytes }: listing::Estimate) -> Estimate {
        Estimate { seconds, bytes }
    }

    /// The cost of making and printing a list of integers whose sizes grow evenly up to `bits`. Products of
    /// polynomials, and then the decimal digits, hold about eight copies of it.
    pub(crate) fn of_integers(count: f64, bits: f64) -> Estimate {
        let bytes = count * (32.0 + bits / 16.0);
        Estimate { seconds: bytes * (3e-8 + 1e-10 * bits.sqrt()), bytes: 8.0 * bytes }
    }
}

impl From<dwork::Estimate> for Estimate {
    fn from(dwork::Estimate { seconds, bytes }: dwork::Estimate) -> Self {
        Estimate { seconds, bytes }
    }
}

/// One computation after another: times add, and the peak is the larger.
impl Add for Estimate {
    type Output = Estimate;

    fn add(self, other: Estimate) -> Estimate {
        Estimate { seconds: self.seconds + other.seconds, bytes: self.bytes.max(other.bytes) }
    }
}

impl Sum for Estimate {
    fn sum<I: Iterator<Item = Estimate>>(parts: I) -> Estimate {
        parts.fold(Estimate::default(), Add::add)
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "about {} and {}", duration(self.seconds), memory(self.bytes))
    }
}

pub(crate) fn duration(seconds: f64) -> String {
    in_units(
        seconds,
        &[(1e-3, "ms"), (1.0, "s"), (60.0, "min"), (3600.0, "h"), (86400.0, "days"), (31557600.0, "years")],
    )
}

pub(crate) fn memory(bytes: f64) -> String {
    in_units(bytes, &[(1.0, "bytes"), (1e3, "kB"), (1e6, "MB"), (1e9, "GB"), (1e12, "TB")])
}

/// In the largest unit of which there are at least two.
fn in_units(amount: f64, units: &[(f64, &str)]) -> String {
    let (size, name) = units.iter().rfind(|(size, _)| amount >= 2.0 * size).unwrap_or(&units[0]);
    match amount / size {
        count if count < 10.0 => format!("{} {name}", (10.0 * count).round() / 10.0),
        count if count < 1e6 => format!("{count:.0} {name}"),
        count => format!("{:.0e} {name}", count.min(f64::MAX)),
    }
}
