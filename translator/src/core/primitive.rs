//! The operations that the library models are built from: those of `models/primitive.rs`.

use super::builder::Builder;
use super::{Atomic, Callee, Constant, Local, Note, Operation, Rvalue, Statement};
use crate::diagnostic::Diagnostic;
use crate::infer::BinaryOp;
use crate::types::{Head, Ty};

pub fn arithmetic(name: &str) -> Option<BinaryOp> {
    Some(match name {
        "add" => BinaryOp::Add,
        "subtract" => BinaryOp::Sub,
        "multiply" => BinaryOp::Mul,
        "quotient" => BinaryOp::Div,
        "remainder" => BinaryOp::Rem,
        "shift_left" => BinaryOp::Shl,
        "shift_right" => BinaryOp::Shr,
        _ => return None,
    })
}

fn atomic(name: &str) -> Option<Atomic> {
    Some(match name {
        "load" => Atomic::Load,
        "store" => Atomic::Store,
        "exchange" => Atomic::Exchange,
        "compare_exchange" | "compare_exchange_weak" => Atomic::CompareExchange,
        "fetch_and_add" => Atomic::FetchAdd,
        _ => return None,
    })
}

impl Builder<'_> {
    pub fn primitive(
        &mut self,
        name: &str,
        args: &[Ty],
        operands: Vec<Local>,
        output: Ty,
    ) -> Local {
        if let Some(op) = arithmetic(name) {
            return self.apply(output, Operation::Binary(op), operands);
        } else if let Some(atomic) = atomic(name) {
            if atomic == Atomic::CompareExchange {
                self.compares_pointers(vec![operands[1]]);
            }
            let callee = if name.ends_with("weak") {
                Callee::library("cmpxchg_weak", [])
            } else {
                Callee::Atomic(atomic)
            };
            return self.invoke(output, callee, operands);
        }
        let int = args.first().and_then(Ty::int);
        match (name, int) {
            ("wrap" | "within", _) => {
                let value = self.apply(args[0].clone(), Operation::Identity, operands);
                self.ranged(name, output, value)
            }
            ("minimum", Some(int)) => self.constant(output, Constant::Int(int.min())),
            ("maximum", Some(int)) => self.constant(output, Constant::Int(int.max())),
            ("bits", Some(int)) => self.constant(output, Constant::Int(int.bits.into())),
            ("unbounded", _) => self.constant(output, Constant::Bool(self.frame().no_overflow)),
            ("same", _) => self.apply(output, Operation::Identity, operands),
            ("cells", _) => self.reinterpreted(operands[0], output),
            ("cast", _) => self.cast(operands[0], output),
            ("null", _) => self.constant(output, Constant::Null),
            ("nowhere", _) => self.constant(output, Constant::Nowhere),
            ("is_null", _) => {
                let null = self.constant(args[0].clone().pointer(), Constant::Null);
                self.apply(output, Operation::Binary(BinaryOp::Eq), vec![operands[0], null])
            }
            ("offset", _) => {
                let stride = self.constant(self.program.usize(), Constant::Stride(args[0].clone()));
                let cells = self.apply(
                    self.program.usize(),
                    Operation::Binary(BinaryOp::Mul),
                    vec![operands[1], stride],
                );
                self.apply(output, Operation::Offset, vec![operands[0], cells])
            }
            ("overwrite" | "drop_in_place", _) => self.scoped(true, |this| {
                let pointer =
                    this.apply(args[0].clone().pointer(), Operation::Identity, vec![operands[0]]);
                let pointer = this.hold(pointer);
                let place = this.target_of(&pointer);
                match operands.get(1) {
                    Some(value) => this.store(place, *value),
                    None => this.glue(&place),
                }
                this.unit()
            }),
            ("detach", _) => {
                if self.needs_drop(&args[0]) {
                    let what = "a thread that is not joined and whose result has a destructor";
                    self.emit(Statement::Note(Note::Refuses(Box::new(Diagnostic::unsupported(
                        self.site, what, "join it",
                    )))));
                }
                self.unit()
            }
            ("retire", _) => {
                self.emit(Statement::Note(Note::Retires(args[0].clone())));
                self.unit()
            }
            ("coincide", _) if self.program.is_empty_type(&args[0], self.owner) => {
                self.constant(output, Constant::Bool(false))
            }
            ("coincide", _) => self.apply(output, Operation::Binary(BinaryOp::Eq), operands),
            ("thunk" | "lambda", _) => {
                self.lambda(if name == "thunk" { &[] } else { &args[..1] }, operands[0], output)
            }
            _ => self.refuse(
                format_args!("the primitive `{name}` at this type"),
                "this is a bug in hocap",
            ),
        }
    }

    fn lambda(&mut self, inputs: &[Ty], closure: Local, output: Ty) -> Local {
        let parameters: Vec<Local> = inputs.iter().map(|ty| self.operand(ty.clone())).collect();
        parameters.iter().for_each(|parameter| self.locals[parameter.0].name = Some("old".into()));
        let body = self.nested(|this| {
            let inputs = Ty::new(Head::Tuple, inputs.iter().cloned());
            let tuple = this.apply(inputs.clone(), Operation::Tuple, parameters.clone());
            let result = this.call(
                this.program.known.call_once,
                [this.type_of(closure), inputs].into(),
                vec![closure, tuple],
            );
            this.emit(Statement::Return(result));
        });
        let lambda = self.compute(output, Rvalue::Lambda(parameters, body));
        self.emit(Statement::Dead(closure));
        lambda
    }
}
