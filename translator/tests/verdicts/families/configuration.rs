//! Features and `cfg`s are those of the build that Cargo makes.

use crate::claim::Claim;
use crate::generator::Generator;
use crate::integers::constant;
use crate::workspace::Route;

const ROUTES: [Route; 9] = [
    Route::Nobody,
    Route::Default,
    Route::Dependency,
    Route::DevDependency,
    Route::ThisTarget,
    Route::OtherTarget,
    Route::ProcMacro,
    Route::OtherMember,
    Route::BuildScript,
];

/// The workspace's `.cargo/config.toml` sets some of these.
const FLAGS: [&str; 5] = [
    "configured",
    "level = \"2\"",
    "level = \"3\"",
    "all(configured, not(test))",
    "any(unheard_of, level = \"2\")",
];

pub fn generate(generator: &mut Generator) -> Claim {
    let (int, off, module) = (generator.int(), generator.small(), generator.module.clone());
    let on = off + generator.small();
    let route = generator.random.chance(75).then(|| generator.random.pick(&ROUTES));
    let condition = match route {
        None => generator.random.pick(&FLAGS).into(),
        Some(Route::BuildScript) if generator.random.chance(50) => module.clone(),
        Some(_) => format!("feature = {module:?}"),
    };
    let (items, usage) = generator.one_of([
        (
            format!("pub const VALUE: {int} = if cfg!({condition}) {{ {on} }} else {{ {off} }};"),
            "VALUE",
        ),
        (
            format!(
                "#[cfg({condition})]
                pub const VALUE: {int} = {on};
                #[cfg(not({condition}))]
                pub const VALUE: {int} = {off};"
            ),
            "VALUE",
        ),
        (
            format!(
                "pub fn value() -> {int} {{
                    #[cfg({condition})]
                    return {on};
                    {off}
                }}"
            ),
            "value()",
        ),
    ]);
    let claimed = generator.either(on, off);
    if route.is_none() {
        let mut claim = constant(generator, int, claimed, usage);
        claim.source += &items;
        return claim;
    }
    let claim = constant(generator, int, claimed, &format!("switches::{module}::{usage}"));
    Claim { files: vec![(format!("switches/src/{module}.rs"), items)], route, ..claim }
}
