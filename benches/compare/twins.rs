//! Times each workload beside its twin, and beside an older tru2c if `BASELINE` names one.

use std::path::Path;
use std::{env, io};

use crate::measure::{ROUNDS, Run, all_alike};
use crate::scratch::Scratch;
use crate::table::{Table, summarise};
use crate::workload::{Group, Workload};

/// Prints a table for each group. A workload's twin may be another of `all`.
pub fn compare(scratch: &Scratch, wanted: &[&Workload], all: &[Workload]) -> io::Result<()> {
    let baseline = env::var_os("BASELINE");
    let baseline = baseline.as_ref().map(Path::new);
    if let Some(missing) = baseline.filter(|path| !path.is_file()) {
        return Err(io::Error::other(format!("BASELINE is {}, which is not a file", missing.display())));
    }
    for group in Group::ALL {
        let (title, ours, twin) = match group {
            Group::Tru => ("tru beside plain C", "tru2c", "Plain C"),
            Group::BigValues => ("Small values beside a big one", "With", "Without"),
            Group::Gmp => ("Long integers beside GMP", "tru2c", "GMP"),
            Group::Others => ("The other languages", "tru2c", "Plain C"),
        };
        let older = if baseline.is_some() { " | Baseline, s | Ratio to baseline" } else { "" };
        let columns =
            format!("Workload | Job | {ours}, s | {twin}, s | Ratio | {ours}, MiB | {twin}, MiB{older}");
        let mut table = Table::new(title, &columns);
        let (mut ratios, mut changes) = (Vec::new(), Vec::new());
        for workload in wanted.iter().filter(|workload| workload.group() == group) {
            let Some(runs) = build(scratch, workload, all, baseline)? else { continue };
            let costs = all_alike(runs, ROUNDS)?;
            let (Workload { name, job, .. }, ours, twin) = (workload, costs[0], costs[1]);
            let ratio = ours.seconds / twin.seconds;
            ratios.push((name.as_str(), ratio));
            let older = match costs.get(2) {
                Some(older) => {
                    let change = ours.seconds / older.seconds;
                    changes.push((name.as_str(), change));
                    format!(" | {:.3} | {change:.2}", older.seconds)
                }
                None => baseline.map_or("", |_| " | cannot build |").into(),
            };
            table.row(&format!(
                "`{name}` | {job} | {:.3} | {:.3} | {ratio:.2} | {:.0} | {:.0}{older}",
                ours.seconds, twin.seconds, ours.peak_mib, twin.peak_mib
            ));
        }
        if group == Group::Tru {
            summarise("Ratios", ratios);
        }
        summarise("Ratios to the baseline", changes);
    }
    Ok(())
}

/// Runs of the workload, of its twin, and of the baseline's build if it can make one.
fn build(
    scratch: &Scratch,
    workload: &Workload,
    all: &[Workload],
    baseline: Option<&Path>,
) -> io::Result<Option<Vec<Run>>> {
    let Workload { name, source, flags, .. } = workload;
    let input = scratch.path("input");
    workload.write_input(&input)?;
    let twin = if let Some(like) = &workload.like {
        let twin = all.iter().find(|other| other.name == *like);
        let twin = twin.ok_or_else(|| io::Error::other(format!("there is no workload `{like}`")))?;
        let input = scratch.path("other-input");
        twin.write_input(&input)?;
        scratch.build(&twin.source, &twin.flags, &input)?
    } else if workload.group() == Group::Gmp {
        let Ok(twin) = scratch.build_twin(source, "-O2 -lgmp", &input) else {
            eprintln!("\nLeft out: `{name}`. Install GMP, such as Debian's libgmp-dev.");
            return Ok(None);
        };
        twin
    } else {
        scratch.build_twin(source, "-O2", &input)?
    };
    let mut runs = vec![scratch.build(source, flags, &input)?.0, twin.0];
    runs.extend(baseline.and_then(|older| scratch.build_with(older, source, flags, &input).ok()));
    Ok(Some(runs))
}
