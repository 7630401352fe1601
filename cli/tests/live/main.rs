//! The commands, run as a user runs them.
#![allow(clippy::unwrap_used, reason = "a test's helpers may panic too")]

mod analysis;
#[cfg(target_os = "linux")]
mod bluez;
mod captures;
#[cfg(unix)]
mod crashes;
#[cfg(target_os = "linux")]
mod fake_bluez;
#[cfg(unix)]
mod faults;
mod traces;

use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// A folder to work in, and the only bus that commands run there can reach.
struct Desk {
    folder: TempDir,
    bus: String,
}

impl Desk {
    fn new() -> Desk {
        let folder = tempfile::tempdir().unwrap();
        Desk { bus: format!("unix:path={}", folder.path().join("no-bus").display()), folder }
    }

    fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env("DBUS_SYSTEM_BUS_ADDRESS", &self.bus)
            .env_remove("EVENSTEP_DB");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn start(&self, line: &str) -> Running {
        Running(Some(
            self.program(env!("CARGO_BIN_EXE_evenstep")).args(line.split(' ')).spawn().unwrap(),
        ))
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        printed(self.start(line).wait())
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, cause: &str) {
        let output = self.start(line).wait();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(cause), "{line}: {message}");
        assert!(output.stdout.is_empty() && !message.contains("panicked"), "{line}: {message}");
    }
}

#[track_caller]
fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// A command that does not outlive its test.
struct Running(Option<Child>);

impl Running {
    fn wait(mut self) -> Output {
        self.0.take().unwrap().wait_with_output().unwrap()
    }

    #[cfg(unix)]
    fn press_ctrl_c(self) -> Output {
        let line = format!("kill -INT {}", self.0.as_ref().unwrap().id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
        self.wait()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            child.kill().and_then(|()| child.wait()).ok();
        }
    }
}

#[track_caller]
fn wait_until(mut is_so: impl FnMut() -> bool) {
    let started = Instant::now();
    while !is_so() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}
