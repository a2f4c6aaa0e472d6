//! Vectors of doubles behind one safe trait, with the instruction set chosen at run time.
//!
//! A value of a type that implements [`Simd`] is the proof that the processor has its instructions. Code that is
//! generic in it is `#[inline(always)]` and loops with `for`, so that all of it is compiled inside [`Simd::enable`].

#[cfg(target_arch = "x86_64")]
pub mod digits;
#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(target_arch = "x86_64")]
pub use x86::{Avx2, Avx512, Ifma, Words};

use crate::ring::Stored;

/// The most lanes that a vector has.
pub const MOST_LANES: usize = 8;

/// 2^52. The doubles from here to 2^53 are the integers, and their low bits are the excess over 2^52.
pub const UNIT_ULP: f64 = (1u64 << 52) as f64;

/// How many digits of 52 bits are used for numbers of so many bits. Seven and nine are left out, to compile less.
pub fn digit_count(bits: usize) -> usize {
    match bits.div_ceil(52) {
        count @ (7 | 9) => count + 1,
        count => count,
    }
}

/// An instruction set with fused multiplication and addition.
pub trait Simd: Copy {
    /// So many doubles.
    type Vector: Copy;
    /// A power of two, at most [`MOST_LANES`].
    const LANES: usize;

    /// Runs an `#[inline(always)]` closure with these instructions at the compiler's disposal.
    fn enable<T>(self, work: impl FnOnce() -> T) -> T;
    /// The lanes of some vectors, in order.
    fn flatten(vectors: &[Self::Vector]) -> &[f64];
    /// The same, to change.
    fn flatten_mut(vectors: &mut [Self::Vector]) -> &mut [f64];
    /// x in every lane.
    fn splat(self, x: f64) -> Self::Vector;
    /// The first `period` numbers, over and over. The period is a power of two from 2 to `LANES`.
    fn repeat(self, numbers: &[f64], period: usize) -> Self::Vector;
    /// Takes the bits of a lane for an integer, and gives its remainder modulo 2^32 and the rest, as doubles.
    fn split_words(self, words: Self::Vector) -> [Self::Vector; 2];
    fn add(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn sub(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    fn mul(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;
    /// x y + z, rounded once.
    fn mul_add(self, x: Self::Vector, y: Self::Vector, z: Self::Vector) -> Self::Vector;
    /// x y − z, rounded once.
    fn mul_sub(self, x: Self::Vector, y: Self::Vector, z: Self::Vector) -> Self::Vector;
    /// z − x y, rounded once.
    fn neg_mul_add(self, x: Self::Vector, y: Self::Vector, z: Self::Vector) -> Self::Vector;
    /// Whether every lane is ±0.
    fn is_zero(self, x: Self::Vector) -> bool;
    /// x_0, y_0, x_1, y_1, ….
    fn interleave(self, pair: [Self::Vector; 2]) -> [Self::Vector; 2];
    /// The inverse of `interleave`.
    fn deinterleave(self, pair: [Self::Vector; 2]) -> [Self::Vector; 2];

    /// The bits of word k of the first `LANES` numbers, and zeros for those that are missing.
    #[inline(always)]
    fn load_word<E: Stored>(self, numbers: &[E], k: usize) -> Self::Vector {
        // With a known count this is a few loads and shuffles.
        match numbers.get(..Self::LANES) {
            Some(numbers) => gather(self, numbers, k),
            None => gather(self, numbers, k),
        }
    }
}

#[inline(always)]
fn gather<S: Simd, E: Stored>(simd: S, numbers: &[E], k: usize) -> S::Vector {
    let mut vector = [simd.splat(0.0)];
    for (lane, number) in S::flatten_mut(&mut vector).iter_mut().zip(numbers) {
        *lane = f64::from_bits(number.word(k));
    }
    vector[0]
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    /// None beyond those of the target.
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "x86_64")]
    Ifma(Ifma),
}

impl Level {
    /// From the narrowest to the widest.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let wide = [Avx2::detect().map(Self::Avx2), Avx512::detect().map(Self::Avx512), Ifma::detect().map(Self::Ifma)];
        #[cfg(not(target_arch = "x86_64"))]
        let wide: [Option<Self>; 0] = [];
        std::iter::once(Self::Portable).chain(wide.into_iter().flatten())
    }

    /// The widest, or the one that the environment variable `PADIC_SIMD` names if the processor has it.
    pub fn chosen() -> Self {
        static CHOSEN: std::sync::OnceLock<Level> = std::sync::OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let name = std::env::var("PADIC_SIMD").unwrap_or_default();
            let named = Self::available().find(|level| level.name() == name);
            named.or(Self::available().last()).unwrap_or(Self::Portable)
        })
    }

    /// How many doubles a vector holds.
    pub fn lanes(self) -> usize {
        struct Count;
        impl InDoubles for Count {
            type Output = usize;
            fn run<S: Simd>(self, _: S) -> usize {
                S::LANES
            }
        }
        self.in_doubles(Count).unwrap_or(1)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => "ifma",
        }
    }

    /// Does the work in the widest vectors of doubles, if there are any.
    pub fn in_doubles<W: InDoubles>(self, work: W) -> Option<W::Output> {
        match self {
            Self::Portable => None,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => Some(work.run(simd)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => Some(work.run(simd)),
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(simd) => Some(work.run(simd.doubles())),
        }
    }
}

/// Runs an `#[inline(always)]` closure, whose loops the compiler may turn into the widest vectors of this processor.
pub fn vectorized<T>(work: impl Fn() -> T) -> T {
    struct Loops<F>(F);
    impl<T, F: Fn() -> T> InDoubles for &Loops<F> {
        type Output = T;
        fn run<S: Simd>(self, simd: S) -> T {
            simd.enable(
                #[inline(always)]
                || (self.0)(),
            )
        }
    }
    let loops = Loops(work);
    Level::chosen().in_doubles(&loops).unwrap_or_else(&loops.0)
}

/// Work for any instruction set; see [`Level::in_doubles`].
pub trait InDoubles {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// Arithmetic modulo m < 2^51 on integers of either sign, held in doubles. Quotients are rounded to nearest, and a fused
/// multiplication recovers what a product lost.
#[derive(Clone, Copy)]
pub struct Residues<S: Simd> {
    pub simd: S,
    modulus: S::Vector,
    reciprocal: S::Vector,
}

impl<S: Simd> Residues<S> {
    #[inline(always)]
    pub fn new(simd: S, modulus: u64) -> Self {
        Self::with_reciprocal(simd, modulus as f64, 1.0 / modulus as f64)
    }

    #[inline(always)]
    pub fn with_reciprocal(simd: S, modulus: f64, reciprocal: f64) -> Self {
        Self { simd, modulus: simd.splat(modulus), reciprocal: simd.splat(reciprocal) }
    }

    /// For |x| < 2^51 m, a congruent number of size at most m/2 + |x|/2^53.
    #[inline(always)]
    pub fn reduce(self, x: S::Vector) -> S::Vector {
        let (simd, shift) = (self.simd, self.simd.splat(1.5 * UNIT_ULP));
        let quotient = simd.sub(simd.mul_add(x, self.reciprocal, shift), shift);
        simd.neg_mul_add(quotient, self.modulus, x)
    }

    /// For |x y| < 2^51 m, a number congruent to x y, of size at most m/2 + |x y|/2^52.
    #[inline(always)]
    pub fn mul(self, x: S::Vector, y: S::Vector) -> S::Vector {
        let high = self.simd.mul(x, y);
        self.simd.add(self.reduce(high), self.simd.mul_sub(x, y, high))
    }

    /// For words below 2^51 m, as [`Simd::split_words`] gives them, congruent numbers of size below m/2 + 2^33.
    #[inline(always)]
    pub fn of_words(self, [low, high]: [S::Vector; 2]) -> S::Vector {
        self.simd.add(low, self.reduce(high))
    }
}
