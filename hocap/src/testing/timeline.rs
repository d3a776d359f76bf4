//! Draws calls with one column for each thread, and time going down.

use std::fmt::Write;

pub struct Span {
    /// 0 for the main thread.
    pub column: usize,
    pub call: String,
    pub start: usize,
    /// When it returned, and its result.
    pub end: Option<(usize, String)>,
}

/// No two of the times are the same.
pub fn draw(constructor: &str, columns: usize, spans: &[Span]) -> String {
    let times = spans.iter().map(|span| span.end.as_ref().map_or(span.start, |(end, _)| *end));
    let never = times.max().map_or(0, |last| last + 1);
    let mut rows = vec![vec![String::new(); columns]; never + 1];
    for Span { column, call, start, end } in spans {
        let (end, outcome) = match end {
            Some((end, result)) => (*end, format!("= {result}")),
            None => (never, "does not return".into()),
        };
        rows[*start..end].iter_mut().for_each(|row| row[*column] = "│".into());
        // A call that nothing overlaps takes one row.
        (rows[*start][*column], rows[end][*column]) = match start + 1 == end {
            true => (String::new(), format!("{call} {outcome}")),
            false => (format!("┌ {call}"), format!("└ {outcome}")),
        };
    }
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty() && cell != "│"));
    let heading = |column| if column == 0 { "main".into() } else { format!("thread {column}") };
    let first = |column| if column == 0 { constructor.into() } else { String::new() };
    rows.splice(..0, [(0..columns).map(heading).collect(), (0..columns).map(first).collect()]);
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 3;
    rows.iter().fold(String::new(), |mut text, row| {
        let cells =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column)));
        let _ = writeln!(text, "{}", cells.collect::<String>().trim_end());
        text
    })
}
