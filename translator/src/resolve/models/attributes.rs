//! What the attributes of a model say. `models/README.md` describes each.

use std::str::FromStr;

use cargo_metadata::semver::Version;
use syn::{Attribute, Error, Expr, ExprLit, Lit};

use crate::resolve::builtin::{Annotation, Macro, Primitive, Support, Walk};

/// What a model's function stands for.
#[derive(Clone, Default, PartialEq)]
pub enum Meaning {
    #[default]
    Body,
    Primitive(Primitive),
    Library {
        function: Support,
        takes_layouts: bool,
    },
    Macro(Macro),
    Annotation(Annotation),
}

/// All of it is empty on an item that is not a model.
#[derive(Clone, Default)]
pub struct Model {
    pub meaning: Meaning,
    pub layout: Option<String>,
    pub assumes: Option<String>,
    /// A package, and its first version that behaves as the model does.
    pub since: Option<(String, Version)>,
    pub walk: Option<Walk>,
    pub is_interior: bool,
    pub is_wrapper: bool,
    pub is_raw: bool,
    pub is_zero_sized: bool,
    /// Whether rustc may not find the real item where we find this model.
    pub is_loose: bool,
    pub is_logic: bool,
    /// A type that annotations see as a list, or a method that they see as one of `ListMethod`.
    pub is_list: bool,
    pub is_exact: bool,
    pub can_be_poisoned: bool,
    pub iterates: bool,
    pub adapts: bool,
    pub forges: bool,
    pub has_tags: bool,
    pub only_reads: bool,
    pub leaks: bool,
    pub frees: bool,
    pub forks: bool,
    /// Annotations see it as a power in mathematics.
    pub is_power: bool,
}

impl Model {
    pub fn parse(name: &str, attributes: &[Attribute]) -> syn::Result<Self> {
        let mut model = Self::default();
        for attribute in attributes {
            model.add(name, attribute)?;
        }
        Ok(model)
    }

    fn add(&mut self, name: &str, attribute: &Attribute) -> syn::Result<()> {
        match attribute.path().require_ident()?.to_string().as_str() {
            "primitive" => {
                let written = text(attribute).unwrap_or_else(|_| name.into());
                self.meaning = Meaning::Primitive(known(&written, attribute)?);
            }
            "library" => {
                let written = text(attribute)?;
                let bare = written.strip_suffix("()");
                let function = known(bare.unwrap_or(&written), attribute)?;
                self.meaning = Meaning::Library { function, takes_layouts: bare.is_none() };
            }
            "as_macro" => self.meaning = Meaning::Macro(known(name, attribute)?),
            "as_attribute" => self.meaning = Meaning::Annotation(known(name, attribute)?),
            "layout" => self.layout = Some(text(attribute)?),
            "assumes" => self.assumes = Some(text(attribute)?),
            "walk" => self.walk = Some(known(&text(attribute)?, attribute)?),
            "since" => {
                let written = text(attribute)?;
                let (package, version) = written.split_once('@').unwrap_or_default();
                self.since = Some((package.into(), known(version, attribute)?));
            }
            "interior" => self.is_interior = true,
            "wrapper" => self.is_wrapper = true,
            "raw" => self.is_raw = true,
            "zero_sized" => self.is_zero_sized = true,
            "loose" => self.is_loose = true,
            "logic" => self.is_logic = true,
            "list" => self.is_list = true,
            "poisons" => self.can_be_poisoned = true,
            "exact" => self.is_exact = true,
            "iterates" => self.iterates = true,
            "adapts" => self.adapts = true,
            "tags" => self.has_tags = true,
            "forges" => self.forges = true,
            "only_reads" => self.only_reads = true,
            "leaks" => self.leaks = true,
            "frees" => self.frees = true,
            "power" => self.is_power = true,
            "forks" => self.forks = true,
            "doc" | "macro_export" | "derive" | "default" | "repr" => {}
            _ => return Err(Error::new_spanned(attribute, "no model takes this attribute")),
        }
        Ok(())
    }
}

/// The string in `#[name = "string"]`.
fn text(attribute: &Attribute) -> syn::Result<String> {
    match &attribute.meta.require_name_value()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Ok(text.value()),
        other => Err(Error::new_spanned(other, "expected a string")),
    }
}

fn known<T: FromStr>(word: &str, attribute: &Attribute) -> syn::Result<T> {
    let unknown = |_| Error::new_spanned(attribute, format!("`{word}` is not known here"));
    word.parse().map_err(unknown)
}
