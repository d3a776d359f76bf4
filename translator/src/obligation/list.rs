//! Lists as the state of a specification: their methods, and when they only hold elements.

use crate::core::Program;
use crate::infer::ExprKind;
use crate::resolve::DefId;
use crate::types::Ty;

/// A `#[list]` method of `Vec` or `VecDeque`. The back of a `Vec` is its end.
#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum ListMethod {
    New,
    Len,
    IsEmpty,
    Contains,
    Clear,
    #[strum(serialize = "push", serialize = "push_back")]
    PushBack,
    PushFront,
    #[strum(serialize = "pop", serialize = "pop_back")]
    PopBack,
    PopFront,
    #[strum(serialize = "first", serialize = "front")]
    Front,
    #[strum(serialize = "last", serialize = "back")]
    Back,
    Get,
    Clone,
    #[strum(serialize = "deref", serialize = "as_slice")]
    Deref,
}

impl ListMethod {
    /// Whether it never looks at an element that stays in the list.
    fn only_moves(self) -> bool {
        match self {
            Self::New
            | Self::Len
            | Self::Clone
            | Self::IsEmpty
            | Self::Clear
            | Self::PushBack
            | Self::PushFront
            | Self::PopBack
            | Self::PopFront => true,
            Self::Contains | Self::Front | Self::Back | Self::Get | Self::Deref => false,
        }
    }
}

fn is_unwrap(program: &Program, function: DefId) -> bool {
    program.owner_type(function) == Some(program.known.option)
        && ["unwrap", "expect"].contains(&&*program[function].name)
}

/// Whether the state is a list, and the operations only move its elements in and out.
pub fn is_container(program: &Program, state: &Ty, operations: &[(DefId, DefId)]) -> bool {
    let Some(element) =
        state.args.first().filter(|_| state.adt().is_some_and(|adt| program[adt].model.is_list))
    else {
        return false;
    };
    let only_moves = |(_, model): &(DefId, DefId)| {
        let Some(body) = program.body(*model) else { return false };
        let (mut is_moving, mut pushed, mut pops) = (true, Vec::new(), false);
        body.value.each(|part| match &part.kind {
            ExprKind::Call(id, _, operands)
                if program[*id].model.is_list || program[*id].model.is_logic =>
            {
                let method = program[*id].name.parse::<ListMethod>().ok();
                is_moving &= method.is_some_and(ListMethod::only_moves);
                pops |= matches!(method, Some(ListMethod::PopBack | ListMethod::PopFront));
                pushed.extend(operands.get(1).map(|it| {
                    if let ExprKind::Variable(variable) = it.kind { Some(variable) } else { None }
                }));
            }
            ExprKind::Call(id, ..) if is_unwrap(program, *id) => {}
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
