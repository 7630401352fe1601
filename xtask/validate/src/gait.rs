//! Stance and swing against published series and vendors' events.

use std::path::Path;

use anyhow::Context;
use evenstep_core::gait::{Event, Step};
use evenstep_core::insole::{Foot, Frame, FrameSink, Layout, Recording};
use evenstep_core::session::{Analysis, Session, SessionOptions};

use crate::figures::Basis::{Real, SemiSynthetic};
use crate::figures::Figure;
use crate::recordings::{altered, analyze, files, load, percent, quantile};

pub fn figures(data: &Path) -> anyhow::Result<Vec<Figure>> {
    Ok([gaitndd(data)?, moticon(data)?, gaitpdb(data)?, four_sensors(data)?]
        .into_iter()
        .flatten()
        .collect())
}

fn nearest(steps: &[Step], foot: Foot, time_s: f64, of: fn(&Step) -> f64) -> Option<&Step> {
    let error_s = |step: &Step| (of(step) - time_s).abs();
    let own = steps.iter().filter(|step| step.foot == foot && error_s(step) <= 0.1);
    own.min_by(|a, b| error_s(a).total_cmp(&error_s(b)))
}

fn gaitndd(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let (mut published, mut found, mut close) = (0, 0, 0);
    let (mut swing_errors_ms, mut extra) = (Vec::new(), 0);
    let (mut disputed, mut nearer) = (0, 0);
    for header in files(&data.join("gaitndd"), ".hea")? {
        let steps = analyze(&load(&[&header])?)?.steps;
        for line in std::fs::read_to_string(header.with_extension("ts"))?.lines() {
            let row = line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
            let &[contact_s, stride_s, right_s, swing_s, ..] = &row[..] else { continue };
            if stride_s >= 3.0 {
                continue;
            }
            published += 1;
            let within = contact_s - stride_s + 0.1..contact_s - 0.1;
            extra += steps
                .iter()
                .filter(|s| s.foot == Foot::Left && within.contains(&s.contact_s))
                .count();
            if let Some(step) = nearest(&steps, Foot::Left, contact_s, |step| step.contact_s) {
                found += 1;
                match step.stride_s {
                    Some(ours) if (ours - stride_s).abs() <= 0.02 => close += 1,
                    // The other foot takes about as long, and so can judge between the two.
                    Some(ours) => {
                        disputed += 1;
                        nearer += usize::from((ours - right_s).abs() < (stride_s - right_s).abs());
                    }
                    None => {}
                }
                swing_errors_ms.extend(step.swing_s.map(|ours| 1e3 * (ours - swing_s)));
            }
        }
    }
    let sizes_ms = swing_errors_ms.iter().map(|error| error.abs()).collect();
    Ok(vec![
        Figure::new("gaitndd: published left strides under 3 s", Real, published as f64, 0),
        Figure::new("gaitndd: contacts found within 100 ms, %", Real, percent(found, published), 2)
            .at_least(99.5),
        Figure::new("gaitndd: of those, strides within 20 ms, %", Real, percent(close, found), 2)
            .at_least(96.0)
            .known_short(95.0),
        Figure::new(
            "gaitndd: of the others, ours is nearer the published right stride, %",
            Real,
            percent(nearer, disputed),
            0,
        ),
        Figure::new("gaitndd: median swing error, ms", Real, quantile(sizes_ms, 0.5), 1)
            .at_most(20.0),
        Figure::new("gaitndd: swing bias, ms", Real, quantile(swing_errors_ms, 0.5), 1),
        Figure::new(
            "gaitndd: our contacts inside a published stride, %",
            Real,
            percent(extra, published),
            2,
        ),
    ])
}

/// The vendor's events as (foot, is a contact, time). The size 3 file marks contacts only.
fn vendor_events(path: &Path) -> anyhow::Result<Vec<(Foot, bool, f64)>> {
    let text = std::fs::read_to_string(path)?;
    let mut lines = text.lines().skip_while(|line| !line.starts_with("# time"));
    let header: Vec<&str> = lines.next().context("no header")?.split('\t').collect();
    let mut events = Vec::new();
    for line in lines {
        let time_s = line.split('\t').next().unwrap_or("").parse()?;
        for (label, cell) in header.iter().zip(line.split('\t')) {
            events.push(match (*label, cell.parse::<f64>()) {
                ("left steps[]", Ok(11.0)) | ("Left Events[]", Ok(1.0)) => {
                    (Foot::Left, true, time_s)
                }
                ("right steps[]", Ok(21.0)) | ("Right Events[]", Ok(1.0)) => {
                    (Foot::Right, true, time_s)
                }
                ("left steps[]", Ok(15.0)) => (Foot::Left, false, time_s),
                ("right steps[]", Ok(25.0)) => (Foot::Right, false, time_s),
                _ => continue,
            });
        }
    }
    Ok(events)
}

fn moticon(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let (mut events, mut standing_steps) = (0, 0);
    let mut errors_ms = [Vec::new(), Vec::new()];
    for path in files(&data.join("moticon"), ".txt")? {
        let (steps, vendor) = (analyze(&load(&[&path])?)?.steps, vendor_events(&path)?);
        events += vendor.len();
        for &(foot, is_contact, time_s) in &vendor {
            let of: fn(&Step) -> f64 = if is_contact { |s| s.contact_s } else { |s| s.off_s };
            let found = nearest(&steps, foot, time_s, of);
            errors_ms[usize::from(is_contact)]
                .extend(found.map(|step| 1e3 * (of(step) - time_s).abs()));
        }
        // The vendor leaves out a walk's last steps, which begin before its last event.
        let times_s = || vendor.iter().map(|&(.., time_s)| time_s);
        let walk = times_s().fold(f64::MAX, f64::min) - 0.1..times_s().fold(0.0, f64::max) + 0.3;
        // One file stops in mid-walk: after its last landing, the other foot takes off.
        let walks_on = |last: &Step| {
            last.cut_off && steps.iter().any(|step| !step.cut_off && step.off_s > last.contact_s)
        };
        let is_standing = |step: &&Step| !walk.contains(&step.contact_s) && !walks_on(step);
        standing_steps += steps.iter().filter(is_standing).count();
    }
    let [offs_ms, contacts_ms] = errors_ms;
    let found = percent(offs_ms.len() + contacts_ms.len(), events);
    let loadsol = analyze(&load(&[data.join("loadsol/standing.txt")])?)?.summary.steps;
    Ok(vec![
        Figure::new(
            format!("Moticon: of {events} vendor events, found within 100 ms, %"),
            Real,
            found,
            0,
        )
        .at_least(100.0),
        Figure::new("Moticon: median contact error, ms", Real, quantile(contacts_ms, 0.5), 1)
            .at_most(20.0),
        Figure::new("Moticon: median foot-off error, ms", Real, quantile(offs_ms, 0.5), 1)
            .at_most(20.0),
        Figure::new("Moticon: steps while standing", Real, standing_steps as f64, 0).at_most(0.0),
        Figure::new("loadsol: steps while standing", Real, loadsol.into(), 0).at_most(0.0),
    ])
}

/// JSON writes NaN and infinity as null, so such a result would not read back the same.
fn is_finite(analysis: &Analysis) -> bool {
    let back =
        serde_json::to_string(analysis).and_then(|json| serde_json::from_str::<Analysis>(&json));
    back.is_ok_and(|back| back == *analysis)
}

#[derive(Default)]
struct Announcements {
    /// How long after each stored time its event came. Infinite where none did.
    delays_ms: [Vec<f64>; 2],
    contacts: usize,
}

impl Announcements {
    fn measure(&mut self, recording: &Recording) -> anyhow::Result<Analysis> {
        let mut session = Session::new(SessionOptions::default());
        for foot in Foot::BOTH {
            recording.layout_of(foot).inspect(|layout| session.layout(foot, layout));
        }
        let mut heard = Vec::new();
        for frame in recording.frames() {
            session.frame(&frame);
            heard.extend(session.take_events().filter_map(|event| match event {
                Event::Contact { foot, .. } => Some((foot, 0, frame.time_s)),
                Event::FootOff { foot, .. } => Some((foot, 1, frame.time_s)),
                _ => None,
            }));
        }
        let analysis = session.finish()?;
        self.contacts += heard.iter().filter(|&&(_, kind, _)| kind == 0).count();
        for step in &analysis.steps {
            for (kind, stored_s) in [step.contact_s, step.off_s].into_iter().enumerate() {
                // The last one that is near, since an earlier one was taken back.
                let near = heard.iter().rfind(|&&(foot, heard_kind, time_s)| {
                    (foot, heard_kind) == (step.foot, kind) && (time_s - stored_s).abs() < 0.3
                });
                self.delays_ms[kind]
                    .push(near.map_or(f64::INFINITY, |near| 1e3 * (near.2 - stored_s)));
            }
        }
        Ok(analysis)
    }
}

fn gaitpdb(data: &Path) -> anyhow::Result<Vec<Figure>> {
    let paths = files(&data.join("gaitpdb"), ".txt.gz")?;
    let mut live = Announcements::default();
    let (mut whole, mut steps, mut kept) = (0, 0, [0, 0]);
    let mut worst_slowed = 100.0f64;
    for path in &paths {
        let recording = load(&[path])?;
        let analysis = live.measure(&recording)?;
        whole += usize::from(analysis.summary.swing_ratio.is_some() && is_finite(&analysis));
        steps += analysis.steps.len();
        let slowed = altered(&recording, |frame, _| Some(frame.time_s * 3.5));
        let is_kept = |time_s: f64| (time_s * 100.0).round() % 4.0 == 0.0;
        let thinned = altered(&recording, |frame, _| is_kept(frame.time_s).then_some(frame.time_s));
        for (index, (changed, factor)) in [(slowed, 3.5), (thinned, 1.0)].iter().enumerate() {
            let theirs = analyze(changed)?.steps;
            let is_found = |step: &&Step| {
                nearest(&theirs, step.foot, step.contact_s * factor, |step| step.contact_s)
                    .is_some()
            };
            let count = analysis.steps.iter().filter(is_found).count();
            kept[index] += count;
            if index == 0 {
                worst_slowed = worst_slowed.min(percent(count, analysis.steps.len()));
            }
        }
    }
    let [contacts_ms, offs_ms] = live.delays_ms;
    let analysed =
        format!("gaitpdb: of {} walks, analysed with every number finite, %", paths.len());
    Ok(vec![
        Figure::new(analysed, Real, percent(whole, paths.len()), 0).at_least(100.0),
        Figure::new(
            "gaitpdb: live contact delay, 95th percentile, ms",
            Real,
            quantile(contacts_ms, 0.95),
            0,
        )
        .at_most(60.0),
        Figure::new(
            "gaitpdb: live foot-off delay, 95th percentile, ms",
            Real,
            quantile(offs_ms, 0.95),
            0,
        )
        .at_most(100.0),
        Figure::new(
            "gaitpdb: live contacts per 100 counted steps",
            Real,
            percent(live.contacts, steps),
            1,
        ),
        Figure::new(
            "gaitpdb slowed 3.5 times: steps kept, %",
            SemiSynthetic,
            percent(kept[0], steps),
            2,
        )
        .at_least(99.5),
        Figure::new(
            "gaitpdb slowed 3.5 times: steps kept in the worst walk, %",
            SemiSynthetic,
            worst_slowed,
            1,
        )
        .at_least(90.0),
        Figure::new("gaitpdb at 25 Hz: steps kept, %", SemiSynthetic, percent(kept[1], steps), 2)
            .at_least(99.5),
    ])
}

/// A maker's usual insole has nothing under the midfoot, so its load dips deeply in mid-stance.
fn four_sensors(data: &Path) -> anyhow::Result<Vec<Figure>> {
    const KEPT: [usize; 4] = [0, 5, 6, 7];
    let all = Layout::built_in("gaitpdb").context("no layout")?;
    let layout = Layout::placed("four", KEPT.map(|sensor| all.sensors()[sensor]).into())?;
    let (mut steps, mut kept, mut changes) = (0, 0, Vec::new());
    for path in files(&data.join("gaitpdb"), ".txt.gz")? {
        let (recording, mut session) = (load(&[path])?, Session::new(SessionOptions::default()));
        Foot::BOTH.into_iter().for_each(|foot| session.layout(foot, &layout));
        for Frame { foot, time_s, pressure, .. } in recording.frames() {
            session.frame(&Frame::new(foot, time_s, &KEPT.map(|sensor| pressure[sensor])));
        }
        let (whole, four) = (analyze(&recording)?, session.finish()?);
        let is_kept = |step: &&Step| {
            let found = nearest(&four.steps, step.foot, step.contact_s, |step| step.contact_s);
            found.is_some_and(|found| (found.off_s - step.off_s).abs() <= 0.1)
        };
        (steps, kept) =
            (steps + whole.steps.len(), kept + whole.steps.iter().filter(is_kept).count());
        let ratio = |of: &Analysis| Some(of.summary.left.swing_s? / of.summary.right.swing_s?);
        changes.push(ratio(&whole).zip(ratio(&four)).map_or(f64::INFINITY, |(a, b)| (a - b).abs()));
    }
    let figure = |what: &str, value, decimals| {
        Figure::new(
            format!("gaitpdb, heel, ball and toe sensors alone: {what}"),
            SemiSynthetic,
            value,
            decimals,
        )
    };
    Ok(vec![
        figure("steps kept, %", percent(kept, steps), 1).at_least(98.0),
        figure("median change of swing ratio", quantile(changes.clone(), 0.5), 2),
        figure("worst change of swing ratio", quantile(changes, 1.0), 2).at_most(0.3),
    ])
}
