//! Ideals of polynomials, by Gröbner bases. Pairs are reduced together as the rows of a matrix, as in Faugère's F4.

mod finite;
mod matrix;
mod monomial;

use itertools::Itertools;
use padic::{Field, FieldElement};
use rustc_hash::FxHashMap;

use crate::{Effort, Error, Polynomial, Result};
use matrix::Row;
use monomial::Monomial;

/// The entries of one matrix, which take about 50 bytes each.
const MOST_ENTRIES: usize = 20_000_000;

/// A polynomial, by descending monomials.
type Sum = Vec<(Monomial, FieldElement)>;

/// An ideal of F_q\[x_1, …, x_n\], held as a Gröbner basis.
#[derive(Clone)]
pub(crate) struct Ideal<'a> {
    field: Field,
    variables: usize,
    /// A monomial in the first so many variables is greater than every monomial in the others.
    eliminated: usize,
    /// Monic elements of the ideal. The first monomial of each is its head.
    rules: Vec<Sum>,
    /// The rules whose heads no other head divides.
    basis: Vec<usize>,
    effort: &'a Effort<'a>,
}

/// Two rules, and the least common multiple of their heads.
type Pair = ([usize; 2], Monomial);

impl<'a> Ideal<'a> {
    pub fn new(field: &Field, variables: usize, generators: &[Polynomial], effort: &'a Effort<'a>) -> Result<Self> {
        let (rules, basis) = (Vec::new(), Vec::new());
        Ideal { field: field.clone(), variables, eliminated: 0, rules, basis, effort }.with(generators)
    }

    /// The same ideal in an order in which the elements of the basis without the first so many variables generate all
    /// such. It is found for the projective closure, where reduction cannot raise the degree.
    pub fn eliminating(&self, eliminated: usize) -> Result<Self> {
        let empty = |variables| Ideal { variables, eliminated, rules: Vec::new(), basis: Vec::new(), ..self.clone() };
        let forms = self.eliminant().iter().map(Polynomial::homogenized).collect_vec();
        let (closure, mut ideal) = (empty(self.variables + 1).with(&forms)?, empty(self.variables));
        ideal.rules = closure.basis.iter().map(|&i| closure.rules[i].clone()).collect();
        ideal.rules.iter_mut().flatten().for_each(|(monomial, _)| _ = monomial.0.pop());
        ideal.rules.sort_by_key(|rule| rule[0].0.degree());
        for i in 0..ideal.rules.len() {
            if ideal.rule_for(ideal.head(i)).is_none() {
                ideal.basis.push(i);
            }
        }
        Ok(ideal)
    }

    /// The sum with the ideal of more generators.
    pub fn with(&self, generators: &[Polynomial]) -> Result<Self> {
        let sum = |f: &Polynomial| {
            let terms: Sum = f.terms().map(|(e, c)| Ok((Monomial::new(e)?, c.clone()))).collect::<Result<_>>()?;
            Ok(terms.into_iter().sorted_by(|x, y| y.0.compare(&x.0, self.eliminated)).collect())
        };
        self.with_sums(&generators.iter().map(sum).collect::<Result<Vec<_>>>()?)
    }

    fn with_sums(&self, generators: &[Sum]) -> Result<Self> {
        let (mut ideal, mut pairs) = (self.clone(), Vec::<Pair>::new());
        let mut found = self.reduce(generators.iter().map(|f| (Monomial::one(self.variables), f)), true)?;
        loop {
            found.into_iter().try_for_each(|rule| ideal.insert(rule, &mut pairs))?;
            let degree = pairs.iter().map(|(_, common)| common.degree()).min();
            let Some(degree) = degree.filter(|_| !ideal.is_whole()) else { return Ok(ideal) };
            // Each rule of a pair is reduced by the rule that is taken for their common multiple.
            let lowest = pairs.extract_if(.., |(_, common)| common.degree() == degree);
            let halves = lowest.flat_map(|(rules, common)| rules.map(|i| (i, common.clone()))).unique();
            let halves = halves.filter(|(i, common)| ideal.rule_for(common) != Some(*i));
            found = ideal.reduce(halves.map(|(i, common)| (common.over(ideal.head(i)), &ideal.rules[i])), true)?;
        }
    }

    /// Whether it holds 1, so that it has no zeros.
    pub fn is_whole(&self) -> bool {
        self.heads().any(|head| head.degree() == 0)
    }

    /// The dimension of the zeros, if there are any. Their codimension is the least number of variables that meet
    /// every head.
    pub fn dimension(&self) -> Result<Option<usize>> {
        for codimension in (0..=self.variables).filter(|_| !self.is_whole()) {
            if self.can_meet(&mut Vec::new(), codimension)? {
                return Ok(Some(self.variables - codimension));
            }
        }
        Ok(None)
    }

    fn can_meet(&self, chosen: &mut Vec<usize>, more: usize) -> Result<bool> {
        self.effort.spend(10 * self.basis.len())?;
        let missed = self.heads().filter(|head| chosen.iter().all(|&i| head.0[i] == 0));
        let Some(head) = missed.min_by_key(|head| head.support().count()) else { return Ok(true) };
        for i in head.support().filter(|_| more > 0) {
            chosen.push(i);
            if self.can_meet(chosen, more - 1)? {
                return Ok(true);
            }
            chosen.pop();
        }
        Ok(false)
    }

    /// The elements of the basis whose head has these exponents in the eliminated variables. Of each, the coefficient
    /// of that monomial is given, as a polynomial in the other variables.
    pub fn leading_coefficients(&self, exponent: &[u32]) -> Vec<Polynomial> {
        let leads = |monomial: &Monomial| monomial.0.starts_with(exponent);
        let coefficient = |&i: &usize| {
            let terms = self.rules[i].iter().take_while(|(monomial, _)| leads(monomial));
            let terms = terms.map(|(monomial, c)| (monomial.exponent().split_off(self.eliminated), c.clone()));
            Polynomial::new(&self.field, self.variables - self.eliminated, terms)
        };
        self.basis.iter().filter(|&&i| leads(self.head(i))).map(coefficient).collect()
    }

    /// Generators of the polynomials of the ideal that are free of the eliminated variables.
    pub fn eliminant(&self) -> Vec<Polynomial> {
        self.leading_coefficients(&vec![0; self.eliminated])
    }

    fn head(&self, rule: usize) -> &Monomial {
        &self.rules[rule][0].0
    }

    fn heads(&self) -> impl Iterator<Item = &Monomial> {
        self.basis.iter().map(|&i| self.head(i))
    }

    fn rule_for(&self, monomial: &Monomial) -> Option<usize> {
        self.basis.iter().copied().find(|&i| self.head(i).divides(monomial))
    }

    /// The normal forms of multiples of polynomials, or an `echelon` basis of their span, by descending heads.
    fn reduce<'s>(&self, multiples: impl Iterator<Item = (Monomial, &'s Sum)>, echelon: bool) -> Result<Vec<Sum>> {
        let mut columns = Columns::default();
        let mut rows: Vec<_> = multiples.map(|(shift, f)| columns.row(&shift, f, self.effort)).try_collect()?;
        let mut pivots = Vec::new();
        for j in 0.. {
            let Some(monomial) = columns.monomials.get(j) else { break };
            self.effort.spend(200 + 3 * self.basis.len())?;
            if let Some(i) = self.rule_for(monomial) {
                pivots.push(columns.row(&monomial.over(self.head(i)), &self.rules[i], self.effort)?);
            }
        }
        let monomials = columns.monomials;
        let order = (0..monomials.len()).sorted_by(|&i, &j| monomials[j].compare(&monomials[i], self.eliminated));
        let (order, mut places) = (order.collect_vec(), vec![0; monomials.len()]);
        order.iter().zip(0..).for_each(|(&j, place)| places[j] = place);
        rows.iter_mut().chain(&mut pivots).flatten().for_each(|(j, _)| *j = places[*j as usize]);
        let mut pivots = matrix::pivots(&self.field, monomials.len(), pivots, self.effort);
        let rows = if echelon { pivots.echelon(rows) } else { rows.iter().map(|row| pivots.remainder(row)).collect() }?;
        let sum = |row: Row| row.into_iter().map(|(j, c)| (monomials[order[j as usize]].clone(), c)).collect();
        Ok(rows.into_iter().map(sum).collect())
    }

    /// Adds a rule whose head no other divides, and those of its pairs that the criteria of Gebauer and Möller leave.
    fn insert(&mut self, rule: Sum, pairs: &mut Vec<Pair>) -> Result<()> {
        self.effort.spend(10 * pairs.len() + 100 * self.basis.len() + self.basis.len().pow(2))?;
        let (new, head) = (self.rules.len(), rule[0].0.clone());
        let common_with = |i: usize| self.head(i).lcm(&head);
        pairs.retain(|(rules, common)| !head.divides(common) || rules.iter().any(|&i| common_with(i) == *common));
        // A pair of coprime heads needs no reduction, and comes first so that it rules out those with its multiples.
        let is_needed = |(rules, common): &Pair| common.degree() < self.head(rules[0]).degree() + head.degree();
        let fresh = self.basis.iter().map(|&i| ([i, new], common_with(i)));
        let mut minimal = Vec::<Pair>::new();
        for pair in fresh.sorted_by_cached_key(|pair| (pair.1.degree(), is_needed(pair))) {
            if !minimal.iter().any(|(_, common)| common.divides(&pair.1)) {
                minimal.push(pair);
            }
        }
        pairs.extend(minimal.into_iter().filter(is_needed));
        self.basis.retain(|&i| !head.divides(&self.rules[i][0].0));
        self.basis.push(new);
        self.rules.push(rule);
        Ok(())
    }
}

/// The monomials of a matrix, numbered as they are met.
#[derive(Default)]
struct Columns {
    monomials: Vec<Monomial>,
    numbers: FxHashMap<Monomial, u32>,
    entries: usize,
}

impl Columns {
    fn row(&mut self, shift: &Monomial, f: &Sum, effort: &Effort) -> Result<Row> {
        effort.spend(50 * f.len())?;
        self.entries += f.len();
        if self.entries + 4 * self.monomials.len() > MOST_ENTRIES {
            return Err(Error::TooLarge(format!("a Gröbner basis needs a matrix of over {MOST_ENTRIES} entries")));
        }
        let mut row = Row::with_capacity(f.len());
        for (monomial, c) in f {
            let (monomial, next) = (monomial.times(shift), self.monomials.len() as u32);
            let number = self.numbers.get(&monomial).copied().unwrap_or(next);
            if number == next {
                self.monomials.push(monomial.clone().bounded()?);
                self.numbers.insert(monomial, next);
            }
            row.push((number, c.clone()));
        }
        Ok(row)
    }
}
