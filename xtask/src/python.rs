//! Python environments with pinned packages.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use anyhow::Result;

use crate::run::{command, quietly};
use crate::tools;

pub struct Environment {
    name: &'static str,
    /// The arguments of each `pip install`, in order.
    installs: &'static [&'static str],
}

pub const LINT: Environment =
    Environment { name: "lint", installs: &["ruff==0.17.5 mypy==2.4.1 numpy==2.4.6"] };

pub const FHIR: Environment =
    Environment { name: "fhir", installs: &["fhirclient==4.4.0 fhir.resources==8.3.0"] };

pub const CAPTURES: Environment =
    Environment { name: "captures", installs: &["bumble==0.0.236 scapy==2.8.0"] };

/// GaitAnalysisToolKit builds only with an older setuptools, and names dependencies that are gone.
pub const PEERS: Environment = Environment {
    name: "peers",
    installs: &[
        "gaitmap==2.6.0 numpy==2.0.2 pandas==2.3.3 scikit-learn==1.9.1 scipy==1.17.1 \
         setuptools==65.5.0 wheel==0.48.0 DynamicistToolKit==0.7.0 pyyaml==6.0.5",
        "--no-build-isolation --no-deps GaitAnalysisToolKit==0.2.0",
    ],
};

impl Environment {
    /// Its interpreter, after setting it up if need be.
    pub fn python(&self) -> Result<PathBuf> {
        let mut recipe = DefaultHasher::new();
        self.installs.hash(&mut recipe);
        let name = format!("python-{}-{:08x}", self.name, recipe.finish() as u32);
        let folder = tools::once(&name, |folder| {
            tools::need("python3", "python3 python3-venv")?;
            quietly(command("python3", "-m venv").arg(folder))?;
            self.installs.iter().try_for_each(|packages| {
                let mut pip = command(folder.join("bin/python"), "-m pip install --no-compile");
                quietly(pip.args(packages.split(' '))).map(drop)
            })
        })?;
        Ok(folder.join("bin/python"))
    }
}
