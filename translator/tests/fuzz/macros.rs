//! Calls of the prelude's macros, and macros that are defined on the spot.

use crate::generator::Generator;
use crate::scope::Access;
use crate::types::Ty;

impl Generator {
    pub fn macro_call(&mut self, ty: &Ty) -> String {
        match self.random.below(3) {
            0 => {
                let other = self.ty();
                format!("second!(l, {}, {})", self.expr(&other), self.expr(ty))
            }
            1 => {
                let before: String =
                    (0..self.random.below(3)).map(|_| self.seen() + "; ").collect();
                format!("last!(l: {before}=> {})", self.expr(ty))
            }
            _ => format!("typed!({ty}, {})", self.expr(ty)),
        }
    }

    pub fn macro_statement(&mut self) -> String {
        let ty = self.ty();
        match self.random.below(3) {
            0 if let Some(place) = self.place(Access::Read, |_| true) => {
                // The macro means the variable that was there at its definition.
                let (name, event) = (self.name("look"), self.event());
                let variable = self.variables[place.variable].text.replace(['(', '*', ')'], "");
                format!(
                    "{{\nmacro_rules! {name} {{ () => {{ l.see(&{}) }} }}\n\
                     let {variable} = l.mark({event});\n{name}!();\n}}\n",
                    place.text
                )
            }
            1 => format!("keep!(l, {});\n", self.expr(&ty)),
            _ => {
                let value = self.expr(&ty);
                format!("define!({}: {ty} = {value});\n", self.declare(&ty, Access::Move))
            }
        }
    }

    fn seen(&mut self) -> String {
        let ty = self.ty();
        self.value(&ty)
    }
}
