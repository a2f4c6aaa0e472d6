//! The products of a run of steps and of its halves, beside those of the moduli of their stops.

use std::ops::Range;

use crate::moduli::Moduli;
use crate::product::Product;
use crate::short::Short;
use crate::{Cancelled, GoOn, Recurrence, Stop, Value};

/// The share of a transform that a product should fill, with room for an error in its length.
const FILL: f64 = 0.85;

pub struct Tree<'a> {
    steps: Range<u64>,
    stops: &'a [Stop],
    /// The product of their moduli.
    pub modulus: Moduli,
    /// That of the steps, if it is needed.
    pub product: Option<Product>,
    /// A leaf has none, and neither does a tree without stops.
    halves: Option<Box<[Tree<'a>; 2]>>,
}

/// How the trees of a recurrence are made.
pub struct Grower<'a> {
    recurrence: &'a Recurrence,
    short: Option<Short>,
    /// The powers of P that count.
    order: usize,
    /// Past the last step.
    end: u64,
    steps_of_leaf: u64,
    go_on: GoOn<'a>,
}

impl<'a> Grower<'a> {
    pub fn new(recurrence: &'a Recurrence, order: usize, end: u64, go_on: GoOn<'a>) -> Self {
        Self {
            recurrence,
            short: recurrence.short(end),
            order,
            end,
            steps_of_leaf: recurrence.steps_of_leaf(end),
            go_on,
        }
    }

    fn leaf(&self, steps: Range<u64>) -> Product {
        let Some(short) = &self.short else { return self.recurrence.step(steps.start, self.order) };
        self.cancelled(short.product(steps.clone(), self.order), steps.end - steps.start)
    }

    fn cancelled(&self, product: Product, steps: u64) -> Product {
        if self.recurrence.cancels(steps, self.end) { product.cancelled() } else { product }
    }

    /// For the tree from some step on. A transform has a power of two as its size, which each of its products should fill.
    pub fn steps_of_tree(&self, first: u64, modulus_bits: u64) -> u64 {
        let steps = self.recurrence.steps_of_tree(modulus_bits, self.end);
        if self.short.is_none() {
            return steps;
        }
        let last = (first + 2 * steps).min(self.end);
        let sample = last.saturating_sub(self.steps_of_leaf * 2 / 3)..last;
        let bits = self.leaf(sample.clone()).bits() as f64 / (sample.end - sample.start) as f64 + 0.1;
        let digit =
            padic::bits_of_digit(self.recurrence.size() * self.order, (steps as f64 * bits) as usize / 256) as f64;
        let size = (steps as f64 * bits / digit).log2().round().exp2();
        ((FILL * size * digit / bits) as u64).max(1)
    }
}

impl<'a> Tree<'a> {
    /// For the stops in a range of steps. The product `is_needed` unless no stop comes after them.
    pub fn new(grower: &Grower, steps: Range<u64>, stops: &'a [Stop], is_needed: bool) -> Result<Self, Cancelled> {
        let (length, middle) = (steps.end - steps.start, steps.start.midpoint(steps.end));
        if length <= grower.steps_of_leaf {
            (grower.go_on)().then_some(()).ok_or(Cancelled)?;
            let product = is_needed.then(|| grower.leaf(steps.clone()));
            return Ok(Self { steps, stops, modulus: Moduli::of(stops, grower.order), product, halves: None });
        }
        let (early, late) = stops.split_at(stops.partition_point(|stop| stop.steps < middle));
        let (first, second) = rayon::join(
            || Self::new(grower, steps.start..middle, early, is_needed || !late.is_empty()),
            || Self::new(grower, middle..steps.end, late, is_needed),
        );
        let (first, mut second) = (first?, second?);
        // On the way down only the first halves are needed.
        let halves = first.product.as_ref().zip(second.product.take());
        let product = halves.map(|(x, y)| grower.cancelled(x.times(&y), length));
        let modulus = first.modulus.times(&second.modulus);
        Ok(Self { steps, stops, modulus, product, halves: (!stops.is_empty()).then(|| [first, second].into()) })
    }

    /// The value at each stop, given the vector before the first step.
    pub fn values(&self, grower: &Grower, vector: &Product) -> Vec<Value> {
        if self.stops.is_empty() {
            return Vec::new();
        }
        let mut vector = vector.modulo(&self.modulus);
        let Some([first, second]) = self.halves.as_deref() else {
            let (mut values, mut done) = (Vec::new(), self.steps.start);
            for stop in self.stops {
                if let Some(short) = grower.short.as_ref().filter(|_| done < stop.steps) {
                    (vector, done) = (short.follow(&vector, done..stop.steps), stop.steps);
                }
                values.push(vector.value(stop));
            }
            return values;
        };
        let half = first.product.as_ref().filter(|_| !second.stops.is_empty());
        let cross = |half: &Product| match grower.recurrence.rows() {
            1 => vector.modulo(&second.modulus).times(half),
            // The product would have about as many long entries to reduce as the half has.
            _ => vector.modulo(&second.modulus).times(&half.modulo(&second.modulus)),
        };
        let later = || half.map(|half| second.values(grower, &cross(half)));
        let (mut values, later) = rayon::join(|| first.values(grower, &vector), later);
        values.extend(later.into_iter().flatten());
        values
    }
}
