//! The goals that a proof leaves open, or fails on. Coq prints them only while it reads the file.

use super::Finding;
use super::toolchain::{Coq, Tool};
use crate::output::disk::Folder;

/// What Coq prints for this text, whether or not it accepts it.
fn replay(folder: &Folder, coq: &Coq, text: &[u8]) -> Option<String> {
    let file = folder.own("scratch/replay.v");
    std::fs::write(&file, text).ok()?;
    let mut command = coq.command(Tool::Compiler);
    command
        .args(["-q", "-noglob", "-w", "-all", "-R", "../../default", "hocap", "replay.v"])
        .current_dir(file.parent()?);
    Some(String::from_utf8_lossy(&command.output().ok()?.stdout).into())
}

/// Every goal has Iris's parameters among its hypotheses, and they tell the reader nothing.
fn without_boilerplate(goal: &str) -> String {
    let is_telling = |line: &&str| {
        let ty = line.split_once(" : ").map_or("", |(_, ty)| ty.trim_matches(['(', ')']));
        !["gFunctors", "heapGS Σ", "hocapG Σ", "val → iPropI Σ"].contains(&ty)
    };
    goal.trim_end().lines().filter(is_telling).collect::<Vec<_>>().join("\n")
}

pub fn holes(folder: &Folder, coq: &Coq, file: &str) -> Vec<Finding> {
    let text = std::fs::read_to_string(folder.path.join(file)).unwrap_or_default();
    let line_of =
        |needle: &str| text.lines().position(|line| line.contains(needle)).map(|index| index + 1);
    let finding = |printed: &str| {
        let (label, goal) = printed.split("hocap-hole-end").next()?.split_once('\n')?;
        let line =
            line_of(&format!("hole {}", label.trim())).or_else(|| line_of("holes.")).unwrap_or(1);
        let label = label.trim().trim_matches('"');
        Some(Finding {
            message: format!("a goal is left at the hole `{label}`"),
            label: Some(label.into()),
            place: Some((file.into(), line)),
            goal: Some(without_boilerplate(goal)),
        })
    };
    let mut found: Vec<Finding> = replay(folder, coq, text.as_bytes())
        .unwrap_or_default()
        .split("hocap-hole ")
        .skip(1)
        .filter_map(finding)
        .collect();
    // Goals with the same hypotheses are shown as one list.
    found.dedup_by(|next, first| {
        let (Some(goal), Some(more)) = (&mut first.goal, &next.goal) else { return false };
        let shared = more.rsplit_once("====\n").filter(|(given, _)| goal.starts_with(given));
        let conclusion = shared.filter(|_| first.label == next.label).map(|(_, it)| it);
        conclusion.inspect(|it| *goal += &format!("\nand {it}")).is_some()
    });
    let inherited = || Finding {
        message: "it uses a proof that has holes".into(),
        place: Some((file.into(), line_of("use ").unwrap_or(1))),
        ..Finding::default()
    };
    if found.is_empty() { vec![inherited()] } else { found }
}

/// The goals before the sentence that has this line, from 1, and byte, from 0.
pub fn before(
    folder: &Folder,
    coq: &Coq,
    file: &str,
    line: usize,
    column: usize,
) -> Option<String> {
    const MARK: &str = "hocap_goals_follow";
    let text = std::fs::read(folder.path.join(file)).ok()?;
    let start: usize =
        text.split_inclusive(|byte| *byte == b'\n').take(line - 1).map(<[u8]>::len).sum();
    let earlier = text.get(..start + column)?;
    let end =
        earlier.windows(2).rposition(|pair| pair[0] == b'.' && pair[1].is_ascii_whitespace())?;
    let printed = replay(
        folder,
        coq,
        &[&earlier[..=end], format!("\nLocate {MARK}.\nShow.\n").as_bytes()].concat(),
    )?;
    Some(printed.split_once(MARK)?.1.trim().to_string()).filter(|goals| !goals.is_empty())
}
