//! Running other programs from the top of the checkout.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, ensure};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// `args` is split at spaces; add paths with `arg`.
pub fn command(program: impl AsRef<std::ffi::OsStr>, args: &str) -> Command {
    let mut command = Command::new(program);
    command.args(args.split_whitespace()).current_dir(root());
    // Cargo sets these for xtask itself. Build scripts watch some, and would run again.
    for (name, _) in std::env::vars_os() {
        let is_ours =
            ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|p| name.to_string_lossy().starts_with(p));
        if is_ours {
            command.env_remove(name);
        }
    }
    command
}

pub fn cargo(args: &str) -> Command {
    command(std::env::var_os("CARGO").unwrap_or("cargo".into()), args)
}

/// Cargo's build folder.
pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

fn cannot_start(command: &Command) -> String {
    format!("cannot start {}; is it installed?", command.get_program().display())
}

fn failed(command: &Command) -> String {
    let args: Vec<_> = command.get_args().map(|arg| arg.to_string_lossy()).collect();
    format!("{} {} failed", command.get_program().display(), args.join(" "))
}

pub fn run(command: &mut Command) -> anyhow::Result<()> {
    let status = command.status().with_context(|| cannot_start(command))?;
    ensure!(status.success(), "{} ({status})", failed(command));
    Ok(())
}

/// Gives what it prints, and shows that only if it fails.
pub fn quietly(command: &mut Command) -> anyhow::Result<String> {
    let output = command.output().with_context(|| cannot_start(command))?;
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    ensure!(output.status.success(), "{}\n{out}{errors}", failed(command));
    Ok(out.into_owned())
}

/// Shows what it prints, and gives that too, with whether it succeeded.
pub fn watch(command: &mut Command) -> anyhow::Result<(String, bool)> {
    let mut child =
        command.stdout(Stdio::piped()).spawn().with_context(|| cannot_start(command))?;
    let mut text = String::new();
    for line in BufReader::new(child.stdout.take().context("no output")?).split(b'\n') {
        let line = String::from_utf8_lossy(&line?).into_owned() + "\n";
        print!("{line}");
        text += &line;
    }
    Ok((text, child.wait()?.success()))
}

/// Every file under `folder` with one of these extensions, apart from what builds leave behind.
pub fn sources(folder: &Path, extensions: &[&str]) -> anyhow::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if name.starts_with('.') || ["target", "build", "Generated"].contains(&&*name) {
            continue;
        }
        if entry.file_type()?.is_dir() {
            found.extend(sources(&path, extensions)?);
        } else if path.extension().is_some_and(|its| extensions.iter().any(|one| its == *one)) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// Leaves a file that is already right untouched, so that what was built from it stays fresh.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> anyhow::Result<()> {
    if std::fs::read(path).is_ok_and(|old| old == content.as_ref()) {
        return Ok(());
    }
    std::fs::create_dir_all(path.parent().context("a file needs a folder")?)?;
    std::fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

pub fn copy(from: &Path, to: &Path) -> anyhow::Result<()> {
    write(to, std::fs::read(from).with_context(|| format!("cannot read {}", from.display()))?)
}

/// Makes this folder, or empties it.
pub fn empty(folder: PathBuf) -> anyhow::Result<PathBuf> {
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}
