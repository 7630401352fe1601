//! Draws the pressure under each foot.

use maud::{Markup, html};

use super::Material;
use crate::assessment::PressureMap;
use crate::feedback::{FootFigure, Point};
use crate::insole::Foot;

/// From no pressure to the highest. Each is darker than the last, so it also prints in grey.
const SHADES: [[f32; 3]; 5] = [
    [250.0, 244.0, 230.0],
    [252.0, 211.0, 130.0],
    [240.0, 142.0, 52.0],
    [200.0, 68.0, 32.0],
    [112.0, 18.0, 36.0],
];

fn shade(pressure: f32) -> String {
    let place = pressure.clamp(0.0, 1.0) * (SHADES.len() - 1) as f32;
    let below = (place as usize).min(SHADES.len() - 2);
    let (from, to) = (SHADES[below], SHADES[below + 1]);
    let [red, green, blue] =
        [0, 1, 2].map(|part| (from[part] + (place - below as f32) * (to[part] - from[part])) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn scaled(share: f32) -> String {
    format!("{:.1}", 200.0 * share)
}

fn points(points: impl Iterator<Item = Point>) -> String {
    let pairs = points.map(|point| format!("{},{}", scaled(point.x), scaled(point.y)));
    pairs.collect::<Vec<_>>().join(" ")
}

/// Each cell's peak pressure, and the path from a ring at contact.
pub(super) fn sole(figure: &FootFigure) -> Markup {
    let outline = points(figure.outline.iter().copied());
    let path = points(figure.frames.iter().map(|frame| frame.centre));
    html! {
        div {
            svg viewBox="-2 -2 84 204" role="img" aria-label={ (figure.label) ": pressure and its path" } {
                polygon points=(outline) fill="#fff" {}
                @for cell in &figure.cells {
                    polygon.cell points=(points(cell.outline.iter().copied())) fill=(shade(cell.peak_pressure)) {}
                }
                g fill="none" stroke-linejoin="round" stroke-linecap="round" {
                    polygon points=(outline) stroke="#565e66" {}
                    polyline points=(path) stroke="#fff" stroke-width="3.2" {}
                    polyline points=(path) stroke="#23282d" stroke-width="1.6" {}
                }
                @if let Some(first) = figure.frames.first() {
                    circle cx=(scaled(first.centre.x)) cy=(scaled(first.centre.y)) r="3" fill="#fff" stroke="#23282d" stroke-width="1.6" {}
                }
            }
            p.soft { (figure.label) }
        }
    }
}

fn what_a_cell_is(map: Option<&PressureMap>) -> String {
    match map {
        None => "Each oval is one region of the sole.".to_owned(),
        Some(map) if map.places.len() < map.sensors => {
            format!("The {} sensors are averaged into {} cells.", map.sensors, map.places.len())
        }
        Some(map) if map.covers_sole => format!("Each cell is one of {} sensors.", map.sensors),
        Some(map) => {
            format!("Each disc is one of {} sensors; white was not measured.", map.sensors)
        }
    }
}

/// Both feet for the therapist, beside a healthy one. `None` if neither can be drawn.
pub(super) fn figure(material: &Material<'_>) -> Option<Markup> {
    let found = |foot: Foot| material.analysis.assessment.foot(foot);
    let own = |foot: Foot| {
        let map = found(foot).pressure_map.as_ref();
        let peak =
            map.and_then(|map| map.peak_kpa).map(|kpa| format!(", peak\u{a0}{kpa}\u{a0}kPa"));
        let label = format!("{}{}", material.side(foot), peak.unwrap_or_default());
        Some((FootFigure::measured(label, foot, found(foot))?, what_a_cell_is(map)))
    };
    let (figures, mut cells): (Vec<_>, Vec<_>) = Foot::BOTH.into_iter().filter_map(own).unzip();
    cells.dedup();
    let healthy = &material.reference().typical_step;
    let healthy = FootFigure::of("Healthy, by region".to_owned(), Foot::Right, healthy);
    let shades = [0.0, 0.25, 0.5, 0.75, 1.0].map(shade).join(",");
    (!figures.is_empty()).then(|| html! {
        figure {
            div.soles.large { @for figure in figures.iter().chain(&healthy) { (sole(figure)) } }
            p.scale.soft { "0" i style={ "background:linear-gradient(90deg," (shades) ")" } {} "that foot's peak" }
            figcaption {
                "Peak pressure in the average step. " (cells.join(" "))
                " The line is the centre of pressure, starting at the ring."
            }
        }
    })
}
