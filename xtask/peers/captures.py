"""Plays a trace through Bumble, an independent Bluetooth stack, and keeps the phone's HCI log.

usage: captures.py TRACE FOLDER UUID...   with the family's characteristics in channel order

Bumble connects, discovers, reads and notifies, and writes bumble.log and bumble.pcap itself.
Scapy writes the same packets in the form of Linux's monitor. No tool on Linux writes PacketLogger
files, so those are packed here.
"""

import asyncio
import datetime
import struct
import sys
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from bumble import snoop
from bumble.controller import Controller
from bumble.device import Device, Peer
from bumble.gatt import Characteristic, Service
from bumble.hci import Address
from bumble.host import Host
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink
from scapy.utils import RawPcapWriter

PACKET, CONNECTED, DISCONNECTED = 1, 2, 3
HCI_COMMAND, HCI_DATA, HCI_EVENT = 1, 2, 4
LINUX_MONITOR = 254
START = datetime.datetime(2026, 3, 1, 9, 30, tzinfo=datetime.UTC)
OTHER_CHARACTERISTIC = "FFF1"


def records(trace: bytes) -> Iterator[tuple[int, int, int, int, bytes]]:
    """Each record's kind, foot, channel, microseconds and payload."""
    at = 18 + int.from_bytes(trace[10:14], "little")
    while at < len(trace):
        end = at + 12 + int.from_bytes(trace[at + 3 : at + 6], "little")
        at_us = int.from_bytes(trace[at + 6 : at + 12], "little")
        yield trace[at], trace[at + 1], trace[at + 2], at_us, trace[at + 12 : end]
        at = end + 4


class Logs:
    """Writes each HCI packet to every file, at the trace's time and not the machine's."""

    def __init__(self, folder: Path) -> None:
        self.now = START
        clock = SimpleNamespace(now=lambda *_, **__: self.now)
        vars(snoop)["datetime"] = SimpleNamespace(datetime=clock, UTC=datetime.UTC)
        names = ["bumble.log", "bumble.pcap", "old.pklg", "new.pklg"]
        self.files = [(folder / name).open("wb") for name in names]
        self.own = [snoop.BtSnooper(self.files[0]), snoop.PcapSnooper(self.files[1])]
        self.monitor = RawPcapWriter(str(folder / "monitor.pcap"), linktype=LINUX_MONITOR)
        self.monitor.write_header(None)

    def snoop(self, packet: bytes, direction: Any) -> None:
        for snooper in self.own:
            snooper.snoop(packet, direction)
        seconds, micros = int(self.now.timestamp()), self.now.microsecond
        kind = {HCI_COMMAND: 0, HCI_EVENT: 1, HCI_DATA: 2 + direction}[packet[0]]
        monitored = struct.pack(">HH", 0, 2 + kind) + packet[1:]
        self.monitor.write_packet(monitored, sec=seconds, usec=micros)
        for file, order in zip(self.files[2:], "><", strict=True):
            file.write(struct.pack(f"{order}IIIB", 8 + len(packet), seconds, micros, kind))
            file.write(packet[1:])

    def close(self) -> None:
        for file in [*self.files, self.monitor]:
            file.close()


def device_on(link: Any, number: int) -> Any:
    controller = Controller(f"controller {number}", link=link)
    address = Address(f"F0:F1:F2:F3:F4:F{number}")
    return Device(address=address, host=Host(controller, AsyncPipeSink(controller)))


class Peripheral:
    """A GATT server, and the phone's end of the connection to it."""

    def __init__(self, device: Any, uuids: list[str]) -> None:
        can = Characteristic.Properties.READ | Characteristic.Properties.NOTIFY
        self.served = [Characteristic(uuid, can, Characteristic.READABLE, b"") for uuid in uuids]
        self.device = device
        self.device.add_service(Service("FFF0", self.served))
        self.heard: asyncio.Queue[bytes] = asyncio.Queue()
        self.peer: Any = None

    async def connect(self, phone: Any) -> None:
        is_cached = self.peer is not None
        await self.device.start_advertising(advertising_interval_min=20)
        self.peer = Peer(await phone.connect(self.device.random_address))
        await self.peer.request_mtu(247)
        if not is_cached:
            await self.peer.discover_all()
        subscribers = self.peer.gatt_client.notification_subscribers
        subscribers[self.served[0].handle] = {self.heard.put_nowait}

    async def deliver(self, channel: int, value: bytes) -> None:
        if channel == 0:
            (connection,) = self.device.connections.values()
            await self.device.notify_subscriber(connection, self.served[0], value, force=True)
            await self.heard.get()
        else:
            self.served[channel].value = value
            await self.peer.read_value(self.served[channel].handle)


async def play(trace: bytes, logs: Logs, uuids: list[str]) -> None:
    link = LocalLink()
    phone = device_on(link, 0)
    phone.host.snooper = logs
    feet = [Peripheral(device_on(link, number), uuids) for number in (1, 2)]
    band = Peripheral(device_on(link, 3), [OTHER_CHARACTERISTIC])
    for device in [phone, band.device, *(foot.device for foot in feet)]:
        await device.power_on()
    await band.connect(phone)
    for index, (kind, foot, channel, at_us, payload) in enumerate(records(trace)):
        logs.now = START + datetime.timedelta(microseconds=at_us)
        if kind == CONNECTED:
            await feet[foot].connect(phone)
        elif kind == DISCONNECTED:
            await feet[foot].peer.connection.disconnect()
        elif kind == PACKET:
            await feet[foot].deliver(channel, payload)
        if index % 50 == 0:
            await band.deliver(0, b"\x00\x48")


if __name__ == "__main__":
    written = Logs(Path(sys.argv[2]))
    asyncio.run(play(Path(sys.argv[1]).read_bytes(), written, sys.argv[3:]))
    written.close()
