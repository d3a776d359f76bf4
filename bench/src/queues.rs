//! The table and the plot of what criterion has measured.

use std::collections::BTreeMap;

use plotters::prelude::*;
use serde_json::Value;

use crate::workloads::WORKLOADS;
use crate::{Result, files, heading, target};

const OURS: [&str; 4] = ["SegmentedQueue", "TwoLockQueue", "LockFreeQueue", "CcFreeQueue"];
const PEERS: [&str; 4] = ["SegQueue", "concurrent-queue", "Mutex<VecDeque>", "mpsc"];

/// Median nanoseconds an item, by `workload/queue`.
fn medians() -> Result<BTreeMap<String, f64>> {
    let mut all = BTreeMap::new();
    for path in files(&target().join("criterion"), "new/benchmark.json") {
        let about: Value = serde_json::from_slice(&std::fs::read(&path)?)?;
        let estimates: Value =
            serde_json::from_slice(&std::fs::read(path.with_file_name("estimates.json"))?)?;
        let found = (
            about["full_id"].as_str(),
            estimates["median"]["point_estimate"].as_f64(),
            about["throughput"]["Elements"].as_f64(),
        );
        if let (Some(name), Some(time), Some(items)) = found {
            all.insert(name.to_string(), time / items);
        }
    }
    Ok(all)
}

fn plot(rows: &[(&str, Vec<f64>)]) -> Result<()> {
    let path = target().join("queues.svg");
    let page = SVGBackend::new(&path, (900, 480)).into_drawing_area();
    page.fill(&WHITE)?;
    let slowest = rows.iter().flat_map(|(_, times)| times).copied().fold(0.0, f64::max);
    for (column, area) in page.split_evenly((2, 2)).iter().enumerate() {
        let mut chart = ChartBuilder::on(area)
            .caption(WORKLOADS[column].0, ("sans-serif", 18))
            .margin(10)
            .x_label_area_size(35)
            .y_label_area_size(115)
            .build_cartesian_2d(0.0..slowest * 1.05, (0..rows.len() - 1).into_segmented())?;
        let name = |at: &SegmentValue<usize>| match at {
            SegmentValue::CenterOf(index) => rows[rows.len() - 1 - index].0.to_string(),
            _ => String::new(),
        };
        chart
            .configure_mesh()
            .disable_mesh()
            .x_label_formatter(&|it| format!("{it:.0}"))
            .y_label_formatter(&name)
            .x_desc("ns an item; less is faster")
            .draw()?;
        for (index, (queue, times)) in rows.iter().rev().enumerate() {
            let colour =
                if OURS.contains(queue) { RGBColor(38, 110, 170) } else { RGBColor(160, 160, 160) };
            let bar = Histogram::horizontal(&chart).style(colour.filled()).margin(3);
            chart.draw_series(bar.data([(index, times[column])]))?;
        }
    }
    println!("\nThe plot is {}.", path.display());
    Ok(page.present()?)
}

pub fn run() -> Result<()> {
    let medians = medians()?;
    let times = |queue: &str| -> Result<Vec<f64>> {
        let time = |workload: &&str| medians.get(&format!("{workload}/{queue}")).copied();
        let all: Option<Vec<f64>> = WORKLOADS.iter().map(|(name, _)| time(name)).collect();
        Ok(all.ok_or(format!("criterion has not measured {queue}"))?)
    };
    let mut rows = Vec::new();
    heading(&[&["ns an item"], &WORKLOADS.map(|(name, _)| name)[..]].concat());
    for queue in OURS.into_iter().chain(PEERS) {
        let times = times(queue)?;
        println!(
            "| `{queue}` |{}",
            times.iter().map(|it| format!(" {it:.0} |")).collect::<String>()
        );
        rows.push((queue, times));
    }
    plot(&rows)
}
