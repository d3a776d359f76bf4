//! Lists as the state of a specification: their methods, and when they only hold elements.

use crate::core::Program;
use crate::infer::ExprKind;
use crate::resolve::DefId;
use crate::types::Ty;

/// A `#[logic]` method of `Vec` or `VecDeque`. The back of a `Vec` is its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListMethod {
    New,
    Len,
    IsEmpty,
    Contains,
    Clear,
    PushBack,
    PushFront,
    PopBack,
    PopFront,
    Front,
    Back,
    Get,
}

impl ListMethod {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "new" => Self::New,
            "len" => Self::Len,
            "is_empty" => Self::IsEmpty,
            "contains" => Self::Contains,
            "clear" => Self::Clear,
            "push" | "push_back" => Self::PushBack,
            "push_front" => Self::PushFront,
            "pop" | "pop_back" => Self::PopBack,
            "pop_front" => Self::PopFront,
            "first" | "front" => Self::Front,
            "last" | "back" => Self::Back,
            "get" => Self::Get,
            _ => return None,
        })
    }

    /// Whether it never looks at an element that stays in the list.
    fn only_moves(self) -> bool {
        match self {
            Self::New
            | Self::Len
            | Self::IsEmpty
            | Self::Clear
            | Self::PushBack
            | Self::PushFront
            | Self::PopBack
            | Self::PopFront => true,
            Self::Contains | Self::Front | Self::Back | Self::Get => false,
        }
    }
}

/// Whether the state is a list, and the operations only move its elements in and out.
pub fn is_container(program: &Program, state: &Ty, operations: &[(DefId, DefId)]) -> bool {
    let Some(element) = state
        .args
        .first()
        .filter(|_| state.adt().is_some_and(|adt| program.model_attribute(adt, "logic").is_some()))
    else {
        return false;
    };
    let only_moves = |(_, model): &(DefId, DefId)| {
        let Some(body) = program.body(*model) else { return false };
        let (mut is_moving, mut pushed, mut pops) = (true, Vec::new(), false);
        body.value.each(|part| match &part.kind {
            ExprKind::Call(id, _, operands) if program.model_attribute(*id, "logic").is_some() => {
                let method = ListMethod::named(&program[*id].name);
                is_moving &= method.is_some_and(ListMethod::only_moves);
                pops |= matches!(method, Some(ListMethod::PopBack | ListMethod::PopFront));
                pushed.extend(operands.get(1).map(|it| {
                    if let ExprKind::Variable(variable) = it.kind { Some(variable) } else { None }
                }));
            }
            // Anything else that makes an element, or could copy one.
            ExprKind::Call(..) | ExprKind::Index(..) => {
                is_moving &= !part.ty.any(&|ty| ty == element) || !element.is_abstract()
            }
            ExprKind::Binary(..) | ExprKind::Int(_) | ExprKind::Construct { .. } => {
                is_moving &= element.is_abstract() || !part.ty.any(&|ty| ty == element)
            }
            _ => {}
        });
        let is_parameter = |(index, it): (usize, &Option<_>)| {
            it.is_some()
                && body.parameters.iter().any(|parameter| parameter.simple() == *it)
                && !pushed[..index].contains(it)
        };
        let gives = program.signature(*model).output.any(&|ty| ty == element)
            && program.signature(*model).output != *state;
        is_moving
            && pushed.iter().enumerate().all(is_parameter)
            && (element.is_abstract() || !gives || (pops && pushed.is_empty()))
    };
    operations.iter().all(only_moves)
}
