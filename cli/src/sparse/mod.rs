//! `evenstep sparse`: what adaptive sensing would do to a dense recording.

mod frames_out;
mod result;

use std::path::PathBuf;

use anyhow::Context;
use evenstep_core::insole::Recording;
use evenstep_core::sparse::lab::{Method, Quality, Run, SparseError, plot};

use self::result::Evaluation;
use crate::balance::Input;
use crate::output::write_file;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Adaptive sensing for dense insoles
    #[command(subcommand)]
    Sparse(Sparse),
}

#[derive(clap::Subcommand)]
pub enum Sparse {
    /// Read only a share of a dense recording's cells, rebuild the rest, and measure what is lost
    Evaluate(Evaluate),
}

#[derive(clap::Args)]
pub struct Evaluate {
    #[command(flatten)]
    input: Input,
    /// Cells to read for each loaded frame, above 0 and up to 1. Reads in swing and full frames
    /// for learning count towards it
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    rate: f64,
    #[arg(long, value_enum, default_value_t = MethodName::Best)]
    method: MethodName,
    /// Seed for the methods that choose cells at random
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Write the rebuilt frames: no header, a row for each frame, 0 outside the sole
    #[arg(long, value_name = "FILE.csv")]
    frames_out: Option<PathBuf>,
    /// Write which cells were read, as 1 and 0, in the same shape
    #[arg(long, value_name = "FILE.csv")]
    mask_out: Option<PathBuf>,
    /// Draw original, sampled and rebuilt frames side by side
    #[arg(long, value_name = "FILE.svg")]
    plot_frames: Option<PathBuf>,
    /// Draw error against share for every method
    #[arg(long, value_name = "FILE.svg")]
    plot_curve: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Reads where the load is, and learns the wearer's steps
    Best,
    /// The paper's method: three pre-samples, a region for each stage, DCT and matching pursuit
    Omp,
    /// Baseline: matching pursuit on random cells from the whole sole, in swing too
    GlobalOmp,
    /// Baseline: linear interpolation on one random set of cells, in swing too
    Interpolation,
}

impl MethodName {
    fn method_and_name(self) -> (Method, &'static str) {
        match self {
            MethodName::Best => (Method::Best, "best"),
            MethodName::Omp => (Method::Omp, "omp"),
            MethodName::GlobalOmp => (Method::GlobalOmp, "global-omp"),
            MethodName::Interpolation => (Method::Interpolation, "interpolation"),
        }
    }
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        let Command::Sparse(Sparse::Evaluate(args)) = self;
        // Before the file is read, which may take a while.
        anyhow::ensure!(args.rate > 0.0 && args.rate <= 1.0, SparseError::Rate(args.rate));
        let mut recording = Recording::default();
        let warnings = args.input.read(&mut recording)?;
        let (method, name) = args.method.method_and_name();
        let runs = Run::all(&recording, method, args.rate, args.seed)?;
        if let Some(path) = &args.frames_out {
            frames_out::write(path, &runs, |run, frame| run.rebuilt[frame].clone())?;
        }
        if let Some(path) = &args.mask_out {
            frames_out::write(path, &runs, |run, frame| {
                let mut mask = vec![0.0; run.layout.sensor_count()];
                run.read[frame].iter().for_each(|&cell| mask[usize::from(cell)] = 1.0);
                mask
            })?;
        }
        if let Some(path) = &args.plot_frames {
            let svg = runs.iter().find_map(plot::frames);
            let svg = svg.context("no frame is loaded, so there is nothing to draw")?;
            write_file(path, svg.as_bytes())?;
        }
        if let Some(path) = &args.plot_curve {
            write_file(path, curve(&recording, args.seed)?.as_bytes())?;
        }
        let evaluation = Evaluation::new(name, args.rate, &runs, warnings);
        crate::balance::print(args.json, &evaluation, || evaluation.to_string())
    }
}

fn curve(recording: &Recording, seed: u64) -> anyhow::Result<String> {
    let mut curves = Vec::new();
    for (method, name) in
        <MethodName as clap::ValueEnum>::value_variants().iter().map(|m| m.method_and_name())
    {
        let mut points = Vec::new();
        for rate in [0.03, 0.05, 0.1, 0.2, 0.3, 0.45] {
            let runs = Run::all(recording, method, rate, seed)?;
            let quality: Quality = runs.iter().map(|run| run.quality(run.whole())).sum();
            // The baselines are not charged for what they read in swing.
            let is_baseline = matches!(method, Method::GlobalOmp | Method::Interpolation);
            points.extend(
                if is_baseline { Some(rate) } else { quality.share_read() }.zip(quality.nmse()),
            );
        }
        curves.push((name, points));
    }
    Ok(plot::curves(&curves))
}
