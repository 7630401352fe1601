//! Files in which a few rows' times are out of order.

use evenstep_core::recording::ImportError;

use crate::Desk;

/// Each frame's time in hundredths and its row's number, with the warnings.
type Read = (Vec<(i64, usize)>, String);

/// Reads 400 rows at 100 Hz, after `change` has had the times and the rows' numbers.
fn read(change: impl FnOnce(&mut Vec<(f64, usize)>)) -> Result<Read, ImportError> {
    let mut rows = (0..400).map(|row| (row as f64 / 100.0, row)).collect();
    change(&mut rows);
    let lines: String = rows.iter().map(|(time_s, row)| format!("{time_s:.4},{row}\n")).collect();
    let (frames, warnings) = Desk::new().read(format!("time_s,left_1\n{lines}"))?;
    let frames =
        frames.frames().map(|f| ((f.time_s * 100.0).round() as i64, f.pressure[0] as usize));
    Ok((frames.collect(), warnings.join("; ")))
}

fn whole() -> Vec<(i64, usize)> {
    (0..400).map(|row| (row as i64, row)).collect()
}

#[test]
fn a_wrong_time_is_taken_from_the_neighbours() {
    for (rows, error_s) in [(200..201, 0.2), (200..201, 9.6), (200..201, -0.8), (90..110, 5.0)] {
        let late = |all: &mut Vec<(f64, usize)>| all[rows].iter_mut().for_each(|r| r.0 += error_s);
        let (frames, warnings) = read(late).unwrap();
        assert_eq!(frames, whole(), "{error_s}");
        assert!(warnings.contains("timed by its neighbours"), "{warnings}");
    }
}

#[test]
fn a_row_in_the_wrong_place_is_moved() {
    for (from, to) in [(200, 201), (200, 230), (230, 200), (0, 3), (398, 399)] {
        let (frames, warnings) = read(|rows| {
            let row = rows.remove(from);
            rows.insert(to, row);
        })
        .unwrap();
        assert_eq!(frames, whole(), "{from} to {to}");
        assert!(warnings.contains("put in its place"), "{warnings}");
    }
}

#[test]
fn a_stray_row_is_left_out_and_a_gap_is_kept() {
    let (frames, warnings) = read(|rows| rows.insert(200, (0.5, 999))).unwrap();
    assert!(frames == whole() && warnings.contains("line 202: a row's time was out of order, and"));
    let (frames, warnings) = read(|rows| drop(rows.drain(100..300))).unwrap();
    assert_eq!((frames.len(), frames[100], warnings.as_str()), (200, (300, 300), ""));
}

#[test]
fn a_time_that_really_runs_backwards_is_refused() {
    let error = read(|rows| rows[200..].iter_mut().for_each(|row| row.0 -= 1.9)).unwrap_err();
    assert!(error.line == Some(202) && error.cause.contains("backwards"), "{error}");
    assert!(read(|rows| rows.reverse()).unwrap_err().cause.contains("backwards"));
}
