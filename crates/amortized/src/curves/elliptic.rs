//! The traces of y² = x³ + a x + b by baby steps and giant steps, with one prime in each lane of a vector.
//!
//! Only abscissae are held, so any x is a point of the curve or of its twist. Every lane takes the same steps. One that
//! meets a special case, or a point of small order, is tried again with another point.

use std::array::from_fn;

use flint_safe::Integer;

const LANES: usize = 32;
/// So many points are tried at a prime. Each fails about one time in twenty.
const TRIALS: u32 = 8;

type Lanes = [u32; LANES];
/// X and Z.
type Point = [Lanes; 2];

/// For primes between 3 and 2^31 at which the curve is smooth; `None` where no point settles it.
pub fn traces(curve: &[Integer; 2], primes: &[u64]) -> Vec<Option<i64>> {
    let mut traces = vec![None; primes.len()];
    for trial in 0..TRIALS {
        let open = Vec::from_iter((0..primes.len()).filter(|&i| traces[i].is_none()));
        // Whether a prime is settled must not depend on its neighbours.
        let alike = open.chunk_by(|&i, &j| baby_steps(primes[i]) == baby_steps(primes[j]));
        for places in alike.flat_map(|places| places.chunks(LANES)) {
            let group = Group::new(curve, from_fn(|lane| primes[places[lane % places.len()]] as u32));
            let found = padic::vectorized(
                #[inline(always)]
                || group.traces(trial),
            );
            places.iter().zip(found).for_each(|(&i, trace)| traces[i] = trace);
        }
    }
    traces
}

/// The root of Hasse's bound.
fn baby_steps(p: u64) -> u32 {
    (4 * p).isqrt().isqrt() as u32
}

/// The curve modulo each prime, in Montgomery's form with the radix 2^32.
struct Group {
    p: Lanes,
    /// −1/p modulo the radix.
    inverse: Lanes,
    one: Lanes,
    a: Lanes,
    b: Lanes,
}

/// Loops with `for`, since those are what is sure to be compiled with the instructions of the caller.
macro_rules! by_lane {
    ($lane:ident => $value:expr) => {{
        let mut lanes = [0; LANES];
        for $lane in 0..LANES {
            lanes[$lane] = $value;
        }
        lanes
    }};
}

#[allow(clippy::needless_range_loop, reason = "a loop over the lanes becomes vector instructions")]
impl Group {
    fn new(curve: &[Integer; 2], p: Lanes) -> Self {
        let form = |x: &Integer| p.map(|p| ((x.rem_u64(p.into()) << 32) % u64::from(p)) as u32);
        let inverse =
            p.map(|p| (0..4).fold(p, |x, _| x.wrapping_mul(2u32.wrapping_sub(p.wrapping_mul(x)))).wrapping_neg());
        Self { p, inverse, one: form(&1u64.into()), a: form(&curve[0]), b: form(&curve[1]) }
    }

    #[inline(always)]
    fn reduced(&self, x: Lanes) -> Lanes {
        by_lane!(i => x[i].min(x[i].wrapping_sub(self.p[i])))
    }

    #[inline(always)]
    fn add(&self, x: Lanes, y: Lanes) -> Lanes {
        self.reduced(by_lane!(i => x[i].wrapping_add(y[i])))
    }

    #[inline(always)]
    fn sub(&self, x: Lanes, y: Lanes) -> Lanes {
        self.reduced(by_lane!(i => x[i].wrapping_add(self.p[i]).wrapping_sub(y[i])))
    }

    #[inline(always)]
    fn mul(&self, x: Lanes, y: Lanes) -> Lanes {
        self.reduced(by_lane!(i => {
            let product = u64::from(x[i]) * u64::from(y[i]);
            let multiple = u64::from((product as u32).wrapping_mul(self.inverse[i])) * u64::from(self.p[i]);
            (product.wrapping_add(multiple) >> 32) as u32
        }))
    }

    /// In each lane, x if a bit of k is 0, and otherwise y.
    #[inline(always)]
    fn select(k: Lanes, bit: u32, x: Lanes, y: Lanes) -> Lanes {
        by_lane!(i => if k[i] >> bit & 1 == 0 { x[i] } else { y[i] })
    }

    #[inline(always)]
    fn bits(k: Lanes) -> std::iter::Rev<std::ops::Range<u32>> {
        (0..u32::BITS - k.iter().fold(0, |all, k| all | k).leading_zeros()).rev()
    }

    #[inline(always)]
    fn pow(&self, x: Lanes, k: Lanes) -> Lanes {
        let mut power = self.one;
        for bit in Self::bits(k) {
            power = self.mul(self.mul(power, power), Self::select(k, bit, self.one, x));
        }
        power
    }

    #[inline(always)]
    fn double(&self, [x, z]: Point) -> Point {
        let (xx, zz, xz) = (self.mul(x, x), self.mul(z, z), self.mul(x, z));
        let (azz, bzz) = (self.mul(self.a, zz), self.mul(self.b, zz));
        let (first, twice) = (self.sub(xx, azz), self.add(xz, xz));
        let (four, bzz_twice) = (self.add(twice, twice), self.add(bzz, bzz));
        let below = self.add(self.mul(four, self.add(xx, azz)), self.mul(bzz_twice, self.add(zz, zz)));
        [self.sub(self.mul(first, first), self.mul(four, bzz_twice)), below]
    }

    /// P + Q, given P − Q, which is not 0. The abscissae of both add up to 2 ((x + u) (x u + a) + 2 b)/(x − u)².
    #[inline(always)]
    fn sum(&self, [x, z]: Point, [u, w]: Point, difference: Point) -> Point {
        let (xw, uz, zw) = (self.mul(x, w), self.mul(u, z), self.mul(z, w));
        let (gap, constant) = (self.sub(xw, uz), self.mul(self.b, self.mul(zw, zw)));
        let product = self.mul(self.add(xw, uz), self.add(self.mul(x, u), self.mul(self.a, zw)));
        let (half, below) = (self.add(product, self.add(constant, constant)), self.mul(gap, gap));
        [
            self.sub(self.mul(difference[1], self.add(half, half)), self.mul(difference[0], below)),
            self.mul(difference[1], below),
        ]
    }

    /// k P and (k + 1) P, by Montgomery's ladder.
    #[inline(always)]
    fn multiples(&self, point: Point, k: Lanes) -> [Point; 2] {
        let [mut low, mut high] = [[self.one, [0; LANES]], point];
        for bit in Self::bits(k) {
            let middle = self.sum(low, high, point);
            let end = self.double([Self::select(k, bit, low[0], high[0]), Self::select(k, bit, low[1], high[1])]);
            for j in 0..2 {
                (low[j], high[j]) = (Self::select(k, bit, end[j], middle[j]), Self::select(k, bit, middle[j], end[j]));
            }
        }
        [low, high]
    }

    /// Two points that differ by a step, and more after them up to some number in all.
    #[inline(always)]
    fn progression(&self, points: &mut Vec<Point>, first: [Point; 2], step: Point, count: u32) {
        points.extend(first);
        for _ in 2..count {
            points.push(self.sum(points[points.len() - 1], step, points[points.len() - 2]));
        }
    }

    /// Makes each X an abscissa. The result is 0 in the lanes where some point is 0.
    #[inline(always)]
    fn normalize(&self, points: &mut [Point]) -> Lanes {
        let mut product = self.one;
        for point in points.iter_mut() {
            (point[0], product) = (self.mul(point[0], product), self.mul(product, point[1]));
        }
        let mut inverse = self.pow(product, by_lane!(i => self.p[i] - 2));
        for point in points.iter_mut().rev() {
            (point[0], inverse) = (self.mul(point[0], inverse), self.mul(inverse, point[1]));
        }
        product
    }

    /// The point with a small abscissa, and its order less p + 1, over the trace. That is 0 if its ordinate is.
    #[inline(always)]
    fn point(&self, number: u32) -> (Point, [i64; LANES]) {
        let x = by_lane!(i => (number + 2) % self.p[i]);
        let value = self.add(self.mul(self.add(self.mul(x, x), self.a), x), self.b);
        let character = self.pow(value, by_lane!(i => self.p[i] / 2));
        ([x, self.one], from_fn(|i| if character[i] == self.one[i] { -1 } else { i64::from(character[i] != 0) }))
    }

    /// The trace in each lane where only one integer of Hasse's interval kills a point, and its consequence kills another.
    #[inline(always)]
    fn traces(&self, trial: u32) -> [Option<i64>; LANES] {
        let bounds = self.p.map(|p| (4 * u64::from(p)).isqrt() as u32);
        let widest = (baby_steps(self.p[0].into()) + 1).pow(2) - 1;
        let (steps, (point, signs)) = (widest.isqrt() + trial, self.point(2 * trial));
        let stride = 2 * steps + 1;

        // The baby steps are j P for j ≤ steps + 1, and the giant steps are multiples of the stride.
        let (mut points, babies) = (Vec::new(), steps as usize + 1);
        self.progression(&mut points, [point, self.double(point)], point, steps + 1);
        let giant = self.sum(points[babies - 1], points[babies - 2], point);
        let first = by_lane!(i => (self.p[i] + 1 - bounds[i] + steps) / stride);
        self.progression(&mut points, self.multiples(giant, first), giant, 2 * widest / stride + 2);
        let is_general = self.normalize(&mut points);

        let mut table = vec![0; (16 * babies).next_power_of_two()];
        let matches: [_; LANES] =
            from_fn(|i| only_match(&points, i, babies, &mut table).filter(|_| is_general[i] != 0));
        let order = |i: usize, sign: i64| {
            matches[i].map_or(1, |(k, j)| i64::from((first[i] + k) * stride) + sign * i64::from(j))
        };
        let [multiple, _] = self.multiples(point, by_lane!(i => order(i, 1) as u32));
        let traces: [i64; LANES] =
            from_fn(|i| signs[i] * (order(i, if multiple[1][i] == 0 { 1 } else { -1 }) - i64::from(self.p[i]) - 1));

        let (other, other_signs) = self.point(2 * trial + 1);
        let [multiple, _] =
            self.multiples(other, by_lane!(i => (i64::from(self.p[i]) + 1 + other_signs[i] * traces[i]) as u32));
        from_fn(|i| {
            let is_found = matches[i].is_some() && signs[i] != 0 && traces[i].abs() <= bounds[i].into();
            (is_found && other_signs[i] != 0 && multiple[1][i] == 0).then_some(traces[i])
        })
    }
}

/// In one lane, the number of the giant step that has the abscissa of j P, and j. It is `None` unless there is just one, or if
/// two baby steps agree. The last of those only shows that the order is past twice the others.
fn only_match(points: &[Point], lane: usize, babies: usize, table: &mut [u16]) -> Option<(u32, u32)> {
    table.fill(0);
    let (mask, mut found) = (table.len() - 1, None);
    for (number, point) in points.iter().enumerate() {
        let mut place = point[0][lane] as usize & mask;
        while table[place] != 0 && points[usize::from(table[place]) - 1][0][lane] != point[0][lane] {
            place = (place + 1) & mask;
        }
        match (usize::from(table[place]), number.checked_sub(babies)) {
            (0, None) => table[place] = number as u16 + 1,
            (_, None) => return None,
            (j, Some(_)) if j == 0 || j == babies => {}
            (j, Some(giant)) => found.replace((giant as u32, j as u32)).is_none().then_some(())?,
        }
    }
    found
}
