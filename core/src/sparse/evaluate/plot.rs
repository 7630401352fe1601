//! Pictures of an evaluation, each a whole SVG file.

use maud::{Markup, html};

use super::Run;

/// From Okabe and Ito's palette, which stays distinct with colour blindness.
const LINE_COLOURS: [&str; 4] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7"];

fn page(width: f32, height: f32, title: &str, content: Markup) -> String {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={"0 0 " (width) " " (height)}
            role="img" font-family="sans-serif" font-size="13" fill="#222" {
            title { (title) }
            rect width="100%" height="100%" fill="white" {}
            text x="16" y="24" font-size="15" font-weight="bold" { (title) }
            (content)
        }
    }
    .into_string()
}

/// From pale yellow through red to near black, steadily darker.
fn heat(share: f32) -> String {
    const STOPS: [[f32; 3]; 4] =
        [[255.0, 246.0, 200.0], [250.0, 160.0, 50.0], [200.0, 40.0, 60.0], [50.0, 10.0, 70.0]];
    let at = share.clamp(0.0, 0.999) * 3.0;
    let [r, g, b] = [0, 1, 2].map(|channel| {
        let (from, to) = (STOPS[at as usize][channel], STOPS[at as usize + 1][channel]);
        (from + (to - from) * at.fract()) as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// Original, sampled and rebuilt frames, early, midway and late in the last stance of usual length.
/// `None` if nothing was loaded.
pub fn frames(run: &Run<'_>) -> Option<String> {
    let loaded: Vec<usize> = run.loaded(run.whole()).collect();
    let stances = || loaded.chunk_by(|a, b| a + 1 == *b);
    let usual = crate::stats::median(stances().map(|stance| stance.len() as f64))?;
    let stance = stances().rev().min_by_key(|stance| stance.len().abs_diff(usual as usize) / 4)?;
    // A full frame, read for learning, would show nothing of the method.
    let sparse: Vec<usize> =
        stance.iter().copied().filter(|&f| run.read[f].len() < run.original[f].len()).collect();
    let stance = if sparse.is_empty() { stance } else { &sparse };
    let shown = [1, 4, 7].map(|eighths| stance[stance.len() * eighths / 8]);
    let top = shown.iter().flat_map(|&index| run.original[index]).copied().fold(1e-30, f32::max);
    let ([rows, columns], _) = run.sole.raster();
    let cell_px = (250.0 / rows as f32).min(150.0 / columns as f32);
    let (width, height) =
        ((cell_px * columns as f32).ceil().max(90.0) + 14.0, (cell_px * rows as f32).ceil());
    let panel = |values: &[f32], read: Option<&[u16]>| {
        html! {
            @for (cell, (point, value)) in (0u16..).zip(run.sole.points.iter().zip(values)) {
                @let is_shown = read.is_none_or(|read| read.contains(&cell));
                rect x=(format!("{:.1}", point[1])) y=(format!("{:.1}", point[0])) width="1" height="1"
                    fill=(if is_shown { heat(value / top) } else { "#dde3ea".to_owned() }) {}
            }
        }
    };
    let content = html! {
        @for (group, &index) in shown.iter().enumerate() {
            @let (original, read) = (run.original[index], &run.read[index][..]);
            @let nmse = run.quality(index..index + 1).nmse().unwrap_or(0.0);
            g transform={"translate(" (16.0 + group as f32 * (3.0 * width + 24.0)) " 52)"} {
                text { (format!("{:.2} s: {} of {} cells read, error {:.1} %", run.times_s[index], read.len(), original.len(), 100.0 * nmse)) }
                @let panels = [("Original", panel(original, None)), ("Read", panel(original, Some(read))), ("Rebuilt", panel(&run.rebuilt[index], None))];
                @for (place, (name, cells)) in panels.into_iter().enumerate() {
                    g transform={"translate(" (place as f32 * width) " 12)"} {
                        g transform={"scale(" (cell_px) ")"} shape-rendering="crispEdges" { (cells) }
                        text y=(height + 20.0) { (name) }
                    }
                }
            }
        }
    };
    let title =
        format!("The {} foot, toes up. Darker is more pressure; grey was not read.", run.foot);
    Some(page(9.0 * width + 72.0, height + 100.0, &title, content))
}

/// Error against share, both on log scales. Each named curve has points of (share, NMSE).
pub fn curves(curves: &[(&str, Vec<(f64, f64)>)]) -> String {
    let x = |share: f64| (64.0 + 440.0 * (share.clamp(0.02, 1.0) / 0.02).log(50.0)).round();
    let y = |nmse: f64| (44.0 - 100.0 * nmse.clamp(0.001, 1.0).log10()).round();
    let content = html! {
        @for percent in [0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0] {
            path d={"M64 " (y(percent / 100.0)) "h440"} stroke="#ddd" {}
            text x="56" y=(y(percent / 100.0) + 4.0) text-anchor="end" { (percent) " %" }
        }
        @for percent in [2.0, 5.0, 10.0, 20.0, 50.0, 100.0] {
            path d={"M" (x(percent / 100.0)) " 44v300"} stroke="#ddd" {}
            text x=(x(percent / 100.0)) y="364" text-anchor="middle" { (percent) " %" }
        }
        text x="284" y="388" text-anchor="middle" { "Cells read for each loaded frame" }
        @for (index, ((name, points), colour)) in curves.iter().zip(LINE_COLOURS.iter().cycle()).enumerate() {
            @let line: Vec<String> = points.iter().map(|&(share, nmse)| format!("{},{}", x(share), y(nmse))).collect();
            g fill="none" stroke=(colour) stroke-width="2" stroke-dasharray=(["none", "8 3", "2 3", "8 3 2 3"][index % 4]) {
                polyline points=(line.join(" ")) {}
                path d={"M524 " (56 + 24 * index) "h28"} {}
            }
            @for &(share, nmse) in points {
                circle cx=(x(share)) cy=(y(nmse)) r="3" fill=(colour) {}
            }
            text x="560" y=(60 + 24 * index) { (name) }
        }
    };
    page(670.0, 404.0, "Error (NMSE) against the share of cells read", content)
}
