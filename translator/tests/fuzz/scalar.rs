//! Expressions that give an integer or a `bool`.

use crate::generator::Generator;
use crate::scope::Access;
use crate::types::{Int, Ty};

const TOTAL_METHODS: [&str; 8] = [
    "wrapping_add",
    "wrapping_sub",
    "wrapping_mul",
    "saturating_add",
    "saturating_sub",
    "saturating_mul",
    "min",
    "max",
];
const CHECKED: [&str; 5] = ["add", "sub", "mul", "div", "rem"];
const UPDATES: [&str; 9] = [
    "swap",
    "fetch_add",
    "fetch_sub",
    "fetch_and",
    "fetch_or",
    "fetch_xor",
    "fetch_nand",
    "fetch_min",
    "fetch_max",
];

impl Generator {
    /// For a context that decides the type.
    pub fn inferred(&mut self, int: Int) -> String {
        match self.random.chance(35) {
            true => int.literal(&mut self.random),
            false => self.expr(&Ty::Int(int)),
        }
    }

    pub fn integer(&mut self, int: Int) -> String {
        let ty = &Ty::Int(int);
        if self.random.chance(50)
            && let Some(text) = self.shared_update(int)
        {
            return text;
        }
        match self.random.below(16) {
            0 | 1 => {
                let method = self.random.pick(&TOTAL_METHODS);
                format!("{}.{method}({})", self.expr(ty), self.inferred(int))
            }
            2 => {
                let method = self.random.pick(&CHECKED);
                format!("{}.checked_{method}({}).unwrap_or(9)", self.expr(ty), self.inferred(int))
            }
            3 | 4 => {
                let operator = self.random.pick(&["+", "*", "&", "|", "^"]);
                format!("({} % 11 {operator} ({} % 11))", self.expr(ty), self.expr(ty))
            }
            5 => {
                let operator = self.random.pick(&["+", "-", "*", "/", "%", "&", "|", "^"]);
                format!("({} {operator} {})", self.expr(ty), self.inferred(int))
            }
            6 => {
                let operator = self.random.pick(&["/", "%"]);
                format!("({} {operator} ({} | 1))", self.expr(ty), self.expr(ty))
            }
            7 => {
                let (operator, by) = (self.random.pick(&["<<", ">>"]), Int::any(&mut self.random));
                let (value, by) = (self.expr(ty), self.expr(&Ty::Int(by)));
                format!("({value} {operator} ({by} & {}))", int.bits() - 1)
            }
            8 => {
                let negates = int.is_signed() && self.random.chance(50);
                format!("({}{})", if negates { "-" } else { "!" }, self.expr(ty))
            }
            9 => {
                let method = self.random.pick(&["wrapping_shl", "wrapping_shr", "rotate_left"]);
                format!("{}.{method}({})", self.expr(ty), self.inferred(Int("u32")))
            }
            10 => self.late_inference(int),
            11 | 12 => {
                let source = Ty::Int(Int::any(&mut self.random));
                let source = self.random.pick(&[&source, &source, &Ty::Bool, &Ty::Level]);
                format!("({} as {int})", self.expr(source))
            }
            _ => {
                let (source, method) = (self.ty(), self.random.pick(&["digest", "into_digest"]));
                format!("({}.{method}() as {int})", self.expr(&source))
            }
        }
    }

    /// Literals whose width shows before anything has decided it, if anything ever does.
    fn late_inference(&mut self, int: Int) -> String {
        let (name, seed) = (self.name("n"), self.random.below(128));
        let shown = format!("let {name} = {seed} << 6; l.note((!{name} >> 1) as u64);");
        match self.random.below(4) {
            0 => format!("({{ {shown} {name} as {int} }})"),
            1 => format!("({{ {shown} {} ^ {name} }})", self.expr(&Ty::Int(int))),
            2 => format!("({{ {shown} choose(true, {name}, {}) }})", self.expr(&Ty::Int(int))),
            _ => format!("({{ {shown} let late: [{int}; 1] = [{name}]; late[0] }})"),
        }
    }

    /// A change behind a shared reference, which gives the old value.
    pub fn shared_update(&mut self, int: Int) -> Option<String> {
        let place = self.place(Access::Read, |it| [Ty::Atomic(int), Ty::Cell(int)].contains(it))?;
        let call = self.borrowing(&place, Access::Read, |this| match place.ty {
            Ty::Cell(_) => format!("replace({})", this.inferred(int)),
            _ if this.random.chance(25) => format!(
                "compare_exchange({}, {}, SeqCst, SeqCst).unwrap_or_else(|seen| !seen)",
                this.inferred(int),
                this.inferred(int)
            ),
            _ => format!("{}({}, SeqCst)", this.random.pick(&UPDATES), this.inferred(int)),
        });
        Some(format!("{}.{call}", place.text))
    }

    pub fn boolean(&mut self) -> String {
        match self.random.below(8) {
            0..3 => {
                let operator = self.random.pick(&["&&", "||", "&&", "||", "&", "|", "^", "<"]);
                let left = self.expr(&Ty::Bool);
                format!("({left} {operator} {})", self.scoped(|this| this.expr(&Ty::Bool)))
            }
            3 => format!("(!{})", self.expr(&Ty::Bool)),
            4 => {
                let ty = self.ty();
                let subject = self.value(&ty);
                let arm = self.scoped(|this| this.arm(&ty, Access::Move));
                // hocap refuses an item in the arguments of a built-in macro.
                if subject.contains("macro_rules!") || arm.contains("macro_rules!") {
                    format!("(match ({subject}) {{ {arm} => true, _ => false }})")
                } else {
                    format!("matches!({subject}, {arm})")
                }
            }
            5 | 6
                if let ty = self.ty()
                    && ty.is_comparable() =>
            {
                let operator = self.random.pick(&["==", "!="]);
                format!("({} {operator} {})", self.value(&ty), self.expr(&ty))
            }
            _ => {
                let int = Int::any(&mut self.random);
                let operator = self.random.pick(&["<", "<=", ">", ">=", "==", "!="]);
                format!("({} {operator} {})", self.expr(&Ty::Int(int)), self.inferred(int))
            }
        }
    }
}
