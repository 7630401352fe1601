//! Serves two simulated insoles over standard input and output, for a fake Bluetooth stack in
//! another language: `cargo run --example piped_insoles -- FAMILY`.
//!
//! Each line is a word, a foot (0 or 1), a characteristic's index and some bytes in hexadecimal.
//! It first prints `uuid` and `value` for each characteristic and then `ready`, and from then on
//! `notify`. It obeys `write`, `subscribe` and `disconnect`, and ends with its input.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use evenstep_core::insole::{Foot, Recording};
use evenstep_core::simulate::insoles::Options;
use evenstep_core::simulate::insoles::lab::Peripheral;
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

const WALK_S: f64 = 600.0;
const LOOK_EVERY: Duration = Duration::from_millis(15);

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn obey(line: &str, insoles: &mut [Peripheral], now_us: i64) -> Result<()> {
    let [verb, foot, index, digits] = line.split(' ').collect::<Vec<_>>()[..] else {
        bail!("expected four words");
    };
    let insole = insoles.get_mut(foot.parse::<usize>()?).context("no such foot")?;
    let byte = |pair: &[u8]| Ok(u8::from_str_radix(str::from_utf8(pair)?, 16)?);
    let bytes = digits.as_bytes().chunks(2).map(byte).collect::<Result<Vec<_>>>()?;
    match verb {
        "write" => _ = insole.write(now_us, index.parse()?, &bytes),
        "subscribe" => insole.subscribe(index.parse()?),
        "disconnect" => insole.disconnect(now_us),
        _ => bail!("unknown command {verb}"),
    }
    Ok(())
}

fn main() -> Result<()> {
    let (mut options, mut walk) = (Options::default(), Recording::default());
    let family = std::env::args().nth(1).context("name a family")?;
    options.family = family.parse().map_err(anyhow::Error::msg)?;
    let walker = Walker::new(WalkerOptions::default().walking_for_s(WALK_S));
    walker.play(&options.layout(Foot::Left), 50.0, &mut walk);
    let mut insoles = Vec::new();
    for foot in Foot::BOTH {
        let insole = Peripheral::new(foot, &walk, &options)?;
        for (index, uuid) in (0..).zip(insole.characteristics()) {
            println!("uuid {} {index} {uuid}", foot as u8);
            println!(
                "value {} {index} {}",
                foot as u8,
                hex(&insole.read(index).unwrap_or_default())
            );
        }
        insoles.push(insole);
    }
    println!("ready");

    let (sender, lines) = channel();
    std::thread::spawn(move || {
        std::io::stdin().lines().try_for_each(|line| sender.send(line).ok())
    });
    let (started, mut frames) = (Instant::now(), walk.frames().peekable());
    loop {
        let line = lines.recv_timeout(LOOK_EVERY);
        let now_s = started.elapsed().as_secs_f64();
        let now_us = (now_s * 1e6) as i64;
        while let Some(frame) = frames.next_if(|frame| frame.time_s <= now_s) {
            insoles[frame.foot as usize].feel((frame.time_s * 1e6) as i64, &frame);
        }
        match line {
            Ok(line) => obey(&line?, &mut insoles, now_us)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        for (foot, insole) in insoles.iter_mut().enumerate() {
            while let Some(packet) = insole.notification(now_us) {
                println!("notify {foot} 0 {}", hex(&packet));
            }
        }
    }
}
