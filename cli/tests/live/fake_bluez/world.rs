//! The insoles behind the fake BlueZ.

use std::time::Instant;

use anyhow::Result;
use dbus::Message;
use dbus::arg::{PropMap, RefArg, Variant};
use evenstep_core::insole::{Foot, Frame, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::simulate::insoles::Options;
use evenstep_core::simulate::insoles::lab::Peripheral;
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use super::Condition;

pub const ADAPTER: &str = "/org/bluez/hci0";
const FRAME_US: i64 = 10_000;

pub struct FakeInsole {
    pub address: String,
    pub rssi_dbm: i16,
    pub mtu: u16,
    pub peripheral: Peripheral,
    pub is_connected: bool,
    /// How often it was connected to.
    pub connections: u32,
    /// Notifications of its data characteristic: in all, and on the present link.
    pub sent: u64,
    pub sent_on_link: u64,
    /// What it feels, over and over.
    pub frames: Vec<Vec<f32>>,
    foot: Foot,
}

impl FakeInsole {
    /// An insole of a simulated walker. `number` ends its address, and a higher one is further off.
    pub fn new(number: u8, family: Family, foot: Foot) -> Result<FakeInsole> {
        let (mut options, mut walk) = (Options::default(), Recording::default());
        options.family = family;
        Walker::new(WalkerOptions::default().walking_for_s(60.0)).play(
            &options.layout(foot),
            100.0,
            &mut walk,
        );
        let peripheral = Peripheral::new(foot, &walk, &options)?;
        Ok(FakeInsole {
            address: format!("AA:BB:CC:DD:EE:{number:02X}"),
            rssi_dbm: -40 - i16::from(number),
            mtu: peripheral.mtu(),
            peripheral,
            is_connected: false,
            connections: 0,
            sent: 0,
            sent_on_link: 0,
            frames: walk.frames().filter(|f| f.foot == foot).map(|f| f.pressure.to_vec()).collect(),
            foot,
        })
    }

    pub(super) fn path(&self) -> String {
        format!("{ADAPTER}/dev_{}", self.address.replace(':', "_"))
    }

    pub(super) fn characteristic_path(&self, index: u8) -> String {
        format!("{}/service0001/char{:04x}", self.path(), index + 2)
    }
}

pub struct World {
    pub insoles: Vec<FakeInsole>,
    pub is_discovering: bool,
    /// Whether the insoles are listed. Like BlueZ, the fake forgets them when this is cleared, and
    /// finds them again only in a scan.
    pub is_listing: bool,
    /// Stops all samples, without ending any link.
    pub is_frozen: bool,
    pub(super) condition: Condition,
    pub(super) is_over: bool,
    started: Instant,
    frame: i64,
    signals: Vec<Message>,
}

fn changed(path: &str, interface: &str, property: &str, value: impl RefArg + 'static) -> Message {
    let properties =
        PropMap::from([(property.to_owned(), Variant(Box::new(value) as Box<dyn RefArg>))]);
    let (own, member) = ("org.freedesktop.DBus.Properties".into(), "PropertiesChanged".into());
    Message::signal(&path.into(), &own, &member).append3(
        interface,
        properties,
        Vec::<String>::new(),
    )
}

impl World {
    pub(super) fn new(condition: Condition, insoles: Vec<FakeInsole>) -> World {
        World {
            insoles,
            is_discovering: false,
            is_listing: false,
            is_frozen: false,
            condition,
            is_over: false,
            started: Instant::now(),
            frame: 0,
            signals: Vec::new(),
        }
    }

    pub(super) fn now_us(&self) -> i64 {
        self.started.elapsed().as_micros() as i64
    }

    /// Makes or drops one insole's link.
    pub fn set_connected(&mut self, index: usize, is_connected: bool) {
        let (now_us, insole) = (self.now_us(), &mut self.insoles[index]);
        if std::mem::replace(&mut insole.is_connected, is_connected) == is_connected {
            return;
        }
        insole.connections += u32::from(is_connected);
        insole.sent_on_link = 0;
        insole.peripheral.disconnect(now_us);
        for property in ["Connected", "ServicesResolved"] {
            self.signals.push(changed(&insole.path(), "org.bluez.Device1", property, is_connected));
        }
    }

    pub(super) fn notify(&mut self, insole: usize, characteristic: u8, value: Vec<u8>) {
        let path = self.insoles[insole].characteristic_path(characteristic);
        self.signals.push(changed(&path, "org.bluez.GattCharacteristic1", "Value", value));
    }

    /// Catches up with real time. Returns the signals to send.
    pub(super) fn advance(&mut self) -> Vec<Message> {
        let now_us = self.now_us();
        while self.frame * FRAME_US <= now_us {
            for insole in self.insoles.iter_mut().filter(|_| !self.is_frozen) {
                let forces_n = &insole.frames[self.frame as usize % insole.frames.len()];
                insole
                    .peripheral
                    .feel(self.frame * FRAME_US, &Frame::new(insole.foot, 0.0, forces_n));
            }
            self.frame += 1;
        }
        for index in 0..self.insoles.len() {
            while let Some(packet) = self.insoles[index].peripheral.notification(now_us) {
                if self.insoles[index].is_connected {
                    self.insoles[index].sent += 1;
                    self.insoles[index].sent_on_link += 1;
                    self.notify(index, 0, packet);
                }
            }
        }
        std::mem::take(&mut self.signals)
    }
}
