//! Serves a pair of simulated insoles through a fake BlueZ on a private bus, for tests in any
//! language: `cargo run --example fake_bluez -- [FAMILY]`.
//!
//! The first line printed is the bus's address, to be given to the process under test as
//! `DBUS_SYSTEM_BUS_ADDRESS`. A line `left` or `right` on standard input drops that link, and the
//! end of the input stops the bus.

#[cfg(target_os = "linux")]
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/live/fake_bluez/mod.rs"]
mod fake_bluez;

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<()> {
    use evenstep_core::insole::Foot;
    use fake_bluez::{Condition, FakeBluez, FakeInsole};

    let family =
        std::env::args().nth(1).as_deref().unwrap_or("open").parse().map_err(anyhow::Error::msg)?;
    let insoles =
        vec![FakeInsole::new(1, family, Foot::Left)?, FakeInsole::new(2, family, Foot::Right)?];
    let bluez = FakeBluez::start(Condition::Working, insoles)?;
    println!("{}", bluez.address);
    for line in std::io::stdin().lines() {
        let foot: Foot = line?.trim().parse().map_err(anyhow::Error::msg)?;
        bluez.world().set_connected(foot as usize, false);
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn main() -> anyhow::Result<()> {
    anyhow::bail!("BlueZ is Linux's Bluetooth service")
}
