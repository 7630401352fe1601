//! Files as people, Windows and spreadsheets save them.

use evenstep_core::insole::{Foot, Recording};

use crate::Desk;
use crate::importers::{gzip, samples};

type Frames = Vec<(Foot, i64, Vec<f32>)>;

fn frames(recording: &Recording) -> Frames {
    let frames = recording.frames();
    let mut frames: Frames = frames
        .map(|frame| (frame.foot, (frame.time_s * 1e5).round() as i64, frame.pressure.to_vec()))
        .collect();
    // Within a row the feet come in the order of their columns.
    for row in frames.chunk_by_mut(|a, b| a.1 == b.1) {
        row.sort_by_key(|frame| frame.0 == Foot::Right);
    }
    frames
}

#[track_caller]
fn read(bytes: impl AsRef<[u8]>, what: &str) -> Frames {
    frames(&Desk::new().read(bytes).unwrap_or_else(|error| panic!("{what}: {error}")).0)
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn every_format_reads_the_same_however_it_was_saved() {
    for (format, text) in samples().into_iter().enumerate() {
        let (marked, commas) = (format!("\u{feff}{text}"), text.replace('\t', ","));
        let decimal_commas = each_line(&text, |line| {
            if line.contains(".fsx") { line.to_owned() } else { line.replace('.', ",") }
        });
        let quoted =
            |text: &str| each_line(text, |line| format!("\"{}\"", line.replace('\t', "\",\"")));
        let variants: [(&str, Vec<u8>); 19] = [
            ("gzip", gzip(text.as_bytes())),
            ("a mark", marked.clone().into()),
            ("UTF-16", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16, big end first", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(&text, u16::to_le_bytes)),
            ("a code page", format!("Café\n{text}").chars().map(|letter| letter as u8).collect()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("commas", commas.clone().into()),
            ("semicolons and decimal commas", decimal_commas.replace('\t', ";").into()),
            ("a sep line", format!("sep=;\n{}", text.replace('\t', ";")).into()),
            ("quotes", quoted(&text).into()),
            ("quoted decimal commas", quoted(&decimal_commas).into()),
            ("a title", format!("Walk of 1 March, \"after lunch\"; slow\n\n{commas}").into()),
            ("empty rows", each_line(&commas, |line| format!("{line}\n,,,\n")).into()),
            ("trailing separators", each_line(&commas, |line| format!("{line},,")).into()),
            ("padding", each_line(&commas, |line| line.replace(',', " , ")).into()),
            ("capitals", text.to_uppercase().into()),
            ("spaces for underscores", text.replace('_', " ").into()),
        ];
        let expected = read(&text, "as written");
        assert!(expected.len() >= 12, "format {format}");
        for (what, bytes) in variants {
            assert_eq!(
                read(bytes, &format!("format {format} with {what}")),
                expected,
                "format {format} with {what}"
            );
        }
    }
}

#[test]
fn a_last_line_cut_short_is_left_out_with_a_warning() {
    for (format, text) in samples().into_iter().enumerate() {
        let (whole, text) = (read(&text, "as written"), text.trim_end());
        let (recording, warnings) = Desk::new().read(&text[..text.rfind('\t').unwrap()]).unwrap();
        let last_time = whole.last().unwrap().1;
        // gaitpdb's last cells are totals that we do not read.
        if format != 1 {
            assert_eq!(
                frames(&recording),
                whole.into_iter().filter(|frame| frame.1 < last_time).collect::<Frames>()
            );
            assert!(
                warnings.iter().any(|warning| warning.contains("cut short")),
                "format {format}"
            );
        }
    }
}

#[test]
fn columns_may_come_in_any_order_and_a_header_may_come_again() {
    for text in [0, 2, 4].map(|format| samples().swap_remove(format)) {
        let reversed = each_line(&text, |line| line.rsplit('\t').collect::<Vec<_>>().join("\t"));
        let expected = read(&text, "as written");
        assert_eq!(read(&reversed, "reversed"), expected);
        let header_lines = text.lines().count() - 12;
        let lines = |text: &str, skip, take| {
            text.lines().skip(skip).take(take).map(|line| format!("{line}\n")).collect::<String>()
        };
        for second in [&text, &reversed] {
            let restarted = lines(&text, 0, header_lines + 5)
                + "\u{feff}"
                + &lines(second, 0, header_lines)
                + &lines(second, header_lines + 5, 7);
            assert_eq!(read(restarted, "restarted"), expected);
        }
    }
}

#[test]
fn a_row_of_units_is_passed_over_and_a_lost_column_is_noticed() {
    let (recording, warnings) =
        Desk::new().read("time_s,left_1,left_2,right_1\n,kPa,kPa,kPa\n0,1,2,3\n").unwrap();
    assert!(recording.frames().count() == 2 && warnings[0].contains("line 2: a line of text"));
    assert!(
        crate::analyze(&recording)
            .warnings
            .iter()
            .any(|warning| warning.contains("a column may be missing"))
    );
}

#[test]
fn a_logger_that_starts_its_time_again_goes_on_after_a_gap() {
    let text = samples().swap_remove(0);
    let (recording, warnings) = Desk::new().read(text.repeat(2)).unwrap();
    assert_eq!(frames(&recording)[24].1, 111_000);
    assert!(warnings[0].contains("line 15: the time starts again"), "{warnings:?}");
}

#[test]
fn time_may_be_milliseconds_or_a_clock() {
    let table = |name: &str, time: fn(u32) -> String| {
        (0..30).fold(format!("{name};left_1\n"), |text, i| format!("{text}{};{i}\n", time(10 * i)))
    };
    let expected = read(table("time_s", |ms| (f64::from(ms) / 1e3).to_string()), "seconds");
    let tables = [
        table("time_ms", |ms| ms.to_string()),
        table("Time (ms)", |ms| ms.to_string()),
        table("time", |ms| ms.to_string()),
        table("timestamp", |ms| (1_800_000_000_000 + u64::from(ms)).to_string()),
        table("time_s", |ms| format!("14:05:07.{:03}", 500 + ms)),
        table("time", |ms| format!("05:07,{:03}", 500 + ms)),
        table("Time", |ms| format!("2026-03-01T14:05:07.{:03}+01:00", 500 + ms)),
        table("time", |ms| {
            if ms < 100 {
                format!("23:59:59.{}", 900 + ms)
            } else {
                format!("00:00:00.{:03}", ms - 100)
            }
        }),
    ];
    for text in tables {
        assert_eq!(read(&text, &text), expected, "{text}");
    }
}

#[test]
fn three_decimals_after_a_comma_are_not_thousands_of_seconds() {
    let frames = read("time_s;left_1\n1,000;5\n1,010;6\n1,020;7\n", "three decimals");
    assert_eq!(frames.iter().map(|frame| frame.1).collect::<Vec<_>>(), [100_000, 101_000, 102_000]);
}

#[test]
fn one_foots_rows_after_all_of_the_others_get_a_warning() {
    let rows = |cells: &str| (0..700).map(|n| format!("{n}e-2,{cells}\n")).collect::<String>();
    let text = format!("time_s,left_1,right_1\n{}{}", rows("1,"), rows(",1"));
    assert!(Desk::new().read(text).unwrap().1[0].contains("sort the rows by time"));
}
