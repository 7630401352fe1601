//! A fake BlueZ with simulated insoles, on a private bus of its own.
//!
//! A process that is given [`FakeBluez::address`] as `DBUS_SYSTEM_BUS_ADDRESS` reaches these insoles
//! through unmodified btleplug, and cannot reach the machine's own Bluetooth.

mod objects;
mod world;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::Duration;

use anyhow::{Context, Result};
use dbus::blocking::SyncConnection;
use dbus::channel::Channel;
use dbus::message::MessageType;
pub use world::{FakeInsole, World};

/// How the machine's Bluetooth stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Working,
    Off,
    NoAdapter,
    NoService,
    Denied,
}

/// Stops its daemon when dropped.
struct Bus(Child);

impl Drop for Bus {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct FakeBluez {
    pub address: String,
    world: Arc<Mutex<World>>,
    server: Option<JoinHandle<()>>,
    _bus: Bus,
    _folder: tempfile::TempDir,
}

fn locked(world: &Mutex<World>) -> MutexGuard<'_, World> {
    world.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl FakeBluez {
    pub fn start(condition: Condition, insoles: Vec<FakeInsole>) -> Result<FakeBluez> {
        let folder = tempfile::tempdir()?;
        let socket = format!("--address=unix:path={}", folder.path().join("bus").display());
        let daemon = Command::new("dbus-daemon")
            .args(["--session", "--nofork", "--print-address", &socket])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut bus = Bus(daemon.context("cannot start dbus-daemon: install the dbus package")?);
        let printed = bus.0.stdout.take().and_then(|out| BufReader::new(out).lines().next());
        let address = printed.context("dbus-daemon printed no address")??;
        let mut channel = Channel::open_private(&address)?;
        channel.register()?;
        let connection = Arc::new(SyncConnection::from(channel));
        if condition != Condition::NoService {
            connection.request_name("org.bluez", false, false, true)?;
        }
        let world = Arc::new(Mutex::new(World::new(condition, insoles)));
        let shared = world.clone();
        let server = Some(std::thread::spawn(move || serve(&connection, &shared)));
        Ok(FakeBluez { address, world, server, _bus: bus, _folder: folder })
    }

    pub fn world(&self) -> MutexGuard<'_, World> {
        locked(&self.world)
    }
}

impl Drop for FakeBluez {
    fn drop(&mut self) {
        self.world().is_over = true;
        self.server.take().map(JoinHandle::join);
    }
}

fn serve(connection: &Arc<SyncConnection>, world: &Arc<Mutex<World>>) {
    let mut objects = objects::Objects::new(connection.clone(), world.clone());
    let channel = connection.channel();
    while !locked(world).is_over && channel.read_write(Some(Duration::from_millis(5))).is_ok() {
        while let Some(message) = channel.pop_message() {
            if message.msg_type() != MessageType::MethodCall {
                continue;
            }
            if locked(world).condition == Condition::Denied {
                channel
                    .send(
                        message
                            .error(&"org.freedesktop.DBus.Error.AccessDenied".into(), c"Rejected"),
                    )
                    .ok();
            } else {
                objects.tree.handle_message(message, &**connection).ok();
            }
        }
        objects.follow_discovery();
        for signal in locked(world).advance() {
            channel.send(signal).ok();
        }
    }
}
