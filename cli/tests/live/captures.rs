//! Bluetooth logs that other tools wrote.

use std::io::Read;

use evenstep_core::insole::{Foot, Recording};
use evenstep_core::protocol::Family;
use evenstep_core::recording::trace::capture::notifications;
use evenstep_core::simulate::insoles::Options;
use evenstep_core::simulate::insoles::lab::Peripheral;
use evenstep_core::simulate::walker::{Walker, WalkerOptions};

use crate::{Desk, printed};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// With an Android log in 27-byte fragments, in which a third device shares an ATT handle, and the
/// trace that it was made from.
fn desk_with_a_phones_log() -> Desk {
    let desk = Desk::new();
    for name in ["btsnoop_hci.log", "same.trace"] {
        let packed = std::fs::read(format!("{ROOT}/cli/tests/fixtures/phone-capture/{name}.gz"));
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(&packed.unwrap()[..]).read_to_end(&mut bytes).unwrap();
        std::fs::write(desk.folder.path().join(name), bytes).unwrap();
    }
    desk
}

#[test]
fn a_phones_log_gives_the_steps_of_its_trace() {
    let desk = desk_with_a_phones_log();
    let steps = &desk.json("replay same.trace")["steps"];
    assert!(steps.as_array().unwrap().len() > 20);
    assert!(desk.run("convert-capture btsnoop_hci.log -o own.trace").contains("complete"));
    for input in ["btsnoop_hci.log", "btsnoop_hci.log --device open", "own.trace"] {
        assert_eq!(&desk.json(&format!("replay {input}"))["steps"], steps, "{input}");
    }
    let samples = |file| desk.json(&format!("inspect {file}"))["right"]["samples"].clone();
    assert_eq!(samples("btsnoop_hci.log"), samples("same.trace"));
    desk.refuses("replay btsnoop_hci.log --device orphe", "holds open insoles");
    desk.refuses("convert-capture btsnoop_hci.log -o btsnoop_hci.log --force", "the log itself");
}

impl Desk {
    fn tool(&self, line: &str) -> String {
        let (program, args) = line.split_once(' ').unwrap();
        printed(self.program(program).args(args.split(' ')).output().unwrap())
    }

    /// Compares each notification's time, connection, handle and bytes.
    fn assert_reads_as_tshark(&self, file: &str) {
        let log = std::fs::File::open(self.folder.path().join(file)).unwrap();
        let ours: Vec<_> = notifications(log)
            .unwrap()
            .into_iter()
            .map(|heard| {
                let (seconds, micros) = (heard.unix_us / 1_000_000, heard.unix_us % 1_000_000);
                let bytes: String = heard.value.iter().map(|byte| format!("{byte:02x}")).collect();
                format!(
                    "{seconds}.{micros:06}000\t{:#06x}\t{:#06x}\t{bytes}",
                    heard.connection, heard.attribute
                )
            })
            .collect();
        let theirs = self.tool(&format!(
            "tshark -r {file} -Y btatt.opcode==0x1b -T fields -e frame.time_epoch \
             -e bthci_acl.chandle -e btatt.handle -e btatt.value"
        ));
        assert!(ours.len() > 500 && ours.len() == theirs.lines().count(), "{file}");
        ours.iter()
            .zip(theirs.lines())
            .for_each(|(ours, theirs)| assert_eq!(ours, theirs, "{file}"));
    }
}

#[test]
#[ignore = "needs Wireshark: cargo xtask test captures"]
fn wiresharks_copies_of_a_phones_log_read_as_tshark_reads_them() {
    let desk = desk_with_a_phones_log();
    let steps = &desk.json("replay same.trace")["steps"];
    desk.assert_reads_as_tshark("btsnoop_hci.log");
    for format in ["pcap", "nsecpcap", "pcapng"] {
        desk.tool(&format!("editcap -F {format} btsnoop_hci.log copy.{format}"));
        desk.assert_reads_as_tshark(&format!("copy.{format}"));
        assert_eq!(&desk.json(&format!("replay copy.{format}"))["steps"], steps, "{format}");
    }
    desk.tool("editcap -F btsnoop -s 15 btsnoop_hci.log filtered.log");
    desk.refuses("replay filtered.log", "no payloads");
}

fn characteristics(family: Family) -> &'static [&'static str] {
    let (mut options, mut recording) = (Options::default(), Recording::default());
    options.family = family;
    let walker = Walker::new(WalkerOptions::default().walking_for_s(1.0));
    walker.play(&options.layout(Foot::Left), 25.0, &mut recording);
    Peripheral::new(Foot::Left, &recording, &options).unwrap().characteristics()
}

#[test]
#[ignore = "needs Wireshark and Bumble: cargo xtask test captures"]
fn another_stacks_logs_read_as_tshark_reads_them_and_give_the_steps_of_their_trace() {
    let python = std::env::var("EVENSTEP_PYTHON").unwrap();
    for &family in Family::ALL {
        let desk = Desk::new();
        desk.run(&format!(
            "simulate --device {family} --minutes 0.3 --drops-per-hour 250 -o a.trace"
        ));
        let links = desk.json("inspect a.trace");
        assert!([&links["left"], &links["right"]].iter().any(|link| link["connections"] != 1));
        let mut play = desk.program(&python);
        play.arg(format!("{ROOT}/xtask/peers/captures.py")).args(["a.trace", "."]);
        printed(play.args(characteristics(family)).output().unwrap());
        desk.tool("editcap -F btsnoop monitor.pcap btmon.log");
        desk.tool("editcap -F pcapng monitor.pcap monitor.pcapng");
        let steps = &desk.json("replay a.trace")["steps"];
        assert!(steps.as_array().unwrap().len() > 5);
        for file in "bumble.log bumble.pcap btmon.log monitor.pcap monitor.pcapng old.pklg new.pklg"
            .split(' ')
        {
            desk.assert_reads_as_tshark(file);
            assert_eq!(&desk.json(&format!("replay {file}"))["steps"], steps, "{family} {file}");
        }
        desk.tool(
            "tshark -r bumble.log -Y !(btatt.opcode<0x0a||btatt.opcode==0x11) -w cached.pcapng",
        );
        desk.refuses("replay cached.pcapng", "--device");
        assert_eq!(&desk.json(&format!("replay cached.pcapng --device {family}"))["steps"], steps);
    }
}
