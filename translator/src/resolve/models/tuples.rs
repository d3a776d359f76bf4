//! The models that have to be written once for each length of tuple.

use std::fmt::Write;

use super::LONGEST_TUPLE;

/// `Clone`, `Copy`, `Default` and the comparisons for tuples, which have no variadic form.
pub fn impls() -> String {
    let mut text = String::new();
    for length in 0..=LONGEST_TUPLE {
        let each = |item: &dyn Fn(usize) -> String| (0..length).map(item).collect::<String>();
        let (tuple, clones) =
            (each(&|i| format!("T{i},")), each(&|i| format!("Clone::clone(&self.{i}),")));
        let defaults = each(&|i| format!("T{i}::default(),"));
        let (equal, unequal) = (
            each(&|i| format!("&& self.{i} == other.{i} ")),
            each(&|i| format!("|| self.{i} != other.{i} ")),
        );
        // All but the last are compared by `function`, until one is not `equal`.
        let lexical = |function: &str, equal: &str, decided: &str, last: &str| {
            let earlier = (0..length.saturating_sub(1)).map(|i| {
                format!("match {function}(&self.{i}, &other.{i}) {{ {equal} => {{}} order => return {decided} }}")
            });
            earlier.collect::<String>() + last
        };
        let last = length.saturating_sub(1);
        let order = |function: &str, equal: &str| match length {
            0 => equal.to_string(),
            _ => lexical(
                function,
                equal,
                "order",
                &format!("{function}(&self.{last}, &other.{last})"),
            ),
        };
        let (partial, is_equal) = ("PartialOrd::partial_cmp", "Some(std::cmp::Ordering::Equal)");
        let tests =
            [("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")].map(|(name, operator)| {
                let decided = format!("std::cmp::is_{name}(order)");
                let body = lexical(
                    partial,
                    is_equal,
                    &decided,
                    &format!("self.{last} {operator} other.{last}"),
                );
                format!("fn {name}(&self, other: &Self) -> bool {{ {body} }}")
            });
        let tests = if length == 0 { String::new() } else { tests.concat() };
        let (partial, total) =
            (order(partial, is_equal), order("Ord::cmp", "std::cmp::Ordering::Equal"));
        for (name, members) in [
            ("Ord", format!("fn cmp(&self, other: &Self) -> std::cmp::Ordering {{ {total} }}")),
            (
                "PartialOrd",
                format!(
                    "fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {{ {partial} }} {tests}"
                ),
            ),
            ("Copy", String::new()),
            ("Eq", String::new()),
            ("Clone", format!("fn clone(&self) -> Self {{ ({clones}) }}")),
            ("Default", format!("fn default() -> Self {{ ({defaults}) }}")),
            (
                "PartialEq",
                format!(
                    "fn eq(&self, other: &Self) -> bool {{ true {equal} }} fn ne(&self, other: &Self) -> bool {{ false {unequal} }}"
                ),
            ),
        ] {
            let parameters = each(&|i| format!("T{i}: {name},"));
            let _ = writeln!(text, "impl<{parameters}> {name} for ({tuple}) {{ {members} }}");
        }
    }
    text
}
