//! Any table: by its columns' names, or by their numbers.

use evenstep_core::insole::{Foot, Recording};
use evenstep_core::recording::{self, Columns, ImportError, ImportOptions};

use crate::Desk;

type Frames = Vec<(Foot, f64, Vec<f32>)>;

fn read(
    files: &[(&str, &str)],
    maps: &[&str],
    rate_hz: Option<f64>,
) -> Result<Frames, ImportError> {
    let (desk, mut options, mut all) =
        (Desk::new(), ImportOptions::default(), Recording::default());
    options.columns = maps.iter().map(|map| map.parse().unwrap()).collect();
    options.rate_hz = rate_hz;
    let paths: Vec<_> = files.iter().map(|(name, text)| desk.write(name, text)).collect();
    recording::read(&paths, &options, &mut all)?;
    let rounded_s = |time_s: f64| (time_s * 1e3).round() / 1e3;
    let mut frames: Frames =
        all.frames().map(|f| (f.foot, rounded_s(f.time_s), f.pressure.to_vec())).collect();
    frames.sort_by_key(|frame| frame.0);
    Ok(frames)
}

/// Three rows at 50 Hz, with two sensors a foot.
fn expected() -> Frames {
    let row = |foot, row: u8, first: f32| (foot, f64::from(row) / 50.0, vec![first, first + 1.0]);
    let of_foot = |foot, first| (0..3).map(move |index| row(foot, index, first));
    of_foot(Foot::Left, 1.0).chain(of_foot(Foot::Right, 3.0)).collect()
}

fn table(header: &str, times: [&str; 3]) -> String {
    times.iter().fold(header.to_owned(), |text, time| text + &format!("{time}1,2,3,4\n"))
}

#[test]
fn a_row_of_units_does_not_hide_the_header_from_numbered_columns() {
    // Only the header can say that steps of 1 are milliseconds.
    let text = table("time_ms,a,b,c,d\n-,N,N,N,N\n", ["0,", "1,", "2,"]);
    let frames = read(&[("walk.csv", &text)], &["time=1,left=2-3,right=4-5"], None).unwrap();
    assert_eq!(frames[2], (Foot::Left, 0.002, vec![1.0, 2.0]));
}

#[test]
fn common_names_need_no_flags() {
    let clock = ["23:59:59.98,", "00:00:00.00,", "00:00:00.02,"];
    for (header, times) in [
        ("timestamp,Left_Heel,Left_Toe,Right_Heel,Right_Toe\n", ["0,", "20,", "40,"]),
        ("Time (µs),L_heel,L_toe,R_heel,R_toe\n", ["0,", "20000,", "40000,"]),
        ("millis,LFSR1,LFSR2,RFSR1,RFSR2\n", ["0,", "20,", "40,"]),
        ("t,left_0,left_1,right_0,right_1\n", ["0,", "0.02,", "0.04,"]),
        ("Left heel test\nelapsedTime,fsr1_L,fsr2_L,fsr1_R,fsr2_R\n", clock),
        (
            "Date,Time,L1,L2,R1,R2\n",
            ["28/02/26,23:59:59.98,", "01/03/26,00:00:00.00,", "01/03/26,00:00:00.02,"],
        ),
    ] {
        assert_eq!(
            read(&[("walk.csv", &table(header, times))], &[], None).unwrap(),
            expected(),
            "{header}"
        );
    }
}

#[test]
fn a_files_name_gives_the_side_of_columns_that_name_none() {
    let one = |first: u8| {
        format!("time_ms,heel,toe\n0,{first},{0}\n20,{first},{0}\n40,{first},{0}\n", first + 1)
    };
    assert_eq!(
        read(&[("a_right.csv", &one(3)), ("a_L.csv", &one(1))], &[], None).unwrap(),
        expected()
    );
    assert!(
        read(&[("a.csv", &one(1))], &[], None).unwrap_err().cause.contains("--columns time=1,")
    );
}

#[test]
fn numbered_columns_read_any_table() {
    let seconds = ["0,", "0.02,", "0.04,"];
    for (text, map, rate_hz) in [
        (table("", seconds), "time=1,left=2-3,right=4-5", None),
        (
            table("A title\nwhen,a,b,c,d\n", ["0,", "20,", "40,"]),
            "time=1, left=2,3, right=4+5",
            None,
        ),
        (table("n,a,b,c,d\n", ["7,", "8,", "9,"]), "left=2-3,right=4-5", Some(50.0)),
        (table("", ["", "", ""]), "right=3-4,left=1-2", Some(50.0)),
        (table("", ["x,0,", "y,20,", "z,40,"]), "time_ms=2,left=3-4,right=5-6", None),
    ] {
        assert_eq!(read(&[("walk.csv", &text)], &[map], rate_hz).unwrap(), expected(), "{map}");
    }
    let files = [("a.txt", "2 1\n2 1\n2 1\n"), ("b.txt", "3;4\n3;4\n3;4\n")];
    assert_eq!(read(&files, &["left=2-1", "right=1-2"], Some(50.0)).unwrap(), expected());
}

#[test]
fn a_wrong_map_is_refused_with_its_cause() {
    for (map, cause) in [
        ("time=1", "no foot's columns"),
        ("left=0-3", "count from 1"),
        ("time=1,left=1-3", "column 1 is named twice"),
        ("foot=2", "not understood"),
        ("left_acc=1-3", "three columns each"),
        ("left=1-99999999999", "not a column"),
    ] {
        assert!(map.parse::<Columns>().unwrap_err().contains(cause), "{map}");
    }
    let text = table("", ["0,", "0.02,", "0.04,"]);
    for (maps, rate_hz, cause) in [
        (&["time=1,left=2-9"][..], None, "column 9 was asked for, but the table has 5"),
        (&["left=2-3"], None, "--rate"),
        (&["left=2-3"], Some(0.0), "the rate must be"),
        (&["left=2", "right=3"], Some(50.0), "2 times for 1 files"),
    ] {
        let error = read(&[("walk.csv", &text)], maps, rate_hz).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}

#[test]
fn an_unknown_tables_refusal_has_its_columns_and_a_command_that_works() {
    let text = table("when,a,b,c,d\n", ["0,", "20,", "40,"]);
    let cause = read(&[("walk.csv", &text)], &[], None).unwrap_err().cause;
    assert!(cause.contains(r#"1 "when", 2 "a""#), "{cause}");
    let map = cause.split_once("--columns ").unwrap().1;
    assert_eq!(read(&[("walk.csv", &text)], &[map], None).unwrap(), expected());
}
