use primitive::{Int, add, multiply, quotient, same, subtract};

pub trait Iterator { type Item; fn next(&mut self) -> Option<Self::Item>; }

impl<T: Iterator> Iterator for &mut T {
    type Item = T::Item;
    fn next(&mut self) -> Option<T::Item> { <T as Iterator>::next(*self) }
}

/// A range after `rev` or `step_by`.
#[derive(Clone)]
pub(crate) struct Steps<I> { pub(crate) next: I, pub(crate) last: I, pub(crate) step: I }

#[loose]
impl<I: Int> Steps<I> {
    fn is_done(&self) -> bool { if self.step < 0 { self.next < self.last } else { self.last < self.next } }

    pub fn step_by(self, step: usize) -> Self {
        assert!(step != 0);
        Self { step: multiply(self.step, same(step)), ..self }
    }

    pub fn rev(self) -> Self {
        if self.is_done() { return self; }
        let span = multiply(quotient(subtract(self.last, self.next), self.step), self.step);
        Self { next: add(self.next, span), last: self.next, step: subtract(0, self.step) }
    }
}

#[loose] impl<I> Default for Steps<I> {}
impl<I: Int> Iterator for Steps<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> {
        if self.is_done() { return None; }
        Some(std::mem::replace(&mut self.next, add(self.next, self.step)))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Enumerate<I> { pub(crate) items: I, pub(crate) count: usize }

impl<I: Iterator> Iterator for Enumerate<I> {
    type Item = (usize, I::Item);
    fn next(&mut self) -> Option<(usize, I::Item)> {
        let item = <I as Iterator>::next(&mut self.items)?;
        Some((std::mem::replace(&mut self.count, add(self.count, 1)), item))
    }
}
