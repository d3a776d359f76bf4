#[derive(Clone, Default, PartialEq, Eq)]
pub struct Range<I> { pub start: I, pub end: I }

impl<I: primitive::Int> Range<I> {
    pub fn contains(&self, item: &I) -> bool { self.start <= *item && *item < self.end }
    pub fn is_empty(&self) -> bool { self.end <= self.start }
    #[loose] pub fn len(&self) -> usize { primitive::same(primitive::subtract(self.end, self.start).max(0)) }
    #[loose] pub fn rev(self) -> std::iter::Steps<I> {
        std::iter::Steps { next: primitive::subtract(self.end, 1), last: self.start, step: -1 }
    }
    #[loose] pub fn step_by(self, step: usize) -> std::iter::Steps<I> {
        std::iter::Steps { next: self.start, last: primitive::subtract(self.end, 1), step: 1 }.step_by(step)
    }
}

impl<I: primitive::Int> Iterator for Range<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> {
        if self.end <= self.start { return None; }
        Some(std::mem::replace(&mut self.start, primitive::add(self.start, 1)))
    }
    fn nth(&mut self, count: usize) -> Option<I> {
        self.start = primitive::add(self.start, primitive::same(count)).min(self.end);
        self.next()
    }
}

/// When it is exhausted, `start` is past `end`, and perhaps outside `I`.
#[derive(Clone)]
pub struct RangeInclusive<I> { pub(crate) start: I, pub(crate) end: I }

impl<I: PartialEq> PartialEq for RangeInclusive<I> {}
impl<I: Eq> Eq for RangeInclusive<I> {}

impl<I: primitive::Int> RangeInclusive<I> {
    pub fn contains(&self, item: &I) -> bool { self.start <= *item && *item <= self.end }
    pub fn is_empty(&self) -> bool { self.end < self.start }
    #[loose] pub fn rev(self) -> std::iter::Steps<I> { std::iter::Steps { next: self.end, last: self.start, step: -1 } }
    #[loose] pub fn step_by(self, step: usize) -> std::iter::Steps<I> {
        std::iter::Steps { next: self.start, last: self.end, step: 1 }.step_by(step)
    }
}

impl<I: primitive::Int> Iterator for RangeInclusive<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> {
        if self.end < self.start { return None; }
        Some(std::mem::replace(&mut self.start, primitive::add(self.start, 1)))
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct RangeFrom<I> { pub start: I }

impl<I: primitive::Int> Iterator for RangeFrom<I> {
    type Item = I;
    fn next(&mut self) -> Option<I> { Some(std::mem::replace(&mut self.start, self.start + 1)) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RangeTo<I> { pub end: I }

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RangeToInclusive<I> { pub end: I }

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct RangeFull;

impl<I: primitive::Int> DoubleEndedIterator for Range<I> {
    fn next_back(&mut self) -> Option<I> {
        if self.end <= self.start { return None; }
        self.end = primitive::subtract(self.end, 1);
        Some(self.end)
    }
}
impl<I: primitive::Int> DoubleEndedIterator for RangeInclusive<I> {
    fn next_back(&mut self) -> Option<I> {
        if self.end < self.start { return None; }
        Some(std::mem::replace(&mut self.end, primitive::subtract(self.end, 1)))
    }
}
impl<I: primitive::Int> ExactSizeIterator for Range<I> { fn len(&self) -> usize { Range::len(self) } }
