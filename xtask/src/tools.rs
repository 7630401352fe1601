//! Toolchains, fetched when first needed and kept outside the checkout.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::run::{command, empty, quietly};

/// `EVENSTEP_CACHE`, or `evenstep` in the user's cache.
pub fn cache() -> Result<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from);
    let users = variable("XDG_CACHE_HOME").or(std::env::home_dir().map(|home| home.join(".cache")));
    let folder = variable("EVENSTEP_CACHE").or(users.map(|cache| cache.join("evenstep")));
    let folder = std::path::absolute(folder.context("set EVENSTEP_CACHE to a folder")?)?;
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Keeps other tasks waiting until it is dropped.
pub fn lock(name: &str) -> Result<File> {
    let file = File::create(cache()?.join(format!("{name}.lock")))?;
    file.lock()?;
    Ok(file)
}

/// A folder of the cache, filled the first time. Give it a new name when its recipe changes.
pub fn once(name: &str, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let (_lock, folder) = (lock(name)?, cache()?.join(name));
    if !folder.join(".ready").exists() {
        let started = std::time::Instant::now();
        fill(&empty(folder.clone())?)?;
        File::create(folder.join(".ready"))?;
        eprintln!("set up {} in {} s", folder.display(), started.elapsed().as_secs());
    }
    Ok(folder)
}

pub fn has(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

/// Whether this is root on Debian or its like, as in a container.
pub fn can_install() -> bool {
    has("apt-get") && quietly(&mut command("id", "-u")).is_ok_and(|id| id.trim() == "0")
}

/// Brings apt's lists up to date. Keep the lock while using apt.
pub fn apt() -> Result<File> {
    let lock = lock("apt")?;
    quietly(&mut command("apt-get", "update -qq"))?;
    Ok(lock)
}

/// Makes sure of a program. As root it installs these Debian packages, and otherwise names them.
pub fn need(program: &str, packages: &str) -> Result<()> {
    if !has(program) {
        ensure!(can_install(), "{program} is missing: install {packages}");
        let _lock = apt()?;
        let mut install = command("apt-get", "install -y -qq --no-install-recommends");
        quietly(install.args(packages.split(' ')).env("DEBIAN_FRONTEND", "noninteractive"))?;
    }
    Ok(())
}
