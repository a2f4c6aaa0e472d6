//! Arithmetic on logarithms.

use std::sync::OnceLock;

use super::{Log, Tables, ZERO};

impl Tables {
    /// The product of two units.
    #[inline]
    pub(crate) fn mul_units(&self, x: Log, y: Log) -> Log {
        (x + y).min((x + y).wrapping_sub(self.units))
    }

    /// The quotient of two units.
    #[inline]
    pub(crate) fn div_units(&self, x: Log, y: Log) -> Log {
        self.mul_units(x, self.units - y)
    }

    /// −x/y, for units.
    #[inline]
    pub(crate) fn minus_quotient(&self, x: Log, y: Log) -> Log {
        self.mul_units(self.div_units(x, y), self.minus_one)
    }

    /// x + y, for a unit y: it is y (1 + x/y).
    #[inline]
    pub(crate) fn add_unit(&self, x: Log, y: Log) -> Log {
        if x == ZERO {
            return y;
        }
        match self.zech[self.div_units(x, y) as usize] {
            ZERO => ZERO,
            sum => self.mul_units(y, sum),
        }
    }

    /// x y.
    #[inline]
    pub(crate) fn mul(&self, x: Log, y: Log) -> Log {
        if x == ZERO || y == ZERO { ZERO } else { self.mul_units(x, y) }
    }

    /// x/y, for a unit y.
    #[inline]
    pub(crate) fn div(&self, x: Log, y: Log) -> Log {
        if x == ZERO { ZERO } else { self.div_units(x, y) }
    }

    /// x + y.
    #[inline]
    pub(crate) fn add(&self, x: Log, y: Log) -> Log {
        if y == ZERO { x } else { self.add_unit(x, y) }
    }

    /// −x.
    #[inline]
    pub(crate) fn neg(&self, x: Log) -> Log {
        self.mul(x, self.minus_one)
    }

    /// 2x.
    #[inline]
    pub(crate) fn twice(&self, x: Log) -> Log {
        self.mul(x, self.zech[0])
    }

    /// x^e, for a unit x.
    #[inline]
    pub(crate) fn pow_unit(&self, x: Log, e: u32) -> Log {
        match e {
            0 => 0,
            1 => x,
            2 => self.mul_units(x, x),
            _ => (u64::from(x) * u64::from(e) % u64::from(self.units)) as Log,
        }
    }

    /// An exponent modulo Q − 1, which is all that a unit sees of it.
    pub(crate) fn residue(&self, e: u64) -> u32 {
        (e % u64::from(self.units)) as u32
    }

    /// For p = 2, a root of y² + y = c, if the unit c has trace 0.
    #[inline]
    pub(crate) fn artin_schreier_root(&self, c: Log) -> Option<Log> {
        self.preimage(&self.artin_schreier, c, |y, one_more| self.mul_units(y, one_more))
    }

    /// A root of t³/(1 + t) = c, for a unit c.
    #[inline]
    pub(crate) fn cubic_root(&self, c: Log) -> Option<Log> {
        self.preimage(&self.cubic, c, |t, one_more| self.div_units(self.pow_unit(t, 3), one_more))
    }

    /// A unit y ≠ −1 at which a function of y and 1 + y has the value c. Its table is made when it is first needed.
    #[inline]
    fn preimage(&self, table: &OnceLock<Vec<Log>>, c: Log, function: impl Fn(Log, Log) -> Log) -> Option<Log> {
        let table = table.get_or_init(|| {
            let mut table = vec![ZERO; self.units as usize];
            for (y, &one_more) in (0..).zip(&self.zech).filter(|(_, one_more)| **one_more != ZERO) {
                table[function(y, one_more) as usize] = y;
            }
            table
        });
        Some(table[c as usize]).filter(|&y| y != ZERO)
    }

    /// x − 1.
    pub(crate) fn decrement(&self, x: Log) -> Log {
        self.add_unit(x, self.minus_one)
    }

    /// Adds c·y to x, term by term, for a unit c.
    #[inline]
    pub(crate) fn add_multiple(&self, x: &mut [Log], c: Log, y: &[Log]) {
        for (x, &y) in x.iter_mut().zip(y).filter(|(_, y)| **y != ZERO) {
            *x = self.add_unit(*x, self.mul_units(c, y));
        }
    }
}
