//! The part of BlueZ's D-Bus interface that btleplug uses.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use dbus::MethodErr;
use dbus::arg::{PropMap, Variant};
use dbus::blocking::SyncConnection;
use dbus_crossroads::{Crossroads, IfaceBuilder, IfaceToken};

use super::world::{ADAPTER, FakeInsole, World};
use super::{Condition, locked};

/// What every object holds: which insole it is of, and which characteristic.
struct Node {
    world: Arc<Mutex<World>>,
    insole: usize,
    characteristic: u8,
}

impl Node {
    fn with<T>(&self, act: impl FnOnce(&mut FakeInsole) -> T) -> Result<T, MethodErr> {
        Ok(act(&mut locked(&self.world).insoles[self.insole]))
    }

    fn on_link<T>(&self, act: impl FnOnce(&mut World) -> Option<T>) -> Result<T, MethodErr> {
        let mut world = locked(&self.world);
        if !world.insoles[self.insole].is_connected {
            return Err(("org.bluez.Error.Failed", "Not connected").into());
        }
        act(&mut world)
            .ok_or_else(|| ("org.bluez.Error.NotSupported", "Operation is not supported").into())
    }
}

fn texts(interface: &mut IfaceBuilder<Node>, properties: &[(&'static str, &'static str)]) {
    for &(name, text) in properties {
        interface.property(name).get(move |_, _| Ok(text.to_owned()));
    }
}

fn adapter(interface: &mut IfaceBuilder<Node>) {
    texts(interface, &[("Address", "00:11:22:33:44:55"), ("AddressType", "public")]);
    texts(interface, &[("Name", "fake"), ("Alias", "fake"), ("Modalias", "usb:v1D6Bp0246d0540")]);
    (interface.property("Powered"))
        .get(|_, node| Ok(locked(&node.world).condition != Condition::Off))
        .set(|_, _, _| Ok(None));
    interface.property("Discovering").get(|_, node| Ok(locked(&node.world).is_discovering));
    interface.method("SetDiscoveryFilter", ("filter",), (), |_, _, _: (PropMap,)| Ok(()));
    for (name, is_on) in [("StartDiscovery", true), ("StopDiscovery", false)] {
        interface.method(name, (), (), move |_, node, ()| {
            let mut world = locked(&node.world);
            world.is_discovering = is_on;
            world.is_listing |= is_on;
            Ok(())
        });
    }
}

fn variants<K: Eq + std::hash::Hash>(data: Vec<(K, Vec<u8>)>) -> HashMap<K, Variant<Vec<u8>>> {
    data.into_iter().map(|(key, bytes)| (key, Variant(bytes))).collect()
}

fn device(interface: &mut IfaceBuilder<Node>) {
    texts(interface, &[("AddressType", "random")]);
    for name in ["Paired", "Bonded", "Trusted", "Blocked", "LegacyPairing"] {
        interface.property(name).get(|_, _| Ok(false));
    }
    for name in ["Connected", "ServicesResolved"] {
        interface.property(name).get(|_, node| node.with(|insole| insole.is_connected));
    }
    let heard = |node: &Node| node.with(|insole| insole.peripheral.advertisement());
    interface.property("Address").get(|_, node| node.with(|insole| insole.address.clone()));
    interface.property("RSSI").get(|_, node| node.with(|insole| insole.rssi_dbm));
    interface.property("Name").get(move |_, node| Ok(heard(node)?.name.unwrap_or_default()));
    interface.property("UUIDs").get(move |_, node| Ok(heard(node)?.services));
    interface.property("ServiceData").get(move |_, node| Ok(variants(heard(node)?.service_data)));
    interface
        .property("ManufacturerData")
        .get(move |_, node| Ok(variants(heard(node)?.manufacturer_data)));
    for (name, is_on) in [("Connect", true), ("Disconnect", false)] {
        interface.method(name, (), (), move |_, node, ()| {
            locked(&node.world).set_connected(node.insole, is_on);
            Ok(())
        });
    }
}

fn service(interface: &mut IfaceBuilder<Node>) {
    // Characteristics are found by their own UUID, so one service holds them all.
    texts(interface, &[("UUID", "0000fff0-0000-1000-8000-00805f9b34fb")]);
    interface.property("Primary").get(|_, _| Ok(true));
}

fn characteristic(interface: &mut IfaceBuilder<Node>) {
    interface.property("UUID").get(|_, node| {
        node.with(|insole| {
            insole.peripheral.characteristics()[usize::from(node.characteristic)].to_owned()
        })
    });
    interface
        .property("Flags")
        .get(|_, _| Ok(["read", "write", "notify"].map(String::from).to_vec()));
    interface.property("MTU").get(|_, node| node.with(|insole| insole.mtu));
    interface.method("ReadValue", ("options",), ("value",), |_, node, _: (PropMap,)| {
        node.on_link(|world| {
            let value = world.insoles[node.insole].peripheral.read(node.characteristic)?;
            // BlueZ reports what was read as a notification too.
            world.notify(node.insole, node.characteristic, value.clone());
            Some((value,))
        })
    });
    interface.method(
        "WriteValue",
        ("value", "options"),
        (),
        |_, node, (value, _): (Vec<u8>, PropMap)| {
            node.on_link(|world| {
                let now_us = world.now_us();
                world.insoles[node.insole]
                    .peripheral
                    .write(now_us, node.characteristic, &value)
                    .then_some(())
            })
        },
    );
    interface.method("StartNotify", (), (), |_, node, ()| {
        node.on_link(|world| {
            world.insoles[node.insole].peripheral.subscribe(node.characteristic);
            Some(())
        })
    });
}

pub struct Objects {
    pub tree: Crossroads,
    world: Arc<Mutex<World>>,
    interfaces: [IfaceToken<Node>; 3],
    listed: Vec<String>,
}

impl Objects {
    pub fn new(connection: Arc<SyncConnection>, world: Arc<Mutex<World>>) -> Objects {
        let mut tree = Crossroads::new();
        tree.set_object_manager_support(Some(connection));
        let node = || Node { world: world.clone(), insole: 0, characteristic: 0 };
        let manager = tree.object_manager();
        tree.insert("/", &[manager], node());
        if locked(&world).condition != Condition::NoAdapter {
            let adapter = tree.register("org.bluez.Adapter1", adapter);
            tree.insert(ADAPTER, &[adapter], node());
        }
        let interfaces = [
            tree.register("org.bluez.Device1", device),
            tree.register("org.bluez.GattService1", service),
            tree.register("org.bluez.GattCharacteristic1", characteristic),
        ];
        Objects { tree, world, interfaces, listed: Vec::new() }
    }

    /// Lists the insoles, or forgets them.
    pub fn follow_discovery(&mut self) {
        let world = locked(&self.world);
        let (is_listing, mut objects) = (world.is_listing, Vec::new());
        for (index, insole) in
            world.insoles.iter().enumerate().filter(|_| is_listing && self.listed.is_empty())
        {
            objects.extend([
                (insole.path(), 0, index, 0),
                (insole.path() + "/service0001", 1, index, 0),
            ]);
            let count = insole.peripheral.characteristics().len() as u8;
            objects.extend(
                (0..count).map(|number| (insole.characteristic_path(number), 2, index, number)),
            );
        }
        // Announcing an object reads its properties, which takes the lock.
        drop(world);
        for (path, level, insole, characteristic) in objects {
            let node = Node { world: self.world.clone(), insole, characteristic };
            self.tree.insert(path.clone(), &[self.interfaces[level]], node);
            self.listed.push(path);
        }
        while let Some(path) = self.listed.pop_if(|_| !is_listing) {
            self.tree.remove::<Node>(&path.into());
        }
    }
}
