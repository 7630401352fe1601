//! The walk from above, as a picture.

use maud::html;

use super::TopView;
use super::sole::WIDTH_SHARE;
use crate::insole::Foot;

const WIDTH_PX: f64 = 760.0;
const EDGE_PX: f64 = 12.0;
const LEGEND_PX: f64 = 44.0;
/// From Okabe and Ito's palette, which stays distinct with colour blindness.
const LEFT_COLOUR: &str = "#0072b2";
const RIGHT_COLOUR: &str = "#d55e00";
const XCOM_COLOUR: &str = "#009e73";
/// A left sole, one unit long and one wide, with its toes towards +x and its arch towards +y.
const SOLE: &str = "M-.5 0C-.5-.3-.42-.36-.3-.36S.05-.5.2-.5.5-.15.5.15C.5.4.4.5.25.5S0 .22-.12.22\
                    -.25.34-.34.34-.5.25-.5 0Z";

impl TopView {
    /// Footprints and both mass paths, as an `<svg>` element to put straight into a page.
    /// Text and the centre of mass take the page's text colour.
    pub fn to_svg(&self) -> String {
        let prints = self.footprints.iter().map(|print| &print.centre_m);
        let points = prints.chain(&self.com_m).chain(&self.xcom_m);
        let bounds = |axis: usize| {
            let (low, high) = (points.clone())
                .fold((0f64, 0f64), |(low, high), at| (low.min(at[axis]), high.max(at[axis])));
            (low - self.foot_length_m * 0.6, high + self.foot_length_m * 0.6)
        };
        let ((left_m, right_m), (bottom_m, top_m)) = (bounds(0), bounds(1));
        let px_per_m =
            (WIDTH_PX - 2.0 * EDGE_PX) / (right_m - left_m).max(top_m - bottom_m).max(2.0);
        let px = |at_m: &[f64; 2]| {
            let (x, y) = ((at_m[0] - left_m) * px_per_m, (top_m - at_m[1]) * px_per_m);
            format!("{:.1},{:.1}", x + EDGE_PX, y + EDGE_PX)
        };
        let line = |path: &[[f64; 2]]| path.iter().map(px).collect::<Vec<_>>().join(" ");
        let height_px = ((top_m - bottom_m) * px_per_m + EDGE_PX + LEGEND_PX).ceil();
        let sole = |foot: Foot, place: String, length_px: f64| {
            let (colour, side) =
                if foot == Foot::Left { (LEFT_COLOUR, 1.0) } else { (RIGHT_COLOUR, -1.0) };
            let size = format!("scale({length_px:.1} {:.1})", length_px * WIDTH_SHARE * side);
            html! { path d=(SOLE) fill=(colour) fill-opacity="0.55" transform={(place) " " (size)} {} }
        };
        let bar_px = (0.5 * px_per_m).round();
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={"0 0 " (WIDTH_PX) " " (height_px)}
                role="img" font-family="sans-serif" font-size="14" fill="currentColor" {
                title { "Footprints from above, walking to the right, with the paths of the centre of mass and the extrapolated centre of mass" }
                @for print in &self.footprints {
                    @let place = format!("translate({}) rotate({})", px(&print.centre_m), -print.heading_deg);
                    (sole(print.foot, place, self.foot_length_m * px_per_m))
                }
                g fill="none" stroke-width="2" stroke-linejoin="round" {
                    polyline points=(line(&self.xcom_m)) stroke=(XCOM_COLOUR) stroke-dasharray="6 3" {}
                    polyline points=(line(&self.com_m)) stroke="currentColor" {}
                }
                g transform={"translate(" (EDGE_PX) " " (height_px - 18.0) ")"} {
                    (sole(Foot::Left, "translate(14)".to_owned(), 28.0))
                    text x="33" y="5" { "Left" }
                    (sole(Foot::Right, "translate(86)".to_owned(), 28.0))
                    text x="105" y="5" { "Right" }
                    path d="M156 0h24" stroke="currentColor" stroke-width="2" {}
                    text x="185" y="5" { "Centre of mass" }
                    path d="M305 0h24" stroke=(XCOM_COLOUR) stroke-width="2" stroke-dasharray="6 3" {}
                    text x="334" y="5" { "Extrapolated" }
                    path d={"M" (WIDTH_PX - 2.0 * EDGE_PX) " -4v4h-" (bar_px) "v-4"} fill="none" stroke="currentColor" {}
                    text x=(WIDTH_PX - 2.0 * EDGE_PX - bar_px - 6.0) y="5" text-anchor="end" { "0.5 m" }
                }
            }
        }
        .into_string()
    }
}
