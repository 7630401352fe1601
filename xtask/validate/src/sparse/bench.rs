//! Both reconstructions beside scikit-learn's pursuit, in one run.

use std::path::Path;

use anyhow::Context;
use evenstep_core::sparse::lab::{Method, Pursuit, Rebuilder, Run, Sole};

use crate::balance::peers::{fastest_s, run_peer};
use crate::figures::Basis::Real;
use crate::figures::Figure;
use crate::recordings::load;

#[derive(serde::Serialize)]
struct Problem {
    cells: Vec<[usize; 2]>,
    values: Vec<f64>,
    atoms: usize,
}

#[derive(serde::Deserialize)]
struct Solved {
    seconds: f64,
    grids: Vec<Vec<f64>>,
}

/// Every loaded frame of the left F-Scan foot, at a rate of 0.2. `python` must have scikit-learn.
pub fn bench(data: &Path, python: &Path) -> anyhow::Result<Vec<Figure>> {
    let walk = load(&[data.join("fscan/walk_L.asf")])?;
    let random = Run::all(&walk, Method::GlobalOmp, 0.2, 1)?.remove(0);
    let grid = random.layout.grid().context("F-Scan has a grid")?;
    let problem = |frame: usize| {
        let read = || random.read[frame].iter().map(|&cell| usize::from(cell));
        let places = read().map(|cell| grid.cells[cell] as usize);
        Problem {
            cells: places.map(|at| [at / grid.columns, at % grid.columns]).collect(),
            values: read().map(|cell| random.original[frame][cell].into()).collect(),
            atoms: read().len().div_ceil(4),
        }
    };
    let problems: Vec<Problem> =
        random.whole().filter(|&f| random.is_loaded[f]).map(problem).collect();
    let file = tempfile::NamedTempFile::new()?;
    let task =
        serde_json::json!({"rows": grid.rows, "columns": grid.columns, "problems": problems});
    std::fs::write(&file, task.to_string())?;
    let theirs: Solved = run_peer(python, "sparse.py", file.path())?;

    let pursuit = Pursuit::new(grid.rows, grid.columns);
    let solve = |problem: &Problem| pursuit.solve(&problem.cells, &problem.values, problem.atoms);
    let pursuit_s: f64 = problems.iter().map(|problem| fastest_s(3, || solve(problem))).sum();
    let difference = |(problem, theirs): (&Problem, &Vec<f64>)| {
        let apart =
            solve(problem).iter().zip(theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        apart / problem.values.iter().copied().fold(0.0, f64::max)
    };
    let worst = problems.iter().zip(&theirs.grids).map(difference).fold(0.0, f64::max);
    let best_s = best_s(&Run::all(&walk, Method::Best, 0.2, 1)?[0])?;

    let each_ms = |name: &str, seconds: f64| {
        Figure::new(
            format!("{name}: a loaded frame, ms"),
            Real,
            1e3 * seconds / problems.len() as f64,
            3,
        )
    };
    let times = |name: &str, seconds: f64| {
        Figure::new(
            format!("{name}, times as fast as scikit-learn's OMP"),
            Real,
            theirs.seconds / seconds,
            1,
        )
    };
    Ok(vec![
        Figure::new(
            "OMP: largest difference from scikit-learn, parts per million",
            Real,
            1e6 * worst,
            3,
        )
        .at_most(1.0),
        each_ms("scikit-learn's OMP", theirs.seconds),
        each_ms("OMP", pursuit_s),
        each_ms("best", best_s),
        times("OMP", pursuit_s).at_least(5.0),
        times("best", best_s).at_least(50.0),
    ])
}

/// All of the host's work after setting up: learning, planning and the frames in swing too.
fn best_s(run: &Run<'_>) -> anyhow::Result<f64> {
    let reads_of = |frame: usize| -> Vec<(usize, f32)> {
        run.read[frame]
            .iter()
            .map(|&cell| (cell.into(), run.original[frame][usize::from(cell)]))
            .collect()
    };
    let frames: Vec<_> = run.whole().map(reads_of).collect();
    let mut hosts = vec![Rebuilder::new(&Sole::new(run.layout)?); 10];
    let mut unused = hosts.iter_mut();
    Ok(fastest_s(10, || {
        let host = unused.next()?;
        for reads in &frames {
            std::hint::black_box(host.rebuild(reads).ok()?);
            std::hint::black_box(host.wants_new_plan().then(|| host.plan(0.2)));
        }
        Some(())
    }))
}
