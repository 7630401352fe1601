//! The wearer's step is drawn at the detail that the insole measured, and no more.

use evenstep_core::assessment::Strategy;
use evenstep_core::feedback::{Catalogue, FootFigure, ScreenKind, SoleCell};
use evenstep_core::insole::{Foot, Layout, Recording};
use evenstep_core::simulate::walker::WalkerOptions;

use crate::{Desk, altered, analyze, keep, layout, load, moment, public, record, walk, walker};

/// The figures of the first foot that can be drawn: the wearer's, and then the typical one.
fn figures(recording: &Recording) -> Vec<FootFigure> {
    let (desk, now) = (Desk::new(), moment("2026-03-01T10:00Z"));
    keep(&desk.store(), recording, |options| options.started = Some(now));
    let screen = desk.store().screen(ScreenKind::Modelling, now, &Catalogue::default());
    screen.unwrap().cards.remove(0).feet
}

fn left_cells(recording: &Recording) -> Vec<SoleCell> {
    figures(recording).remove(0).cells
}

fn area(cell: &SoleCell) -> f32 {
    let sides = cell.outline.iter().zip(cell.outline.iter().cycle().skip(1));
    sides.map(|(a, b)| a.x * b.y - b.x * a.y).sum::<f32>().abs() / 2.0
}

#[test]
fn a_covered_sole_is_filled_and_the_space_between_lone_sensors_is_not() {
    let dense = Layout::dense("dense", Foot::Left, 20, &[true; 1040], Some(0.25)).unwrap();
    let cases = [
        (layout("gaitpdb"), 8, 0.03..0.09),
        (layout("moticon"), 16, 0.24..0.29),
        (layout("pedar"), 99, 0.22..0.29),
        (dense, 260, 0.2..0.29),
    ];
    for (layout, count, covered) in cases {
        let figures = figures(&record(&walker(20.0, |_| ()), &layout, 50.0));
        let [own, typical] = &figures[..] else { panic!("{}", layout.name()) };
        assert_eq!((own.cells.len(), own.zones.len(), typical.cells.len()), (count, 4, 4));
        let total: f32 = own.cells.iter().map(area).sum();
        assert!(covered.contains(&total), "{}: {total}", layout.name());
        assert!(
            own.cells.iter().all(|it| it.pressures.len() == own.frames.len() && area(it) > 0.0)
        );
    }
}

#[test]
fn each_cell_shows_its_own_sensor_without_its_offset() {
    let recording = record(&walker(20.0, |_| ()), &layout("pedar"), 100.0);
    let plain = left_cells(&recording);
    // A hot spot under the ball of the foot, and a sensor under the arch with a large offset.
    let cells = left_cells(&altered(&recording, |_, _, readings| {
        readings[71] *= 3.0;
        readings[33] += 150.0;
        true
    }));
    assert!(cells[71].peak_pressure == 1.0 && cells[72].peak_pressure < 0.5);
    assert!(plain[72].peak_pressure > 0.8 * plain[71].peak_pressure);
    assert!(cells[33].peak_pressure < 0.03);
    // The heel is loaded early in the stance and the ball late.
    assert!(plain[8].pressures[4] > 0.5 && plain[8].pressures[17] < 0.1);
    assert!(plain[71].pressures[2] < 0.2 && plain[71].pressures[15] > 0.5);
}

#[test]
fn a_slow_walker_who_spares_the_heel_gets_a_pale_heel() {
    let cells = left_cells(&walk(90.0, |walker| {
        *walker = WalkerOptions::hemiparetic(Foot::Left).walking_for_s(90.0);
        walker.speed_mps = 0.2;
        walker.strategy = Some(Strategy::LowHeelPressure);
    }));
    assert!(cells.len() == 8 && cells[0].peak_pressure < 0.2, "{:?}", cells[0]);
}

#[test]
fn faulty_or_unplaced_sensors_are_not_drawn() {
    let dead_heels = altered(&walk(30.0, |_| ()), |_, _, readings| {
        readings[0] = 0.0;
        true
    });
    let unplaced = record(&walker(30.0, |_| ()), &layout("stappone"), 100.0);
    for recording in [dead_heels, unplaced] {
        assert_eq!(figures(&recording).len(), 1, "only the typical step");
    }
}

mod with_recordings {
    use super::*;

    #[test]
    #[ignore = "needs the public recordings"]
    fn the_pedar_walk_is_reported_cell_by_cell_with_no_empty_column() {
        let path = public("pedar/walk_50hz.asc");
        let page = analyze(&load(&[path])).report(&Catalogue::default());
        assert!(page.contains("Each cell is one of 99 sensors.") && page.contains("kPa"));
        assert!(page.matches("<polygon class=\"cell\"").count() >= 2 * 99);
        assert!(!page.contains("<td></td>") && !page.contains("not known"));
    }
}
