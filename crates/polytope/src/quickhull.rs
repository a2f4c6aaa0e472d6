//! Quickhull, in exact arithmetic and for points in special position.
//!
//! Each point outside the hull so far waits at one facet that it lies beyond. The point that joins next is the farthest
//! of all beyond such a facet. It is a vertex of the final hull, so no vertex is ever removed.

use std::cmp::Reverse;
use std::mem::take;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::error::Budget;
use crate::form::{Form, eliminate, simplex_facets, value};
use crate::{Error, Result};

const MAX_FACETS: usize = 1 << 19;
/// The cost of creating a facet, for each dimension.
const STEPS_PER_FACET: usize = 256;

/// The facets of the hull of points that span their space, each as its form and the indices of its vertices.
pub(crate) fn quickhull(points: &[Vec<i64>], budget: &mut Budget) -> Result<Vec<(Form, Vec<usize>)>> {
    let n = points[0].len();
    let mut simplex = Vec::new();
    let forms = simplex_facets(n, |i, unused| {
        simplex.push(farthest(points, |point| Ok(value(&unused[0], point)?.abs()))?);
        Ok(&points[simplex[i]])
    })?;
    let facet = |(i, form)| {
        let others = || (0..=n).filter(move |&j| j != i);
        let vertices = others().map(|j| simplex[j]).collect();
        Facet { form, vertices, neighbours: others().collect(), ..Facet::default() }
    };
    let facets = forms.into_iter().enumerate().map(facet).collect();
    let mut hull = Growing { points, n, facets, free: Vec::new(), pending: Vec::new(), budget };
    hull.assign((0..points.len()).collect(), &(0..=n).collect_vec())?;
    while let Some(f) = hull.pending.pop() {
        if !hull.facets[f].waiting.is_empty() {
            hull.grow_beyond(f)?;
        }
    }
    let live = hull.facets.into_iter().filter(|facet| !facet.form.is_empty());
    Ok(live.map(|facet| (facet.form, facet.vertices)).collect())
}

/// The lexicographically least point at which a convex function is largest. It is a vertex.
fn farthest(points: &[Vec<i64>], height: impl Fn(&[i64]) -> Result<i64>) -> Result<usize> {
    let keys = points.iter().map(|point| Ok((height(point)?, Reverse(point))));
    keys.process_results(|keys| keys.position_max())?.ok_or(Error::Empty)
}

/// A facet, or by default a free slot.
#[derive(Default)]
struct Facet {
    form: Form,
    /// In the order in which they joined the hull.
    vertices: Vec<usize>,
    neighbours: Vec<usize>,
    waiting: Vec<usize>,
    /// The last vertex at which the form was evaluated, and the value there.
    seen: Option<usize>,
    value: i64,
}

struct Growing<'a> {
    points: &'a [Vec<i64>],
    n: usize,
    facets: Vec<Facet>,
    free: Vec<usize>,
    /// The facets at which points may be waiting.
    pending: Vec<usize>,
    budget: &'a mut Budget,
}

impl Growing<'_> {
    /// Replaces the facets visible from a new vertex by one facet for each ridge of its horizon.
    fn grow_beyond(&mut self, f: usize) -> Result<()> {
        self.budget.spend(self.points.len() * (self.n + 8))?;
        let vertex = farthest(self.points, |point| Ok(-value(&self.facets[f].form, point)?))?;
        // The star of the vertex starts with the old facets whose hyperplanes pass through it.
        let (visible, mut star) = self.look_from(vertex, f)?;
        for &g in &star {
            let mut neighbours = take(&mut self.facets[g].neighbours);
            neighbours.retain(|&h| self.facets[h].seen != Some(vertex) || self.facets[h].value > 0);
            self.facets[g].neighbours = neighbours;
            self.facets[g].vertices.push(vertex);
        }
        let mut orphans = Vec::new();
        for &f in &visible {
            let mut old = take(&mut self.facets[f]);
            orphans.append(&mut old.waiting);
            for &g in &old.neighbours {
                if self.facets[g].value > 0 {
                    star.push(self.fold(f, &old, g, vertex)?);
                }
            }
        }
        self.free.extend(visible);
        self.link_simplices(&star);
        self.link_others(&star)?;
        // A point beyond a visible facet that lies in the cone at the new vertex lies in the new hull.
        self.assign(orphans, &star)
    }

    /// The facets that are negative at a vertex, which are connected, and those that vanish there, which border them.
    fn look_from(&mut self, vertex: usize, start: usize) -> Result<(Vec<usize>, Vec<usize>)> {
        let (mut visible, mut level, mut stack) = (Vec::new(), Vec::new(), vec![start]);
        while let Some(f) = stack.pop() {
            let facet = &mut self.facets[f];
            if facet.seen.replace(vertex) != Some(vertex) {
                facet.value = value(&facet.form, &self.points[vertex])?;
                if facet.value < 0 {
                    visible.push(f);
                    stack.extend(&facet.neighbours);
                } else if facet.value == 0 {
                    level.push(f);
                }
            }
        }
        Ok((visible, level))
    }

    /// Creates the facet through the vertex and the ridge between the visible facet `old`, in slot f, and facet g.
    fn fold(&mut self, f: usize, old: &Facet, g: usize, vertex: usize) -> Result<usize> {
        let kept = &self.facets[g];
        let search = old.vertices.len() * kept.vertices.len() + kept.neighbours.len();
        self.budget.spend(STEPS_PER_FACET * self.n + search)?;
        let mut facet = Facet {
            form: eliminate((&kept.form, kept.value), (&old.form, old.value))?,
            vertices: Vec::with_capacity(self.n),
            neighbours: Vec::with_capacity(self.n),
            ..Facet::default()
        };
        facet.vertices.extend(old.vertices.iter().filter(|v| kept.vertices.contains(v)).chain([&vertex]));
        facet.neighbours.push(g);

        let slot = self.free.pop().unwrap_or(self.facets.len());
        if slot == MAX_FACETS {
            return Err(self.budget.exhausted());
        } else if slot == self.facets.len() {
            self.facets.push(facet);
        } else {
            self.facets[slot] = facet;
        }
        self.facets[g].neighbours.iter_mut().filter(|h| **h == f).for_each(|h| *h = slot);
        Ok(slot)
    }

    /// Finds the ridges through the new vertex between two simplices. Each omits one older vertex of either.
    fn link_simplices(&mut self, star: &[usize]) {
        let n = self.n;
        let (mut ridges, mut owners) = (Vec::<usize>::new(), Vec::new());
        for &f in star.iter().filter(|&&f| self.facets[f].vertices.len() == n) {
            let vertices = &self.facets[f].vertices;
            for omitted in 0..n - 1 {
                ridges.extend(vertices[..omitted].iter().chain(&vertices[omitted + 1..]));
                owners.push(f);
            }
        }
        let mut unmatched = FxHashMap::with_capacity_and_hasher(owners.len() / 2, Default::default());
        for (i, f) in owners.into_iter().enumerate() {
            if let Some(g) = unmatched.insert(&ridges[i * (n - 1)..][..n - 1], f) {
                self.facets[f].neighbours.push(g);
                self.facets[g].neighbours.push(f);
            }
        }
    }

    /// Finds the ridges through the new vertex of each facet that is no simplex: its maximal meets with the others.
    fn link_others(&mut self, star: &[usize]) -> Result<()> {
        let n = self.n;
        if star.iter().all(|&f| self.facets[f].vertices.len() == n) {
            return Ok(());
        }
        // The star as bit sets, on its own vertices.
        let mut positions = FxHashMap::default();
        for &v in star.iter().flat_map(|&f| &self.facets[f].vertices) {
            let next = positions.len();
            positions.entry(v).or_insert(next);
        }
        let words = positions.len() / 64 + 4;
        let as_set = |&f: &usize| {
            let mut set = FixedBitSet::with_capacity(positions.len());
            set.extend(self.facets[f].vertices.iter().map(|v| positions[v]));
            set
        };
        let sets = star.iter().map(as_set).collect_vec();
        for (&f, set) in star.iter().zip(&sets).filter(|(_, set)| set.count_ones(..) > n) {
            self.budget.spend(2 * star.len() * words)?;
            let meets = star.iter().zip(&sets).map(|(&g, other)| (set.intersection_count(other), g, other));
            let meets = meets.filter(|&(size, g, _)| size >= n - 1 && g != f).sorted_by_key(|meet| Reverse(meet.0));
            let mut adjacent: Vec<&FixedBitSet> = Vec::new();
            let mut meet = set.clone();
            for (_, g, other) in meets {
                if self.facets[g].vertices.len() == n {
                    self.facets[g].neighbours.push(f);
                } else {
                    self.budget.spend((adjacent.len() + 4) * words)?;
                    meet.clone_from(set);
                    meet.intersect_with(other);
                    if adjacent.iter().any(|neighbour| meet.is_subset(neighbour)) {
                        continue;
                    }
                }
                adjacent.push(other);
                self.facets[f].neighbours.push(g);
            }
        }
        Ok(())
    }

    /// Lets each point wait at the first of these facets that it lies beyond, and drops it if there is none.
    fn assign(&mut self, points: Vec<usize>, facets: &[usize]) -> Result<()> {
        for point in points {
            for &f in facets {
                self.budget.spend(self.n + 4)?;
                let facet = &mut self.facets[f];
                if value(&facet.form, &self.points[point])? < 0 {
                    self.pending.extend(facet.waiting.is_empty().then_some(f));
                    facet.waiting.push(point);
                    break;
                }
            }
        }
        Ok(())
    }
}
