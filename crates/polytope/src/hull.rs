//! Convex hulls by the double description method.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::Result;
use crate::error::{Budget, Error};
use crate::form::{Form, eliminate, simplex_facets, value};

const OBJECT: &str = "the convex hull";
const MAX_FACETS: usize = 1 << 19;

/// The hull of points that span their ambient space.
#[derive(Debug)]
pub(crate) struct Hull {
    /// Indices of points, ascending. Sets of vertices hold positions in this list.
    pub vertices: Vec<usize>,
    pub facets: Vec<Facet>,
}

#[derive(Debug)]
pub(crate) struct Facet {
    pub form: Form,
    pub vertices: FixedBitSet,
}

impl Hull {
    /// Only vertices are ever added: a point beyond a facet gives way to the vertex farthest beyond it.
    /// So every other point costs one evaluation of the facets. Points may repeat.
    pub fn new(points: &[Vec<i64>], budget: &mut Budget) -> Result<Self> {
        let n = points[0].len();
        let mut vertices = Vec::new();
        let forms = simplex_facets(n, |_, unused| {
            let vertex = farthest(points, |point| Ok(value(&unused[0], point)?.abs()))?;
            vertices.push(vertex);
            Ok(&points[vertex])
        })?;
        let facet = |(i, form)| Facet { form, vertices: (0..=n).filter(|&j| j != i).collect() };
        let mut hull = Self { vertices, facets: forms.into_iter().enumerate().map(facet).collect() };
        for point in points {
            while let Some(form) = hull.separating_form(point, budget)? {
                budget.spend(points.len() * n)?;
                let vertex = farthest(points, |point| Ok(-value(form, point)?))?;
                hull.add(vertex, &points[vertex], budget)?;
            }
        }
        hull.sort_vertices();
        Ok(hull)
    }

    pub fn budget() -> Budget {
        Budget::new(OBJECT)
    }

    fn separating_form(&self, point: &[i64], budget: &mut Budget) -> Result<Option<&Form>> {
        budget.spend(self.facets.len() * point.len())?;
        for facet in &self.facets {
            if value(&facet.form, point)? < 0 {
                return Ok(Some(&facet.form));
            }
        }
        Ok(None)
    }

    /// Replaces the facets visible from a new vertex by one facet for each ridge of its horizon.
    fn add(&mut self, index: usize, point: &[i64], budget: &mut Budget) -> Result<()> {
        let (facets, position) = (&self.facets, self.vertices.len());
        let (ridge_size, words) = (point.len() - 1, position / 64 + 1);
        let values = facets.iter().map(|facet| value(&facet.form, point)).collect::<Result<Vec<_>>>()?;
        let visible = values.iter().positions(|&value| value < 0).collect_vec();
        let mut seen = FixedBitSet::with_capacity(position);
        visible.iter().for_each(|&f| seen.union_with(&facets[f].vertices));
        let meets = |g: usize, set: &FixedBitSet| facets[g].vertices.intersection_count(set) >= ridge_size;
        let candidates = (0..facets.len()).filter(|&g| meets(g, &seen)).collect_vec();

        let mut created = Vec::new();
        for &f in &visible {
            let near = candidates.iter().copied().filter(|&g| g != f && meets(g, &facets[f].vertices)).collect_vec();
            budget.spend((candidates.len() + near.len() * near.len()) * words)?;
            for &g in near.iter().filter(|&&g| values[g] > 0) {
                // Two facets meet in a ridge exactly when no third one contains their intersection.
                let mut ridge = FixedBitSet::with_capacity(position + 1);
                ridge.extend(facets[f].vertices.intersection(&facets[g].vertices));
                if near.iter().all(|&h| h == g || !ridge.is_subset(&facets[h].vertices)) {
                    ridge.insert(position);
                    let form = eliminate((&facets[g].form, values[g]), (&facets[f].form, values[f]))?;
                    created.push(Facet { form, vertices: ridge });
                }
            }
            if facets.len() + created.len() > MAX_FACETS {
                return Err(Error::TooLarge(OBJECT));
            }
        }
        for f in values.iter().positions(|&value| value == 0) {
            self.facets[f].vertices.grow_and_insert(position);
        }
        for &f in visible.iter().rev() {
            self.facets.swap_remove(f);
        }
        self.facets.append(&mut created);
        self.vertices.push(index);
        Ok(())
    }

    /// Puts the vertices in the order of the points, and gives all sets one capacity, so that they can be compared.
    fn sort_vertices(&mut self) {
        let sorted = self.vertices.iter().copied().sorted_unstable().collect_vec();
        let position = self.vertices.iter().map(|v| sorted.partition_point(|w| w < v)).collect_vec();
        for facet in &mut self.facets {
            let mut set = FixedBitSet::with_capacity(sorted.len());
            set.extend(facet.vertices.ones().map(|v| position[v]));
            facet.vertices = set;
        }
        self.vertices = sorted;
    }

    /// The set of all vertices.
    pub fn whole(&self) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.vertices.len());
        set.insert_range(..);
        set
    }
}

/// The lexicographically least point at which a convex function is largest. It is a vertex.
fn farthest(points: &[Vec<i64>], height: impl Fn(&[i64]) -> Result<i64>) -> Result<usize> {
    let keys = points.iter().map(|point| Ok((height(point)?, Reverse(point))));
    keys.process_results(|keys| keys.position_max())?.ok_or(Error::Empty)
}

/// The facets of a face of the given rank, from the facets of a face that covers it.
pub(crate) fn facets_of_face<'a>(
    face: &FixedBitSet,
    rank: usize,
    siblings: impl ExactSizeIterator<Item = &'a FixedBitSet>,
    budget: &mut Budget,
) -> Result<Vec<FixedBitSet>> {
    let (size, words) = (face.count_ones(..), face.as_slice().len());
    if size == rank {
        let without = |v| {
            let mut facet = face.clone();
            facet.remove(v);
            facet
        };
        return Ok(face.ones().map(without).collect());
    }
    // They are the maximal proper intersections with the siblings.
    budget.spend(siblings.len() * words)?;
    let meets = siblings.map(|other| (face.intersection_count(other), other));
    let meets = meets.filter(|(count, _)| (rank - 1..size).contains(count)).sorted_by_key(|meet| Reverse(meet.0));
    let mut facets: Vec<FixedBitSet> = Vec::new();
    for (_, other) in meets {
        budget.spend((facets.len() + 16) * words)?;
        let mut meet = face.clone();
        meet.intersect_with(other);
        if !facets.iter().any(|facet| meet.is_subset(facet)) {
            facets.push(meet);
        }
    }
    Ok(facets)
}
