//! A polygon or a 3-polytope, with points in it.

use plotters::prelude::*;

use crate::canvas::{Area, COLOURS, FAINT, GREY, INK, centred, font, printable, sheet};
use crate::{Error, Result};

const SIDE: u32 = 600;
const LEGEND_WIDTH: u32 = 240;
/// The directions from which a 3-polytope may be seen, as a turn about the last axis and a tilt, in radians.
const VIEWS: [(f64, f64); 6] = [(0.45, 0.3), (0.3, 0.42), (0.62, 0.22), (1.1, 0.33), (1.25, 0.45), (0.95, 0.25)];

type Point = [f64; 3];

/// A lattice polytope of full dimension in the plane or in space. In the plane, every last coordinate is 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solid {
    /// The names of the two or three axes.
    pub axes: Vec<String>,
    /// The ends of each edge, and the inward normals of the facets that hold it.
    pub edges: Vec<([Point; 2], Vec<Point>)>,
    /// The lattice points.
    pub lattice_points: Vec<Point>,
    /// The exponents of the polynomial.
    pub terms: Vec<Point>,
    /// Entry d − 1 holds μ/d for each basis monomial (d, μ).
    pub basis: Vec<Vec<Point>>,
}

/// The polytope with its lattice points, terms and basis monomials. Edges at the back are dashed.
pub fn polytope(title: &str, solid: &Solid) -> Result<String> {
    let finite = solid.edges.iter().flat_map(|(ends, _)| ends.as_flattened()).all(|x| x.is_finite());
    if !(2..=3).contains(&solid.axes.len()) || solid.edges.is_empty() || !finite {
        return Err(Error::Invalid("only a polytope of dimension 2 or 3 can be drawn"));
    }
    let view = if solid.axes.len() == 2 { View::FLAT } else { View::clearest(solid) };
    sheet(title, (SIDE + LEGEND_WIDTH, SIDE), |area| {
        let (left, right) = area.split_horizontally(SIDE);
        body(&left, solid, &view)?;
        legend(&right, solid, &view)
    })
}

/// A parallel projection: the directions in space that point right, up, and at the reader.
struct View([Point; 3]);

impl View {
    const FLAT: View = View([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    fn new((turn, tilt): (f64, f64)) -> View {
        let ((s, c), (t, d)) = (turn.sin_cos(), tilt.sin_cos());
        View([[-s, c, 0.0], [-c * t, -s * t, d], [c * d, s * d, t]])
    }

    /// The view that keeps the terms furthest from the other lattice points.
    fn clearest(solid: &Solid) -> View {
        let clearance = |view: &View| {
            let pairs = solid.terms.iter().take(50).flat_map(|a| solid.lattice_points.iter().map(move |b| (a, b)));
            let seen = pairs.filter(|(a, b)| a != b).map(|(a, b)| (view.project(a), view.project(b)));
            seen.map(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1)).fold(f64::INFINITY, f64::min)
        };
        VIEWS.map(View::new).into_iter().max_by(|v, w| clearance(v).total_cmp(&clearance(w))).unwrap_or(View::FLAT)
    }

    fn along(&self, axis: usize, point: &Point) -> f64 {
        self.0[axis].iter().zip(point).map(|(a, x)| a * x).sum()
    }

    fn project(&self, point: &Point) -> (f64, f64) {
        (self.along(0, point), self.along(1, point))
    }
}

fn body(area: &Area, solid: &Solid, view: &View) -> Result<()> {
    let flat = solid.axes.len() == 2;
    let ends = || solid.edges.iter().flat_map(|(ends, _)| ends);
    let bounds = [0, 1].map(|axis| {
        let values = ends().map(|end| view.along(axis, end));
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (x.min(low), x.max(high)))
    });
    // Both axes have one scale, unless that would make a sliver of the polytope.
    let longest = bounds.iter().map(|(low, high)| high - low).fold(1.0, f64::max);
    let [across, up] = bounds.map(|(low, high)| {
        let (middle, reach) = ((low + high) / 2.0, 0.6 * longest.min(4.0 * (high - low).max(1.0)));
        middle - reach..middle + reach
    });
    let ticks = [&across, &up].map(|range| ((range.end - range.start) as usize + 2).min(16));
    let gutter = if flat { 46 } else { 0 };
    let mut builder = ChartBuilder::on(area);
    builder.margin(14).x_label_area_size(gutter).y_label_area_size(gutter);
    let mut chart = builder.build_cartesian_2d(across, up)?;
    if flat {
        let whole = |x: &f64| if x.fract() == 0.0 { format!("{}", *x as i64) } else { String::new() };
        let [x, y] = [0, 1].map(|i| format!("exponent of {}", printable(&solid.axes[i], 30)));
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(ticks[0]).y_labels(ticks[1]).x_label_formatter(&whole).y_label_formatter(&whole);
        mesh.max_light_lines(0).bold_line_style(FAINT).axis_style(GREY).label_style(font(15));
        mesh.x_desc(x).y_desc(y).draw()?;
    }

    for (ends, normals) in &solid.edges {
        let path = ends.map(|end| view.project(&end));
        if flat || normals.iter().any(|normal| view.along(2, normal) < 0.0) {
            chart.draw_series(LineSeries::new(path, INK.stroke_width(2)))?;
        } else {
            chart.draw_series(DashedLineSeries::new(path, 6, 5, GREY.stroke_width(1)))?;
        }
    }
    let crowded = solid.lattice_points.len() + solid.basis.iter().map(Vec::len).sum::<usize>() > 400;
    for mark in marks(solid) {
        let size = if crowded { mark.size.div_ceil(2) } else { mark.size };
        chart.draw_series(mark.points.iter().map(|point| Circle::new(view.project(point), size, mark.style)))?;
    }
    if !flat {
        let mut vertices: Vec<_> = ends().map(|end| end.map(|x| x as i64)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let middle = bounds.map(|(low, high)| (low + high) / 2.0);
        chart.draw_series(vertices.iter().take_while(|_| vertices.len() <= 16).map(|&[a, b, c]| {
            let at = view.project(&[a, b, c].map(|x| x as f64));
            let offset = (if at.0 < middle[0] { -14 } else { 14 }, if at.1 < middle[1] { 26 } else { -26 });
            EmptyElement::at(at) + Text::new(format!("({a}, {b}, {c})"), offset, centred(14))
        }))?;
    }
    Ok(())
}

/// Points of one kind.
struct Mark<'a> {
    name: String,
    points: &'a [Point],
    size: u32,
    style: ShapeStyle,
}

/// Rings of different sizes, so that all that fall on one point show.
fn marks(solid: &Solid) -> Vec<Mark<'_>> {
    let mut marks = vec![
        Mark { name: "lattice points".into(), points: &solid.lattice_points, size: 3, style: GREY.filled() },
        Mark { name: "terms of f".into(), points: &solid.terms, size: 5, style: INK.filled() },
    ];
    for ((d, points), colour) in (1..).zip(&solid.basis).zip(COLOURS).filter(|((_, points), _)| !points.is_empty()) {
        marks.push(Mark { name: format!("basis, degree {d}"), points, size: 5 + 3 * d, style: colour.stroke_width(2) });
    }
    marks
}

fn legend(area: &Area, solid: &Solid, view: &View) -> Result<()> {
    let mut y = 40;
    for mark in marks(solid) {
        area.draw(&Circle::new((20, y), mark.size, mark.style))?;
        area.draw_text(&format!("{} ({})", mark.name, mark.points.len()), &font(16), (44, y - 6))?;
        y += 34;
    }
    if solid.basis.iter().any(|points| !points.is_empty()) {
        area.draw_text("A monomial x^μ of degree d", &font(15), (6, y))?;
        area.draw_text("stands at μ/d.", &font(15), (6, y + 20))?;
    }
    if solid.axes.len() == 3 {
        let origin = (110, SIDE as i32 - 110);
        for (i, name) in solid.axes.iter().enumerate() {
            let at =
                |length: f64| (origin.0 + (length * view.0[0][i]) as i32, origin.1 - (length * view.0[1][i]) as i32);
            area.draw(&PathElement::new([origin, at(55.0)], INK))?;
            area.draw_text(&printable(name, 10), &centred(16), at(74.0))?;
        }
    }
    Ok(())
}
