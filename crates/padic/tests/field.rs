//! Finite fields against their axioms, enumeration, and values from PARI/GP.

use num_bigint::BigInt;
use padic::{Error, Field, FieldElement};

const LARGEST_PRIME: u64 = (1 << 62) - 57;

fn fields() -> Vec<Field> {
    let sizes = [(2, 1), (3, 1), (13, 1), (LARGEST_PRIME, 1), (2, 4), (3, 2), (5, 3), (7, 30), (LARGEST_PRIME, 3)];
    let given = [Field::with_modulus(3, &[1, 0, 1]), Field::with_modulus(13, &[0, 1]), Field::with_modulus(2, &[1; 5])];
    sizes.into_iter().map(|(p, degree)| Field::new(p, degree)).chain(given).map(Result::unwrap).collect()
}

fn small_fields() -> impl Iterator<Item = Field> {
    fields().into_iter().filter(|field| field.order() < 200u32.into())
}

fn product(field: &Field, factors: &[(Vec<FieldElement>, usize)]) -> Vec<FieldElement> {
    let repeated = factors.iter().flat_map(|(g, exponent)| std::iter::repeat_n(g, *exponent));
    repeated.fold(vec![field.one()], |f, g| field.mul_polynomials(&f, g))
}

#[test]
fn default_moduli() {
    // Lübeck's table of Conway polynomials, and znprimroot.
    for (p, modulus) in [(2, &[1, 1][..]), (41, &[35, 1]), (7, &[3, 6, 1]), (2, &[1, 0, 1, 1, 1, 0, 0, 0, 1])] {
        let field = Field::new(p, modulus.len() - 1).unwrap();
        assert_eq!(field.modulus(), modulus);
        assert!(field.is_conway() && Field::with_modulus(p, modulus).unwrap().is_conway());
    }
    for (p, degree) in [(2, 500), (LARGEST_PRIME, 2), (LARGEST_PRIME, 4), (1_000_003, 7)] {
        let field = Field::new(p, degree).unwrap();
        assert!(!field.is_conway() && field.modulus().iter().filter(|&&c| c != 0).count() <= 5);
        assert_eq!(Field::with_modulus(p, field.modulus()), Ok(field));
    }
    assert_eq!(Field::with_modulus(7, &[13, 12, 2, 7]), Field::new(7, 2));
}

#[test]
fn errors_name_the_cause() {
    for n in [0, 1, 49, u64::MAX] {
        assert_eq!(Field::new(n, 1), Err(Error::NotPrime(n)));
    }
    assert_eq!(Field::new(u64::MAX - 58, 1), Err(Error::CharacteristicTooLarge(u64::MAX - 58)));
    assert_eq!(Field::new(5, 0), Err(Error::ZeroDegree));
    for constant in [&[][..], &[0], &[1, 5]] {
        assert_eq!(Field::with_modulus(5, constant), Err(Error::ZeroDegree));
    }
    assert!(matches!(Field::new(5, 9).unwrap().extension(usize::MAX), Err(Error::DegreeTooLarge { .. })));
    assert_eq!(Field::with_modulus(3, &[1, 0, 0, 0, 1]), Err(Error::ReducibleModulus { p: 3, factor_degree: 2 }));
}

#[test]
fn axioms_frobenius_trace_and_norm() {
    for field in fields() {
        let (f, p) = (&field, BigInt::from(field.characteristic()));
        assert!(f.element(f.modulus()).is_zero());
        assert_eq!(f.integer(&(-&p * &p - 1)), f.neg(&f.one()));
        let sample: Vec<_> = f.random_elements(1).take(30).collect();
        for [x, y, z] in sample.as_chunks().0 {
            assert_eq!(f.mul(x, &f.add(y, z)), f.add(&f.mul(x, y), &f.mul(x, z)), "{f:?}");
            assert_eq!(&f.sub(&f.add(x, y), y), x);
            assert_eq!(f.pow(x, &3.into()), f.mul(x, &f.mul(x, x)));
            assert_eq!(f.inverse(x).map(|inverse| f.mul(x, &inverse)), (!x.is_zero()).then(|| f.one()));
            assert_eq!(f.pow(x, &(-1).into()), f.inverse(x).unwrap_or_default());
            assert_eq!(&f.pow(&f.pth_root(x), &p), x);
            let conjugates = || (0..f.degree() as i64).map(|k| f.frobenius(x, k));
            assert_eq!(conjugates().fold(f.zero(), |s, c| f.add(&s, &c)), f.element(&[f.trace(x)]));
            assert_eq!(conjugates().fold(f.one(), |s, c| f.mul(&s, &c)), f.element(&[f.norm(x)]));
        }
    }
}

#[test]
fn roots_of_unity_have_exact_order() {
    for field in small_fields() {
        let units = field.elements().count() as u64 - 1;
        assert_eq!(field.order(), (units + 1).into());
        for m in 0..=units + 1 {
            let order = |x: FieldElement| (1..).find(|&k: &u64| field.pow(&x, &k.into()).is_one()).unwrap();
            assert_eq!(field.root_of_unity(m).map(order), units.is_multiple_of(m).then_some(m), "{field:?}");
        }
    }
    let field = Field::new(LARGEST_PRIME, 2).unwrap();
    assert_eq!(field.root_of_unity(2), Some(field.neg(&field.one())));
}

#[test]
fn embeddings_are_homomorphisms() {
    for (base, r) in fields().iter().flat_map(|base| [(base, 1), (base, 2), (base, 3)]) {
        let extension = base.extension(r).unwrap();
        let (field, embed) = (extension.field(), |x: &FieldElement| extension.embed(x));
        assert_eq!(field.degree(), r * base.degree());
        for [x, y] in base.random_elements(2).take(6).collect::<Vec<_>>().as_chunks().0 {
            assert_eq!(embed(&base.mul(x, y)), field.mul(&embed(x), &embed(y)), "{base:?} {r}");
            assert_eq!(extension.restrict(&embed(x)).as_ref(), Some(x));
            assert_eq!(extension.norm(&embed(x)), base.pow(x, &r.into()));
        }
        assert_eq!(extension.restrict(&field.generator()).is_some(), r == 1);
    }
}

#[test]
fn factors_multiply_back_and_give_the_degrees() {
    for field in fields() {
        let mut random = field.random_elements(3);
        for round in 0..6 {
            let over_prime_field = |c: FieldElement| if round % 2 == 0 { field.element(&[field.trace(&c)]) } else { c };
            let mut draw = |degree| random.by_ref().take(degree).map(over_prime_field).chain([field.one()]).collect();
            let f = product(&field, &[(draw(6), 1), (draw(2), 2), (draw(1), 3)]);
            let factors = field.factor(&f);
            assert_eq!(product(&field, &factors), f, "{field:?}");
            assert_eq!(product(&field, &field.squarefree_factors(&f)), f);
            assert!(!field.is_squarefree(&f) && field.is_squarefree(&factors[0].0));
            assert_eq!(field.div_rem(&f, &factors[0].0).unwrap().1, []);
            assert_eq!(field.gcd(&f, &factors[0].0), factors[0].0);
            let mut degrees: Vec<_> = factors.iter().map(|(g, exponent)| (g.len() - 1, *exponent)).collect();
            degrees.sort();
            assert_eq!(field.factor_degrees(&f), degrees, "{field:?} {f:?}");
        }
        for constant in [vec![], vec![field.zero()], vec![field.one(), field.zero()]] {
            assert!(field.factor(&constant).is_empty() && field.roots(&constant).is_empty());
            assert!(field.factor_degrees(&constant).is_empty());
        }
        assert_eq!(field.div_rem(&[field.one()], &[field.zero()]), None);
    }
}

#[test]
fn binomials_agree_with_full_factoring_and_enumeration() {
    for field in small_fields() {
        for (c, n) in field.elements().take(16).flat_map(|c| (1..=24).map(move |n| (c.clone(), n))) {
            let mut f = vec![field.zero(); n + 1];
            (f[0], f[n]) = (c, field.one());
            let degrees: Vec<_> = field.factor(&f).iter().map(|(g, exponent)| (g.len() - 1, *exponent)).collect();
            assert_eq!(field.factor_degrees(&f), degrees, "{field:?} {f:?}");
            let mut zeros: Vec<_> = field.elements().filter(|x| field.evaluate(&f, x).is_zero()).collect();
            zeros.sort();
            assert!(field.roots(&f).into_iter().map(|root| root.0).eq(zeros));
        }
    }
}

#[test]
fn printing() {
    let field = Field::new(5, 4).unwrap();
    assert_eq!(field.format(&field.element(&[1, 3, 1, 2]), "t"), "2*t^3 + t^2 + 3*t + 1");
    assert_eq!(field.format(&field.zero(), "t"), "0");
}
