//! The kinds of claim. A family makes sound and faulty code alike, and does not say which is which.

mod arithmetic;
mod assumptions;
mod casts;
mod configuration;
mod constructors;
mod debug_assert;
mod destructors;
mod ghost;
mod moves;
mod mutation;
mod old;
mod result;
mod unwinding;

use crate::claim::Claim;
use crate::generator::Generator;

#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    pub generate: fn(&mut Generator) -> Claim,
}

const FAMILIES: [Family; 13] = [
    Family { name: "arithmetic", generate: arithmetic::generate },
    Family { name: "casts", generate: casts::generate },
    Family { name: "old", generate: old::generate },
    Family { name: "result", generate: result::generate },
    Family { name: "constructors", generate: constructors::generate },
    Family { name: "mutation", generate: mutation::generate },
    Family { name: "moves", generate: moves::generate },
    Family { name: "destructors", generate: destructors::generate },
    Family { name: "ghost", generate: ghost::generate },
    Family { name: "debug_assert", generate: debug_assert::generate },
    Family { name: "unwinding", generate: unwinding::generate },
    Family { name: "assumptions", generate: assumptions::generate },
    Family { name: "configuration", generate: configuration::generate },
];

/// All of them, or the one that `HOCAP_VERDICT_FAMILY` names.
pub fn selected() -> Vec<Family> {
    let Ok(name) = std::env::var("HOCAP_VERDICT_FAMILY") else { return FAMILIES.into() };
    match FAMILIES.into_iter().find(|family| family.name == name) {
        Some(family) => vec![family],
        None => panic!("HOCAP_VERDICT_FAMILY is none of {:?}", FAMILIES.map(|it| it.name)),
    }
}
