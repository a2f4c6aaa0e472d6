//! The p-adic method: each piece by Frobenius on Dwork cohomology, and an edge by factoring. No point is listed.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Candidates, Found, Strategy};
use crate::edge::Edge;
use crate::pieces::{Piece, Pieces};
use crate::progress::Meter;
use crate::{Estimate, FaceMatrices, Factor, Method, Options, Result, Route};

struct Cohomology {
    pieces: Arc<Pieces>,
    /// For each piece.
    tasks: Vec<Task>,
    method: Method,
    estimate: Estimate,
}

enum Task {
    Edge(Edge),
    Kernel(Box<dwork::Plan>),
}

pub(super) fn plan(candidates: &Candidates) -> Result<Option<Box<dyn Strategy>>> {
    let options = &candidates.options;
    if options.method == Method::Enumerate {
        return Ok(None);
    }
    let pieces = candidates.pieces()?;
    let meter = Arc::new(Meter::new(options, 0.0));
    let task = |piece| Task::new(&pieces, piece, options, &meter).map_err(|error| pieces.explain(error));
    let tasks = pieces.pieces.iter().map(task).collect::<Result<Vec<_>>>()?;
    let estimate =
        tasks.iter().map(Task::estimate).sum::<Estimate>() + pieces.assembly_estimate(tasks.iter().map(Task::degree));
    meter.expect(estimate.seconds);
    let method = if options.kernel_route() == Route::Splitting { Method::Splitting } else { Method::Cohomology };
    Ok(Some(Box::new(Cohomology { pieces, tasks, method, estimate })))
}

impl Task {
    fn new(pieces: &Pieces, piece: &Piece, options: &Options, meter: &Arc<Meter>) -> Result<Self> {
        if piece.dimension == 1 && !options.matrices {
            return Ok(Task::Edge(Edge::new(&pieces.field, &piece.terms)?));
        }
        let mut kernel = dwork::Options::default();
        kernel.route = options.kernel_route();
        kernel.precision = piece.precision;
        kernel.matrices = options.matrices;
        kernel.limits = options.kernel_limits();
        kernel.progress = meter.for_kernel();
        Ok(Task::Kernel(Box::new(dwork::Plan::new(&pieces.field, &piece.terms, &kernel)?)))
    }

    fn degree(&self) -> usize {
        match self {
            Task::Edge(edge) => edge.piece_degree(),
            Task::Kernel(plan) => plan.degree(),
        }
    }

    fn estimate(&self) -> Estimate {
        match self {
            _ if self.degree() == 0 => Estimate::default(),
            Task::Edge(edge) => edge.estimate(),
            Task::Kernel(plan) => {
                let dwork::Estimate { seconds, bytes } = plan.estimate();
                Estimate { seconds, bytes }
            }
        }
    }

    /// The factors of Q_θ, and its matrices if they were asked for.
    fn run(&self, piece: &Piece) -> Result<(Vec<Factor>, FaceMatrices)> {
        let mut blocks = Vec::new();
        let factors = match self {
            _ if self.degree() == 0 => Vec::new(),
            Task::Edge(edge) => edge.factors(),
            Task::Kernel(plan) => {
                let convert = |mut factor: dwork::Factor| {
                    blocks.append(&mut factor.matrices);
                    let exact = factor.precision.is_none();
                    Factor {
                        exact,
                        ..Factor::new(factor.polynomial, 1, piece.dimension - 1, Some(factor.hodge_slopes))
                    }
                };
                plan.run()?.into_iter().map(convert).collect()
            }
        };
        Ok((factors, FaceMatrices { terms: piece.terms.clone(), dimension: piece.dimension, blocks }))
    }
}

impl Strategy for Cohomology {
    fn method(&self) -> Method {
        self.method
    }

    fn route(&self) -> &'static str {
        match self.method {
            _ if self.tasks.iter().all(|task| task.degree() == 0) => "the face lattice alone",
            _ if self.tasks.iter().all(|task| task.degree() == 0 || matches!(task, Task::Edge(_))) => {
                "factoring in one variable"
            }
            Method::Splitting => "Dwork cohomology of the faces, with the splitting function",
            _ => "Dwork cohomology of the faces",
        }
    }

    fn steps(&self) -> Vec<String> {
        let step = |(piece, task): (&Piece, &Task)| {
            let how = match task {
                Task::Edge(_) => "by factoring".into(),
                Task::Kernel(plan) => plan.to_string().trim_end().replace('\n', "\n  "),
            };
            format!(
                "{}: a face of dimension {}, degree {}\n  {how}",
                self.pieces.name(piece),
                piece.dimension,
                task.degree()
            )
        };
        self.pieces.pieces.iter().zip(&self.tasks).filter(|(_, task)| task.degree() > 0).map(step).collect()
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn run(&self) -> Result<Found> {
        self.pieces.require_nondegenerate()?;
        // Every outcome is collected first, so that the error does not depend on which thread fails first.
        let outcomes: Vec<_> =
            self.tasks.par_iter().zip(&self.pieces.pieces).map(|(task, piece)| task.run(piece)).collect();
        let (pure, mut matrices): (Vec<_>, Vec<_>) = outcomes.into_iter().collect::<Result<_>>()?;
        matrices.retain(|face| !face.blocks.is_empty());
        Ok(Found::Factors(self.pieces.twist(pure)?, matrices))
    }
}
