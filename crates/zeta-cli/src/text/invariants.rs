//! The invariants of a curve or a surface, for people.

use zeta::{Curve, EllipticCurve, Height, Invariants, Model, Surface};

use super::{line, series, table};

pub fn invariants(invariants: &Invariants) -> String {
    match invariants {
        Invariants::Curve(curve) => table(&curve_rows(curve)),
        Invariants::Surface(surface) => {
            let curve = surface.elliptic_curve.iter().flat_map(elliptic_rows);
            table(&Vec::from_iter(surface_rows(surface).into_iter().chain(curve)))
        }
        _ => String::new(),
    }
}

/// Where both hold, every slope is half the weight and the words say nothing.
pub fn kind(ordinary: Option<bool>, supersingular: Option<bool>) -> &'static str {
    match (ordinary, supersingular) {
        (Some(true), Some(true)) => "",
        (Some(true), _) => "ordinary",
        (_, Some(true)) => "supersingular",
        (Some(false), Some(false)) => "not ordinary",
        _ => "?",
    }
}

fn curve_rows(curve: &Curve) -> Vec<[String; 2]> {
    let Curve { components, genus, p_rank, supersingular, jacobian_order, .. } = curve;
    let model = match components {
        1 => format!("a curve of genus {genus}"),
        _ => format!("{components} curves over the algebraic closure, of total genus {genus}"),
    };
    let mut rows = vec![line("smooth projective model", model)];
    if *genus > 0 {
        rows.push(line("p-rank", format!("{p_rank}, {}", kind(Some(p_rank == genus), Some(*supersingular)))));
        rows.push(line("order of the Jacobian", jacobian_order));
    }
    rows
}

fn elliptic_rows(EllipticCurve { parameter, l_function, analytic_rank, .. }: &EllipticCurve) -> [[String; 2]; 2] {
    [line(&format!("L-function over F_q({parameter})"), series("T", l_function)), line("analytic rank", analytic_rank)]
}

fn surface_rows(surface: &Surface) -> Vec<[String; 2]> {
    let t = surface.transcendental_degree;
    let (Some(model), Some(bound)) = (surface.model, surface.picard_bound()) else {
        let less = if t == 0 { String::new() } else { format!(" - {t}") };
        return vec![line("geometric Picard number", format!("at most b_2{less}, on any smooth projective model"))];
    };
    let b_2 = model.second_betti_number();
    let picard = line("geometric Picard number", format!("at most {bound}, of b_2 = {b_2}"));
    match model {
        Model::K3(height) => {
            let height = match height {
                Height::Finite(h) => format!("{h}, {}", kind(Some(h == 1), Some(false))),
                Height::Infinite => "infinite, supersingular".into(),
            };
            vec![line("minimal model", "a K3 surface"), picard, line("height", height)]
        }
        Model::Smooth(degree) => vec![line("surface", format!("smooth, of degree {degree}")), picard],
        Model::DelPezzo(degree) => vec![line("surface", format!("del Pezzo, of degree {degree}")), picard],
        Model::QuasiSmooth(_) => vec![line("surface", "a quasi-smooth complete intersection"), picard],
        _ => vec![picard],
    }
}
