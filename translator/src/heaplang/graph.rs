//! The control flow of a function while it is being built: a tree whose leaves jump.

use super::{Term, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(usize);

#[derive(Clone)]
pub enum Flow {
    /// Not written yet.
    Hole,
    Let(Var, Term, NodeId),
    If(Term, [NodeId; 2]),
    Match {
        subject: Term,
        binders: [Var; 2],
        is_option: bool,
        arms: [NodeId; 2],
    },
    /// `scope` runs, and jumps to `name` to go on with `rest`.
    Join {
        name: Var,
        parameters: Vec<Var>,
        scope: NodeId,
        rest: NodeId,
    },
    Loop {
        name: Var,
        parameters: Vec<Var>,
        arguments: Vec<Term>,
        body: NodeId,
    },
    Jump(Var, Vec<Term>),
    Return(Term),
    Panic,
}

impl Flow {
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Self::Let(_, _, next) | Self::Loop { body: next, .. } => vec![*next],
            Self::If(_, arms) | Self::Match { arms, .. } => arms.to_vec(),
            Self::Join { scope, rest, .. } => vec![*scope, *rest],
            Self::Hole | Self::Jump(..) | Self::Return(_) | Self::Panic => Vec::new(),
        }
    }
}

#[derive(Clone)]
pub struct Slot {
    pub flow: Flow,
    pub parent: Option<NodeId>,
    pub mark: Option<usize>,
    /// Variables from this one on are bound below.
    pub first_var: Var,
}

#[derive(Default)]
pub struct Graph(Vec<Slot>);

impl std::ops::Index<NodeId> for Graph {
    type Output = Slot;

    fn index(&self, id: NodeId) -> &Slot {
        &self.0[id.0]
    }
}

impl std::ops::IndexMut<NodeId> for Graph {
    fn index_mut(&mut self, id: NodeId) -> &mut Slot {
        &mut self.0[id.0]
    }
}

impl Graph {
    pub fn hole(&mut self, parent: Option<NodeId>) -> NodeId {
        self.0.push(Slot { flow: Flow::Hole, parent, mark: None, first_var: Var(0) });
        NodeId(self.0.len() - 1)
    }

    /// Moves a node's content into a new child of it.
    pub fn push_down(&mut self, id: NodeId) -> NodeId {
        let child = self.hole(Some(id));
        self[child] = Slot { parent: Some(id), ..self[id].clone() };
        self[child].flow.children().into_iter().for_each(|below| self[below].parent = Some(child));
        child
    }

    fn ancestors(&self, id: NodeId, top: NodeId) -> Vec<NodeId> {
        let mut path: Vec<NodeId> =
            std::iter::successors(Some(id), |id| self[*id].parent.filter(|_| *id != top)).collect();
        path.reverse();
        path
    }

    /// Where paths from `top` to the leaves can meet again: their last common node, but outside any loop.
    pub fn meeting_point(&self, top: NodeId, leaves: impl Iterator<Item = NodeId>) -> NodeId {
        let shared = |mut common: Vec<NodeId>, path: Vec<NodeId>| {
            common.truncate(common.iter().zip(&path).take_while(|(a, b)| a == b).count());
            common
        };
        let common =
            leaves.map(|leaf| self.ancestors(leaf, top)).reduce(shared).unwrap_or_default();
        common
            .iter()
            .find(|id| matches!(self[**id].flow, Flow::Loop { .. }))
            .or(common.last())
            .copied()
            .unwrap_or(top)
    }
}
