//! Each wrapper against schoolbook arithmetic on `BigInt`, at the sizes where FLINT changes its method.

use flint_safe::finite_field::{self, FiniteField, Polynomial};
use flint_safe::{Integer, IntegerPolynomial, Modulus, limbs, primes, word};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer as _;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const WORD_MODULI: [u64; 7] = [1, 2, 243, 1 << 32, (1 << 61) - 1, 1 << 63, u64::MAX];

fn words(rng: &mut ChaCha8Rng, count: usize) -> Vec<u64> {
    (0..count).map(|_| rng.random()).collect()
}

fn from_limbs(limbs: &[u64]) -> BigInt {
    limbs.iter().rev().fold(BigInt::ZERO, |n, &limb| (n << 64) + limb)
}

fn coefficients(flat: &[u64], width: usize) -> Vec<BigInt> {
    flat.chunks(width).map(from_limbs).collect()
}

fn schoolbook(a: &[BigInt], b: &[BigInt], modulus: &BigInt) -> Vec<BigInt> {
    let length = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
    let terms = |k: usize| a.iter().enumerate().filter_map(move |(i, x)| Some(x * b.get(k.checked_sub(i)?)?));
    (0..length).map(|k| terms(k).sum::<BigInt>() % modulus).collect()
}

#[test]
fn integers_around_the_word_boundaries() {
    let sizes =
        [0, 1, 62, 63, 64, 128, 200].into_iter().flat_map(|bits| (-1..=1).map(move |d| (BigInt::from(1) << bits) + d));
    let values: Vec<BigInt> = sizes.flat_map(|n| [-&n, n]).collect();
    for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
        let (x, y) = (Integer::from(a), Integer::from(b));
        assert_eq!((x.bits(), x.is_zero(), x.cmp(&y)), (a.bits(), a.bits() == 0, a.cmp(b)));
        assert_eq!([x.add(&y), x.sub(&y), x.mul(&y)].map(|z| z.to_bigint()), [a + b, a - b, a * b]);
        let mut z = x.clone();
        z.add_mul(&x, &y);
        z.add_assign(&y);
        z.sub_assign(&x);
        assert_eq!(z.to_bigint(), a * b + b);
        assert!(i64::try_from(a).ok().is_none_or(|a| Integer::from(a) == x));
        if *b > 1.into() {
            assert_eq!(x.modulo(&y).to_bigint(), a.mod_floor(b));
            assert_eq!(x.inverse_mod(&y).map(|z| z.to_bigint()), a.modinv(b));
        }
        if let Ok(d @ 1..) = u64::try_from(b) {
            assert_eq!((x.div_u64(d).to_bigint(), x.rem_u64(d).into()), a.div_mod_floor(b));
        }
    }
    assert_eq!(Integer::from(3u64).inverse_mod(&Integer::default()), None);
}

#[test]
#[should_panic(expected = "division by zero")]
fn division_by_zero_unwinds_and_does_not_abort() {
    Integer::from(1u64).modulo(&Integer::default());
}

#[test]
fn integers_outlive_their_thread_and_are_freed_on_another() {
    let value = |i: usize| (BigInt::from(1) << 100) + i;
    let mut batch: Vec<Integer> = (0..10_000).map(|i| Integer::from(&value(i))).collect();
    let one = Integer::from(1u64);
    for _ in 0..8 {
        let halves = [batch.split_off(5_000), batch];
        batch = std::thread::scope(|scope| {
            let workers = halves.map(|half| scope.spawn(|| half.into_iter().map(|x| x.add(&one)).collect::<Vec<_>>()));
            workers.into_iter().rev().flat_map(|worker| worker.join().unwrap()).collect()
        });
    }
    assert!(batch.iter().map(Integer::to_bigint).eq((8..10_008).map(value)));
}

#[test]
fn polynomial_products() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (m, n) in [(0, 3), (1, 1), (2, 9), (40, 30), (150, 160)] {
        for modulus in WORD_MODULI {
            let (a, b) = (words(rng, m), words(rng, n));
            let expected = schoolbook(&coefficients(&a, 1), &coefficients(&b, 1), &modulus.into());
            assert_eq!(coefficients(&word::mul_polynomials(&a, &b, modulus), 1), expected);
        }
        for (width, top) in [(1, 9), (2, 0), (2, 1), (2, u64::MAX), (3, 1 << 40), (16, 5), (17, 5)] {
            let modulus = [words(rng, width - 1), vec![top]].concat();
            let mut draw = |count| (0..count).flat_map(|_| [words(rng, width - 1), vec![top / 2]].concat()).collect();
            let (a, b): (Vec<_>, Vec<_>) = (draw(m), draw(n));
            let (f, g) = (coefficients(&a, width), coefficients(&b, width));
            let expected = schoolbook(&f, &g, &from_limbs(&modulus));
            assert_eq!(coefficients(&limbs::mul_polynomials(&a, &b, &modulus), width), expected, "{width} {top}");
            let [f, g] = [f, g].map(|f| f.iter().map(|c| Integer::from(&-c)).collect::<Vec<_>>());
            let product = Modulus::new(&Integer::from_limbs(&modulus)).mul_polynomials(&f, &g);
            assert!(product.iter().map(Integer::to_bigint).eq(expected));
        }
    }
}

#[test]
fn matrix_products() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for modulus in WORD_MODULI {
        for shape @ [rows, inner, columns] in [[0, 2, 3], [2, 0, 3], [1, 1, 1], [3, 5, 2], [201, 203, 205]] {
            let (a, b) = (words(rng, rows * inner), words(rng, inner * columns));
            let product = word::mul_matrices(&a, &b, shape, modulus);
            assert_eq!(product.len(), rows * columns);
            for (k, &entry) in product.iter().enumerate().step_by(1 + rows * columns / 200) {
                let terms = (0..inner).map(|j| BigInt::from(a[k / columns * inner + j]) * b[j * columns + k % columns]);
                assert_eq!(terms.sum::<BigInt>() % modulus, entry.into());
            }
        }
    }
}

#[test]
fn a_companion_matrix_has_its_polynomial() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    for (modulus, size) in WORD_MODULI.into_iter().flat_map(|modulus| [0, 1, 2, 3, 20].map(|size| (modulus, size))) {
        let f: Vec<u64> = words(rng, size).into_iter().chain([1]).map(|c| c % modulus).collect();
        let entry = |i: usize, j: usize| if i + 1 == size { modulus - f[j] } else { u64::from(j == i + 1) };
        let companion: Vec<_> = (0..size * size).map(|k| entry(k / size, k % size)).collect();
        assert_eq!(word::characteristic_polynomial(&companion, size, modulus), f);
    }
}

#[test]
fn residues_and_linear_systems() {
    for (x, modulus) in (0..30).flat_map(|x| (1..30).map(move |modulus| (x, modulus))) {
        assert_eq!(word::inverse(x, modulus), (0..modulus).find(|y| x * y % modulus == 1 % modulus), "{x} {modulus}");
        assert_eq!([0, 5].map(|e| word::pow(x, e, modulus)), [1 % modulus, x.pow(5) % modulus]);
    }
    assert_eq!(word::solve_left(&[1, 2, 3, 0, 1, 1], &[2, 0, 2], [2, 3], 7), Some(vec![2, 3]));
    assert_eq!(word::solve_left(&[1, 2, 3, 0, 1, 1], &[2, 0, 3], [2, 3], 7), None);
}

#[test]
fn primes_and_primitive_roots() {
    for n in (1..2000).chain([1031 * 1031, 2 * 1_000_003 * 1_000_033, u64::MAX]) {
        let factors = primes::factor(n);
        assert_eq!(factors.iter().map(|&(l, e)| l.pow(e)).product::<u64>(), n);
        assert!(factors.iter().all(|&(l, _)| (2..=l.isqrt()).all(|d| l % d != 0)) && factors.is_sorted());
    }
    assert_eq!(primes::factor(0), []);
    for p in 0..300 {
        let generates = |&g: &u64| (1..p).find(|&k| word::pow(g, k, p) == 1) == Some(p - 1);
        assert_eq!(primes::least_primitive_root(p), (1..p).find(generates), "{p}");
    }
}

#[test]
fn what_is_not_a_field_is_refused() {
    for (p, modulus) in [(0, &[1, 1][..]), (4, &[1, 1]), (5, &[]), (5, &[1]), (5, &[1, 2]), (5, &[1, 0, 1])] {
        assert!(FiniteField::new(p, modulus).is_none());
    }
    assert_eq!(finite_field::conway_polynomial(2, 0), None);
    assert_eq!(finite_field::sparse_irreducible(6, 2), None);
    let field = FiniteField::new(3, &[1, 0, 1]).unwrap();
    assert_eq!(field.inverse(&[1, 3, 1]), None);
    assert!(Polynomial::new(&field, [&[1][..]]).div_rem(&Polynomial::new(&field, [&[3][..]])).is_none());
}

#[test]
fn tabulated_conway_polynomials_are_irreducible_with_the_right_norm() {
    let mut found = 0;
    for p in [2, 3, 257, 263, 307, 997, 1009, 3371, 10_993, 65_521, 65_537, 109_987] {
        for (degree, modulus) in
            (1..40).filter_map(|degree| Some((degree, finite_field::conway_polynomial(p, degree)?)))
        {
            let field = FiniteField::new(p, &modulus).unwrap();
            let norm = field.pow(&[0, 1], &((BigUint::from(p).pow(degree as u32) - 1u32) / (p - 1)));
            assert_eq!(norm, [primes::least_primitive_root(p).unwrap()], "{p} {degree}");
            found += 1;
        }
    }
    assert!(found > 100);
}

#[test]
fn roots_of_integer_polynomials() {
    let linear = |(n, d): (i64, i64)| IntegerPolynomial::new(&[(-n).into(), d.into()]);
    let roots = [(0, 1), (1, 1), (1, 2), (1, 2), (1, 4), (999, 1000), (3, 2), (-1, 3)];
    let f = roots.into_iter().map(linear).fold(IntegerPolynomial::cyclotomic(4), |f, g| f.mul(&g));
    assert_eq!(f.roots_in_unit_interval(), 4);
    let directions = f.root_directions();
    let count = |z: (f64, f64)| directions.iter().filter(|w| (z.0 - w.0).hypot(z.1 - w.1) < 1e-15).count();
    assert_eq!([(0.0, 0.0), (1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(count), [1, 6, 1, 1, 1]);
    let zero = IntegerPolynomial::new(&[]);
    assert!(zero.root_directions().is_empty() && zero.irreducible_factors().is_empty() && f.div_exact(&zero).is_none());
}
