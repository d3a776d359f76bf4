use crate::diagnostic::Diagnostic;
use crate::resolve::DefId;
pub struct Refutation {
    pub diagnostic: Diagnostic,
    pub counterexample: serde_json::Value,
}
pub struct Outline {
    pub notes: Vec<Diagnostic>,
}
impl Outline {
    pub fn new(
        _p: &crate::heaplang::print::Printer,
        _a: DefId,
        _m: Vec<DefId>,
    ) -> Result<Self, Vec<Diagnostic>> {
        Ok(Self { notes: vec![] })
    }
    pub fn specification(&self) -> crate::logic::Piece {
        Default::default()
    }
    pub fn certificate(&self, _m: DefId) -> String {
        String::new()
    }
    pub fn refute(&self, _m: DefId, _r: bool) -> Result<Vec<Refutation>, Diagnostic> {
        Ok(vec![])
    }
    pub fn lock_lemmas(&self, _f: impl Fn(DefId) -> String) -> Option<(Vec<String>, Vec<String>)> {
        None
    }
}
