//! A convex hull as the incidence of its vertices and facets.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::Result;
use crate::error::Budget;
use crate::form::Form;
use crate::quickhull::quickhull;

/// The words of memory that the incidence may take.
const MAX_WORDS: usize = 1 << 25;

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
    /// Points may repeat.
    pub fn new(points: &[Vec<i64>], budget: &mut Budget) -> Result<Self> {
        let cells = quickhull(points, budget)?;
        let mut is_vertex = FixedBitSet::with_capacity(points.len());
        cells.iter().for_each(|(_, on)| is_vertex.extend(on.iter().copied()));
        // The one facet of a point is empty.
        let vertices = if points[0].is_empty() { vec![0] } else { is_vertex.ones().collect_vec() };
        Budget::of(MAX_WORDS, "the convex hull").spend(cells.len() * (vertices.len() / 64))?;
        let facet = |(form, on): (Form, Vec<usize>)| {
            let mut set = FixedBitSet::with_capacity(vertices.len());
            set.extend(on.iter().map(|v| vertices.partition_point(|w| w < v)));
            Facet { form, vertices: set }
        };
        let facets = cells.into_iter().map(facet).collect();
        Ok(Self { vertices, facets })
    }

    /// The set of all vertices.
    pub fn whole(&self) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.vertices.len());
        set.insert_range(..);
        set
    }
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
    budget.spend(siblings.len() * (words + 8))?;
    let meets = siblings.map(|other| (face.intersection_count(other), other));
    let meets = meets.filter(|(count, _)| (rank - 1..size).contains(count)).sorted_by_key(|meet| Reverse(meet.0));
    let mut facets: Vec<FixedBitSet> = Vec::new();
    for (_, other) in meets {
        budget.spend((facets.len() + 8) * (words + 8))?;
        let mut meet = face.clone();
        meet.intersect_with(other);
        if !facets.iter().any(|facet| meet.is_subset(facet)) {
            facets.push(meet);
        }
    }
    Ok(facets)
}
