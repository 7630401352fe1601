//! `evenstep train`.

mod labels;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use evenstep_core::assessment::Model;
use evenstep_core::assessment::train::{self, GroupDifference, TreeFit, Walk};
use serde_json::json;

use crate::input::LayoutArg;
use crate::output::{ensure_replaceable, print, print_json, warn, write_file};

/// Fit a model to a clinic's own recordings, or compare two groups
///
/// The table of labels is a CSV with a row for each recording:
///
///   file,person,group,left,right,rmi
///   ann_1.txt,A,healthy,none,none,
///   bob_L.asf + bob_R.asf,B,stroke,heel_walking,none,11
///
/// Only file and person are needed. Files are found beside the table. Under left and right write
/// heel_walking, planar_stride, low_heel_pressure or none, or leave the cell empty if not judged.
#[derive(clap::Args)]
#[command(verbatim_doc_comment)]
pub struct Args {
    #[command(subcommand)]
    task: Task,
    /// Print JSON in place of text
    #[arg(long, global = true)]
    json: bool,
}

#[derive(clap::Args)]
struct Table {
    /// The table of labels
    #[arg(value_name = "LABELS.csv")]
    labels: PathBuf,
    #[command(flatten)]
    layout: LayoutArg,
}

#[derive(clap::Args)]
struct Fitting {
    #[command(flatten)]
    table: Table,
    /// The model file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

#[derive(clap::Subcommand)]
enum Task {
    /// A healthy reference for your insole model
    Reference {
        #[command(flatten)]
        fitting: Fitting,
        /// The group of healthy people
        #[arg(long, default_value = "healthy")]
        group: String,
        /// Who they are, for reports
        #[arg(long, default_value = "the clinic's own healthy walkers")]
        credit: String,
    },
    /// A decision tree for each strategy, cross-validated by person
    Tree(Fitting),
    /// Two clusters that set the threshold of planar stride
    Clusters(Fitting),
    /// A line that estimates the Rivermead Mobility Index
    Rivermead {
        #[command(flatten)]
        fitting: Fitting,
        /// ap_amplitude, ml_amplitude or area_between_curves
        #[arg(long, default_value = "ap_amplitude")]
        measure: String,
    },
    /// Welch's t-test between two groups, on every measure
    Compare {
        #[command(flatten)]
        table: Table,
        /// The two groups
        #[arg(long, num_args = 2, value_name = "GROUP", default_values = ["healthy", "stroke"])]
        groups: Vec<String>,
    },
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let (table, output) = match &self.task {
            Task::Reference { fitting, .. }
            | Task::Tree(fitting)
            | Task::Clusters(fitting)
            | Task::Rivermead { fitting, .. } => (&fitting.table, Some(&fitting.output)),
            Task::Compare { table, .. } => (table, None),
        };
        if let Some(output) = output {
            ensure_replaceable(output)?;
            let is_table = output.canonicalize().ok() == table.labels.canonicalize().ok();
            ensure!(
                !(is_table && output.exists()),
                "{} is the table of labels; choose another name",
                output.display()
            );
        }
        let walks = labels::read(&table.labels, &table.layout.import_options()?)?;
        self.task.name_other_groups(&walks);
        let (model, result, mut text) = self.task.fit(&walks.iter().collect::<Vec<_>>())?;
        if let Some((model, path)) = model.zip(output) {
            write_file(path, model.to_json().as_bytes())?;
            text += &format!(
                "\nWrote {0}. Use it with --model {0}, or: evenstep models --install {0}",
                path.display()
            );
        }
        if self.json { print_json(&result) } else { print(&text) }
    }
}

impl Task {
    /// A slip in a group's name would otherwise drop its recording in silence.
    fn name_other_groups(&self, walks: &[Walk]) {
        let used = match self {
            Task::Reference { group, .. } => std::slice::from_ref(group),
            Task::Compare { groups, .. } => groups,
            _ => return,
        };
        let others: BTreeSet<&String> = (walks.iter().map(|walk| &walk.labels.group))
            .filter(|group| used.iter().all(|used| used.to_lowercase() != **group))
            .collect();
        if !others.is_empty() {
            let names: Vec<String> = others.iter().map(|group| format!("{group:?}")).collect();
            warn(&format!("recordings of other groups are left out: {}", names.join(", ")));
        }
    }

    fn fit(&self, walks: &[&Walk]) -> anyhow::Result<(Option<Model>, serde_json::Value, String)> {
        Ok(match self {
            Task::Reference { group, credit, .. } => {
                let healthy: Vec<&Walk> = walks
                    .iter()
                    .copied()
                    .filter(|walk| walk.labels.group == group.to_lowercase())
                    .collect();
                let model = train::fit_reference(&healthy, credit)
                    .with_context(|| format!("group {group:?}"))?;
                let people = train::people_in(&model);
                (
                    Some(model),
                    json!({"people": people}),
                    format!("Fitted a healthy reference on {people} people."),
                )
            }
            Task::Tree(_) => {
                let (model, fits) = train::fit_trees(walks)?;
                (
                    Some(model),
                    json!({"trees": fits}),
                    fits.iter().map(tree_text).collect::<Vec<_>>().join("\n"),
                )
            }
            Task::Clusters(_) => {
                let (model, fit) = train::fit_clusters(walks)?;
                let cluster = |i: usize| {
                    format!(
                        "{:.2} ± {:.2} ({:.0} %)",
                        fit.means[i],
                        fit.deviations[i],
                        100.0 * fit.weights[i]
                    )
                };
                let text = format!(
                    "{} feet: {} and {}. Planar stride is above {:.2}.",
                    fit.feet,
                    cluster(0),
                    cluster(1),
                    fit.boundary
                );
                (Some(model), json!(fit), text)
            }
            Task::Rivermead { measure, .. } => {
                let (model, fit) = train::fit_rivermead(walks, measure)?;
                let text = format!(
                    "{} people: index = {:.2} {:+.2} × {measure}, r = {:.2}.\nError on people left out: {:.1} points, against {:.1} for guessing.",
                    fit.people, fit.intercept, fit.slope, fit.r, fit.error, fit.error_of_guessing
                );
                (Some(model), json!(fit), text)
            }
            Task::Compare { groups, .. } => {
                let groups = [0, 1].map(|index| groups[index].to_lowercase());
                let differences = train::compare_groups(walks, [&groups[0], &groups[1]])?;
                (
                    None,
                    json!({"groups": groups, "measures": differences}),
                    comparison_text(&groups, &differences),
                )
            }
        })
    }
}

fn tree_text(fit: &TreeFit) -> String {
    let [[neither, wrongly_found], [missed, found]] = fit.confusion;
    format!(
        "{}: {}\n  10-fold by person   found  not found\n  labelled with it    {found:>5}  {missed:>9}\n  labelled without    {wrongly_found:>5}  {neither:>9}{}",
        fit.strategy,
        fit.rule,
        if fit.is_kept {
            ""
        } else {
            "\n  Little better than guessing, so the default rule stays."
        }
    )
}

fn comparison_text(groups: &[String; 2], differences: &[GroupDifference]) -> String {
    let mut lines = vec![format!(
        "{:<28}{:>10.10}{:>10.10}{:>8}{:>9}  People",
        "Measure", groups[0], groups[1], "t", "p"
    )];
    lines.extend(differences.iter().map(|d| {
        format!(
            "{:<28}{:>10.3}{:>10.3}{:>8.2}{:>9.4}  {} and {}",
            d.measure, d.means[0], d.means[1], d.t, d.p, d.people[0], d.people[1]
        )
    }));
    lines.push(
        "The p-values are two-sided, and not corrected for the number of measures.".to_owned(),
    );
    lines.join("\n")
}
