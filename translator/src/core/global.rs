//! Statics. One that nothing can change is a constant. HeapLang has no globals, so the address of
//! any other comes from the caller.

use super::builder::Builder;
use super::{Callee, Local, LocalKind, Need, Note, Program, Statement};
use crate::resolve::{DefId, DefKind};
use crate::types::Ty;

impl Program {
    pub fn is_constant_static(&self, id: DefId) -> bool {
        let DefKind::Static(syntax) = self[id].kind else { return false };
        let parts = self.reachable(std::slice::from_ref(&self.signature(id).output), id, |_| true);
        let may_change = |part: &Ty| {
            self.is_interior(part) || part.is_foreign() || self.raw_target(part).is_some()
        };
        !matches!(syntax.mutability, syn::StaticMutability::Mut(_)) && !parts.iter().any(may_change)
    }
}

impl Builder<'_> {
    pub fn static_address(&mut self, id: DefId, ty: Ty) -> Local {
        if self.program.is_constant_static(id) {
            // Here each use has an address of its own.
            self.emit(Statement::Note(Note::Frees));
            return self.made_static(id);
        }
        if self.frames.iter().any(|frame| self.program.is_constant_static(frame.def)) {
            self.refuse(
                "a static whose value is read from one that can change",
                "use a `const` for both",
            );
        }
        self.errors.extend(self.program.check_attributes(id).err());
        self.invoke(ty, Callee::Need(Need::Static(id)), Vec::new())
    }

    /// The address of its initial value, which is never dropped or freed.
    pub fn made_static(&mut self, id: DefId) -> Local {
        let value = self.inline(id, [].into(), Vec::new(), false);
        let home = self.local(self.type_of(value), LocalKind::Static);
        self.store_in(home, value);
        self.address(&self.whole(home))
    }
}
