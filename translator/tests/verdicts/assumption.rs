//! What a result may list beside `proved`.

/// The words that say what kind it is, and the item that it is about, if any.
pub struct Assumption {
    kind: &'static str,
    item: String,
}

impl Assumption {
    pub fn named(name: &str) -> Self {
        Self::about("", name)
    }

    /// As in `about("unproved", "Type::f")`.
    pub fn about(kind: &'static str, item: &str) -> Self {
        Self { kind, item: item.into() }
    }

    /// A listed item may have its module's path before it.
    pub fn is(&self, listed: &str) -> bool {
        let (kind, path) = listed.rsplit_once(' ').unwrap_or(("", listed));
        let module = path.strip_suffix(&self.item);
        kind == self.kind && module.is_some_and(|it| it.is_empty() || it.ends_with("::"))
    }
}

#[test]
fn only_the_same_kind_and_item_match() {
    let method = Assumption::about("unproved", "Gauge1::set");
    assert!(method.is("unproved Gauge1::set") && method.is("unproved case1::Gauge1::set"));
    assert!(!method.is("unproved BigGauge1::set") && !method.is("trusted Gauge1::set"));
    assert!(!Assumption::about("unproved", "Gauge1").is("unproved moves of Gauge1"));
    assert!(Assumption::named("no_poison").is("no_poison"));
    assert!(!Assumption::named("no_poison").is("unsafe_rules"));
}
