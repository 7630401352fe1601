//! Trees in the manner of C4.5: grown by information gain, then pruned by pessimistic error.

use serde::Serialize;

use super::{TrainError, Walk, by_person, common_layout, failure};
use crate::assessment::clinic::{Node, StrategyTrees};
use crate::assessment::model::Fitted;
use crate::assessment::strategies::MEASURE_NAMES;
use crate::assessment::{Model, Strategy};
use crate::insole::Foot;

const FOLDS: usize = 10;
/// With fewer people on either side, a fold could have none to learn from.
const MIN_PEOPLE: usize = 3;
/// The normal deviate for C4.5's default confidence of 25 %.
const PRUNING_Z: f64 = 0.6745;
/// C4.5's default for the fewest examples on either side of a split.
const MIN_LEAF_EXAMPLES: usize = 2;
/// Nobody could read a deeper rule.
const MAX_DEPTH: u32 = 8;
/// Smaller gains, and smaller gaps between two values, are rounding.
const MIN_GAIN_BITS: f64 = 1e-5;
const MIN_GAP: f64 = 1e-5;

/// The mean of sensitivity and specificity below which a tree is little better than a coin.
const MIN_BALANCED_ACCURACY: f64 = 0.6;

/// One strategy's tree and how it did on people it had not seen.
#[derive(Clone, Debug, Serialize)]
pub struct TreeFit {
    /// Which strategy.
    pub strategy: Strategy,
    /// Counts of feet as `[labelled][classified]`, with "no" first.
    pub confusion: [[usize; 2]; 2],
    /// The tree in words.
    pub rule: String,
    /// Whether it did well enough to be in the model. If not, the default rule stays.
    pub is_kept: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Example {
    pub row: [f64; 7],
    pub has_it: bool,
    pub fold: usize,
}

/// The upper confidence limit of a leaf's errors.
fn feared_errors(errors: usize, count: usize) -> f64 {
    let (rate, count, z2) =
        (errors as f64 / count.max(1) as f64, count.max(1) as f64, PRUNING_Z.powi(2));
    let margin = PRUNING_Z * (rate * (1.0 - rate) / count + z2 / (4.0 * count * count)).sqrt();
    count * (rate + z2 / (2.0 * count) + margin) / (1.0 + z2 / count)
}

/// The bits that it takes to say which of these have the strategy.
fn entropy_bits(examples: &[Example]) -> f64 {
    let with = examples.iter().filter(|example| example.has_it).count();
    let bits = |count: usize| count as f64 * (examples.len() as f64 / count as f64).log2();
    [with, examples.len() - with].into_iter().filter(|&count| count > 0).map(bits).sum()
}

/// The measure and the threshold that gain the most information. Of equals, the first.
pub(super) fn best_split(examples: &[Example]) -> Option<(usize, f64)> {
    let mut least_bits = entropy_bits(examples) - MIN_GAIN_BITS * examples.len() as f64;
    let mut best = None;
    let mut sorted = examples.to_vec();
    for measure in 0..MEASURE_NAMES.len() {
        sorted.sort_by(|a, b| a.row[measure].total_cmp(&b.row[measure]));
        for count in MIN_LEAF_EXAMPLES..=sorted.len().saturating_sub(MIN_LEAF_EXAMPLES) {
            let (below, above) = (sorted[count - 1].row[measure], sorted[count].row[measure]);
            let bits = entropy_bits(&sorted[..count]) + entropy_bits(&sorted[count..]);
            if above - below >= MIN_GAP && bits < least_bits {
                least_bits = bits;
                best = Some((measure, below.midpoint(above)));
            }
        }
    }
    best
}

/// A pruned tree of up to `depth` splits, and the errors that are feared of it.
fn pruned(examples: &[Example], depth: u32) -> (Node, f64) {
    let with = examples.iter().filter(|example| example.has_it).count();
    let leaf = (
        Node::Leaf(2 * with > examples.len()),
        feared_errors(with.min(examples.len() - with), examples.len()),
    );
    let Some((measure, at)) = best_split(examples).filter(|_| depth > 0) else { return leaf };
    let (low, high): (Vec<Example>, Vec<Example>) =
        examples.iter().partition(|example| example.row[measure] <= at);
    let (up_to, low_errors) = pruned(&low, depth - 1);
    let (above, high_errors) = pruned(&high, depth - 1);
    if leaf.1 <= low_errors + high_errors {
        return leaf;
    }
    let measure = MEASURE_NAMES[measure].to_owned();
    (
        Node::Split { measure, at, up_to: Box::new(up_to), above: Box::new(above) },
        low_errors + high_errors,
    )
}

fn grow(examples: &[Example]) -> Node {
    pruned(examples, MAX_DEPTH).0
}

fn in_words(node: &Node) -> String {
    match node {
        Node::Leaf(verdict) => if *verdict { "yes" } else { "no" }.to_owned(),
        Node::Split { measure, at, up_to, above } => {
            format!("(if {measure} > {at:.3} then {} else {})", in_words(above), in_words(up_to))
        }
    }
}

/// Each person's labelled feet. People with the strategy are dealt to the folds first, so that
/// they spread evenly. `None` if either side has too few people.
fn examples(people: &[Vec<&Walk>], strategy: Strategy) -> Option<Vec<Example>> {
    let feet_of = |own: &Vec<&Walk>| -> Vec<Example> {
        let example = |(walk, foot): (&Walk, Foot)| {
            let has_it = walk.labels.strategies[foot].as_ref()?.contains(&strategy);
            Some(Example { row: walk.assessment.foot(foot).measures?.as_row(), has_it, fold: 0 })
        };
        own.iter()
            .flat_map(|&walk| Foot::BOTH.map(|foot| (walk, foot)))
            .filter_map(example)
            .collect()
    };
    let mut people: Vec<Vec<Example>> = people.iter().map(feet_of).collect();
    let shows = |feet: &[Example], has_it: bool| feet.iter().any(|foot| foot.has_it == has_it);
    people.sort_by_key(|feet| !shows(feet, true));
    let is_enough = [true, false]
        .map(|has_it| people.iter().filter(|feet| shows(feet, has_it)).count() >= MIN_PEOPLE);
    let dealt = (people.into_iter().enumerate()).flat_map(|(person, feet)| {
        feet.into_iter().map(move |foot| Example { fold: person % FOLDS, ..foot })
    });
    (is_enough == [true; 2]).then(|| dealt.collect())
}

/// A tree for each strategy that enough people have, with 10-fold cross-validation by person.
pub fn fit_trees(walks: &[&Walk]) -> Result<(Model, Vec<TreeFit>), TrainError> {
    let is_labelled =
        |walk: &&Walk| walk.labels.strategies.iter().any(|(_, strategies)| strategies.is_some());
    let labelled: Vec<&Walk> = walks.iter().copied().filter(is_labelled).collect();
    let (layout, people) = (common_layout(&labelled)?, by_person(&labelled));
    let (mut trees, mut fits) = (Vec::new(), Vec::new());
    for &strategy in Strategy::ALL {
        let Some(examples) = examples(&people, strategy) else { continue };
        let mut confusion = [[0; 2]; 2];
        for fold in 0..FOLDS {
            let (held_out, rest): (Vec<Example>, Vec<Example>) =
                examples.iter().partition(|example| example.fold == fold);
            let tree = grow(&rest);
            for example in held_out {
                confusion[usize::from(example.has_it)][usize::from(tree.judge(&example.row))] += 1;
            }
        }
        let tree = grow(&examples);
        let right_share = |label: usize| {
            confusion[label][label] as f64 / confusion[label].iter().sum::<usize>() as f64
        };
        let is_kept = (right_share(0) + right_share(1)) / 2.0 >= MIN_BALANCED_ACCURACY;
        fits.push(TreeFit { strategy, confusion, rule: in_words(&tree), is_kept });
        trees.extend(is_kept.then_some((strategy, tree)));
    }
    if let Some(fit) = fits.first().filter(|_| trees.is_empty()) {
        let [[neither, wrongly_found], [missed, found]] = fit.confusion;
        return Err(failure(format!(
            "no tree does better than guessing on people left out: {} was found in {found} of {} \
             feet with it, and in {wrongly_found} of {} without",
            fit.strategy,
            found + missed,
            wrongly_found + neither
        )));
    }
    if trees.is_empty() {
        return Err(failure(format!(
            "a tree needs {MIN_PEOPLE} people with a strategy and {MIN_PEOPLE} with a foot without it"
        )));
    }
    Ok((Model::new(layout, Fitted::StrategyTrees(StrategyTrees { trees })), fits))
}
