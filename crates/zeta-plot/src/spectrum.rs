//! The eigenvalues of Frobenius, seen p-adically and in the complex plane.

use std::f64::consts::TAU;

use plotters::prelude::*;

use crate::canvas::{Area, COLOURS, FAINT, GREY, centred, font, printable, sheet};
use crate::{Error, Result};

const ROW_HEIGHT: u32 = 400;
const POLYGON_WIDTH: u32 = 520;

/// Eigenvalues of one absolute value. Each entry of a list comes with its multiplicity.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Spectrum {
    /// What they are, such as `weight 2, degree 21`.
    pub label: String,
    /// Their absolute value, such as `q^(3/2)`.
    pub radius: String,
    /// The Newton slopes, in any order.
    pub newton: Vec<(f64, u64)>,
    /// The Hodge slopes, in any order; none if they are not known.
    pub hodge: Vec<(f64, u64)>,
    /// The eigenvalues over their absolute value, as real and imaginary parts. They may repeat.
    pub roots: Vec<((f64, f64), u64)>,
}

/// A row for each spectrum: the Newton polygon over the Hodge polygon, and the eigenvalues on their circle.
pub fn spectra(title: &str, rows: &[Spectrum]) -> Result<String> {
    if rows.is_empty() {
        return Err(Error::Invalid("there are no eigenvalues to draw"));
    }
    if !rows.iter().flat_map(|row| row.newton.iter().chain(&row.hodge)).all(|(slope, _)| slope.is_finite()) {
        return Err(Error::Invalid("a slope is not finite"));
    }
    sheet(title, (POLYGON_WIDTH + ROW_HEIGHT, ROW_HEIGHT * rows.len() as u32), |area| {
        for (row, area) in rows.iter().zip(area.split_evenly((rows.len(), 1))) {
            let (left, right) = area.split_horizontally(POLYGON_WIDTH);
            polygons(&left, row)?;
            circle(&right, row)?;
        }
        Ok(())
    })
}

/// The corners of the convex polygon with these slopes, from the origin.
fn corners(slopes: &[(f64, u64)]) -> Vec<(f64, f64)> {
    let mut slopes = slopes.to_vec();
    slopes.sort_by(|s, t| s.0.total_cmp(&t.0));
    let mut corners = vec![(0.0, 0.0)];
    for side in slopes.chunk_by(|s, t| s.0 == t.0) {
        let (length, (x, y)) = (side.iter().map(|s| s.1 as f64).sum::<f64>(), corners[corners.len() - 1]);
        corners.push((x + length, y + length * side[0].0));
    }
    corners
}

fn polygons(area: &Area, spectrum: &Spectrum) -> Result<()> {
    let (newton, hodge) = (corners(&spectrum.newton), corners(&spectrum.hodge));
    let (width, height) = newton.iter().chain(&hodge).fold((1.0, 1.0), |(w, h), &(x, y)| (x.max(w), y.max(h)));
    let mut chart = ChartBuilder::on(area)
        .caption(printable(&spectrum.label, 60), font(17))
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(52)
        .build_cartesian_2d(-0.03 * width..1.03 * width, -0.04 * height..1.04 * height)?;
    // Few enough ticks that they fall on integers.
    let ticks = |length: f64| (length as usize + 1).min(11);
    let whole = |x: &f64| if x.fract() == 0.0 { format!("{:.0}", x.abs()) } else { String::new() };
    let mut mesh = chart.configure_mesh();
    mesh.x_labels(ticks(width)).y_labels(ticks(height)).x_label_formatter(&whole).y_label_formatter(&whole);
    mesh.max_light_lines(0).bold_line_style(FAINT).axis_style(GREY).label_style(font(15));
    mesh.x_desc("number of eigenvalues").y_desc("valuation of their product").draw()?;

    if hodge.len() > 1 {
        let gap: Vec<_> = hodge.iter().chain(newton.iter().rev()).copied().collect();
        chart.draw_series([Polygon::new(gap, COLOURS[0].mix(0.12))])?;
    }
    // The Hodge polygon is the wider, so that it shows where the two agree.
    let lines = [("Hodge", hodge, COLOURS[1].mix(0.55), 6), ("Newton", newton, COLOURS[0].mix(1.0), 2)];
    for (name, corners, colour, thickness) in lines.into_iter().filter(|line| line.1.len() > 1) {
        let pen = colour.stroke_width(thickness);
        chart
            .draw_series(LineSeries::new(corners.clone(), pen))?
            .label(format!("{name} polygon"))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], pen));
        chart.draw_series(corners.iter().map(|&corner| Circle::new(corner, 3 + thickness / 2, colour.filled())))?;
    }
    Ok(chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft).label_font(font(15)).draw()?)
}

fn circle(area: &Area, spectrum: &Spectrum) -> Result<()> {
    const REACH: f64 = 1.3;
    let (top, area) = area.split_vertically(40);
    let caption = format!("eigenvalues, of absolute value {}", spectrum.radius);
    top.draw_text(&printable(&caption, 48), &centred(17), (ROW_HEIGHT as i32 / 2, 26))?;
    let mut chart =
        ChartBuilder::on(&area).margin_left(20).margin_right(20).build_cartesian_2d(-REACH..REACH, -REACH..REACH)?;
    let axes = [[(-1.1, 0.0), (1.1, 0.0)], [(0.0, -1.1), (0.0, 1.1)]];
    chart.draw_series(axes.map(|axis| PathElement::new(axis, FAINT)))?;
    let radius = chart.backend_coord(&(1.0, 0.0)).0 - chart.backend_coord(&(0.0, 0.0)).0;
    chart.draw_series([Circle::new((0.0, 0.0), radius, GREY)])?;

    let roots = distinct(&spectrum.roots);
    let size = if roots.len() > 80 { 2 } else { 5 };
    chart.draw_series(roots.iter().map(|&(root, _)| Circle::new(root, size, COLOURS[0].filled())))?;
    // Labels that would run into each other are left out, those of the lower multiplicities first.
    let mut repeated: Vec<_> = roots.into_iter().filter(|&(_, count)| count > 1).collect();
    repeated.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let mut labelled: Vec<(f64, f64)> = Vec::new();
    for ((x, y), count) in repeated {
        if labelled.iter().all(|(u, v)| (x - u).hypot(y - v) > TAU / 40.0) {
            chart.draw_series([Text::new(format!("×{count}"), (1.19 * x, 1.14 * y), centred(14))])?;
            labelled.push((x, y));
        }
    }
    Ok(())
}

/// Adds the multiplicities of roots that agree to nine places.
fn distinct(roots: &[((f64, f64), u64)]) -> Vec<((f64, f64), u64)> {
    let mut merged = std::collections::BTreeMap::new();
    for &((x, y), count) in roots {
        merged.entry([x, y].map(|t| (t * 1e9).round() as i64)).or_insert(((x, y), 0)).1 += count;
    }
    merged.into_values().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_slopes_make_one_side() {
        let k3 = [(1.0, 9), (2.0, 1), (0.0, 1), (1.0, 10)];
        assert_eq!(corners(&k3), [(0.0, 0.0), (1.0, 0.0), (20.0, 19.0), (21.0, 21.0)]);
    }

    #[test]
    fn equal_roots_make_one_dot() {
        let roots = [((1.0, 0.0), 2), ((-1.0, 0.0), 1), ((1.0, -1e-17), 3)];
        assert_eq!(distinct(&roots), [((-1.0, 0.0), 1), ((1.0, 0.0), 5)]);
    }
}
