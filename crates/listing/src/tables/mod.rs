//! A small field F_Q as logarithms, with addition by Zech's table.

mod arithmetic;

use std::sync::OnceLock;

use num_traits::ToPrimitive;
use padic::{Extension, Field, FieldElement};

use crate::{Error, Estimate, Result};

/// The logarithm of an element to a primitive base g, in [0, Q − 1), or [`ZERO`].
pub(crate) type Log = u32;
pub(crate) const ZERO: Log = Log::MAX;

/// The largest Q. Its tables take 2 GB, or 3 GB for p = 2.
const MAX_ORDER: u32 = 1 << 28;

/// What a cost depends on: Q = p^degree = q^r.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub p: u32,
    pub degree: usize,
    pub r: usize,
    /// Q − 1.
    pub units: u32,
}

impl Size {
    /// Fails if Q is past the limit.
    pub fn new(field: &Field, r: usize) -> Result<Self> {
        Ok(Size { units: order(field, r)? - 1, p: field.characteristic() as u32, degree: field.degree() * r, r })
    }

    /// Q.
    pub fn order(self) -> f64 {
        f64::from(self.units) + 1.0
    }

    /// A product and a sum of logarithms.
    pub fn seconds_per_operation(self) -> f64 {
        2.5e-9 * Tables::slowdown(self.order())
    }
}

/// The logarithms of a field F_Q, with Q = q^r.
pub struct Tables {
    extension: Extension,
    pub(crate) size: Size,
    /// Q − 1.
    pub(crate) units: u32,
    /// The logarithm of the element whose coordinates are the digits of the index in base p.
    logarithm: Vec<Log>,
    /// zech\[k\] is the logarithm of 1 + g^k.
    zech: Vec<Log>,
    minus_one: Log,
    /// For p = 2, entry k is the logarithm of a root of y² + y = g^k, or [`ZERO`] if there is none.
    artin_schreier: OnceLock<Vec<Log>>,
    /// The same for t³/(1 + t) = g^k.
    cubic: OnceLock<Vec<Log>>,
}

impl Tables {
    /// A sum waits for memory once Zech's table, for a field of this order, outgrows a cache of 2 MB.
    pub(crate) fn slowdown(order: f64) -> f64 {
        1.0 + 1.6 * (order / 5e5).log2().max(0.0)
    }

    /// The cost of [`new`](Self::new).
    pub(crate) fn estimate(field: &Field, r: usize) -> Result<Estimate> {
        let (order, entry) = (f64::from(order(field, r)?), 2e-8 + 3e-9 * (field.degree() * r) as f64);
        Ok(Estimate {
            seconds: 1e-4 + entry * order,
            bytes: if field.characteristic() == 2 { 12.0 } else { 8.0 } * order,
        })
    }

    /// The tables of the extension of degree r ≥ 1.
    pub fn new(field: &Field, r: usize) -> Result<Self> {
        let size = Size::new(field, r)?;
        let (p, units) = (field.characteristic(), size.units);
        let extension = field.extension(r)?;
        let large = extension.field();
        let g = large.generator_modulo_powers(units.into()).ok_or_else(not_primitive)?;

        let mut logarithm = vec![ZERO; units as usize + 1];
        let mut zech = Vec::with_capacity(units as usize);
        let (mut power, mut product) = (vec![0; large.degree()], vec![0; large.degree()]);
        power[0] = 1;
        for k in 0..units {
            let i = index(&power, p);
            if i == 0 || std::mem::replace(&mut logarithm[i], k) != ZERO {
                return Err(not_primitive());
            }
            // For now, the index of 1 + g^k.
            zech.push(if power[0] == p - 1 { i + 1 - p as usize } else { i + 1 } as u32);
            multiply(&mut product, &power, g.coordinates(), large.modulus(), p);
            std::mem::swap(&mut power, &mut product);
        }
        zech.iter_mut().for_each(|entry| *entry = logarithm[*entry as usize]);
        let minus_one = logarithm[p as usize - 1];
        Ok(Tables {
            extension,
            size,
            units,
            logarithm,
            zech,
            minus_one,
            artin_schreier: OnceLock::new(),
            cubic: OnceLock::new(),
        })
    }

    /// F_q, and r.
    pub(crate) fn base(&self) -> (&Field, usize) {
        let base = self.extension.base();
        (base, self.extension.field().degree() / base.degree())
    }

    /// The logarithm of an element of F_q.
    pub(crate) fn log(&self, x: &FieldElement) -> Log {
        self.logarithm[index(self.extension.embed(x).coordinates(), self.extension.base().characteristic())]
    }

    /// The trace to F_p of each power of g.
    pub(crate) fn traces(&self) -> Vec<u32> {
        let (field, mut by_index) = (self.extension.field(), vec![0]);
        for j in 0..field.degree() {
            let (p, known) = (field.characteristic(), by_index.len());
            let trace = field.trace(&field.element(&[vec![0; j], vec![1]].concat()));
            (0..known * (p as usize - 1)).for_each(|i| by_index.push(((u64::from(by_index[i]) + trace) % p) as u32));
        }
        let mut traces = vec![0; self.units as usize];
        self.logarithm.iter().zip(by_index).skip(1).for_each(|(&k, trace)| traces[k as usize] = trace);
        traces
    }
}

/// Q, if it is within the limit.
fn order(field: &Field, r: usize) -> Result<u32> {
    if r == 0 {
        return Err(Error::Unsuitable("the degree of an extension is at least 1"));
    }
    let order = field.order().to_u32().zip(r.to_u32()).and_then(|(q, r)| q.checked_pow(r));
    order.filter(|&order| order <= MAX_ORDER).ok_or_else(|| {
        let (p, degree) = (field.characteristic(), field.degree().saturating_mul(r));
        let size = if degree == 1 { p.to_string() } else { format!("{p}^{degree}") };
        Error::TooLarge(format!("listing points needs a table of a field of {size} elements, past the limit of 2^28"))
    })
}

fn not_primitive() -> Error {
    Error::SelfCheck("the base of the logarithms is not primitive")
}

fn index(coordinates: &[u64], p: u64) -> usize {
    coordinates.iter().rev().fold(0, |index, digit| index * p + digit) as usize
}

/// product = x·g by Horner's rule, since g has low degree. With p ≤ 2^28 no sum overflows.
fn multiply(product: &mut [u64], x: &[u64], g: &[u64], modulus: &[u64], p: u64) {
    product.fill(0);
    for &c in g.iter().rev() {
        let (top, mut below) = (product[product.len() - 1], 0);
        for ((digit, &x), &m) in product.iter_mut().zip(x).zip(modulus) {
            let sum = below + top * (p - m) + c * x;
            below = std::mem::replace(digit, if sum < p { sum } else { sum % p });
        }
    }
}
