//! The common zeros of some polynomials in a product of lines and tori.

use itertools::Itertools;

use crate::polynomial::Polynomial;
use crate::search::Domain;

#[derive(Clone)]
pub(super) struct Set {
    /// One for each variable.
    pub domains: Vec<Domain>,
    pub equations: Vec<Polynomial>,
}

impl Set {
    /// The variables over which a sum is taken, and not a mean.
    pub fn variables(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.domains.iter().positions(|domain| !matches!(domain, Domain::Classes(_)))
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.equations.iter().map(Polynomial::len).sum()
    }

    /// The domains, with another for some variables.
    pub fn domains_with(&self, variables: &[usize], domain: Domain) -> Vec<Domain> {
        let mut domains = self.domains.clone();
        variables.iter().for_each(|&i| domains[i] = domain);
        domains
    }

    /// The zeros of the equations where some variables are 0.
    pub fn at_zero(&self, variables: &[usize]) -> Set {
        let equations = self.equations.iter().map(|f| f.at_zero(variables)).collect();
        Set { domains: self.domains_with(variables, Domain::POINT), equations }
    }

    /// The sets of which this is the product: the equations are grouped so that no two groups share a variable.
    /// Each variable that occurs in no equation must have been removed.
    pub fn factors(&self) -> Vec<Set> {
        let mut groups = Vec::from_iter(self.equations.iter().map(|f| vec![f]));
        let occurs = |i: usize, group: &[&Polynomial]| group.iter().any(|f| f.involves(i));
        for i in 0..self.domains.len() {
            let joined = groups.extract_if(.., |group| occurs(i, group)).flatten().collect_vec();
            groups.extend((!joined.is_empty()).then_some(joined));
        }
        let set = |group: Vec<&Polynomial>| {
            let others = (0..self.domains.len()).filter(|&i| !occurs(i, &group)).collect_vec();
            Set { domains: self.domains_with(&others, Domain::POINT), equations: group.into_iter().cloned().collect() }
        };
        groups.into_iter().map(set).collect()
    }

    /// The order of a search, outermost first, in which these variables are innermost and come in the other order.
    pub fn order(&self, innermost: &[usize]) -> Vec<(usize, Domain)> {
        let classes = self.domains.iter().positions(|domain| matches!(domain, Domain::Classes(2..)));
        let free = self.variables().filter(|i| !innermost.contains(i));
        classes.chain(free).chain(innermost.iter().rev().copied()).map(|i| (i, self.domains[i])).collect()
    }
}
