use std::sync::atomic::AtomicU32;

#[hocap::invariant(state = u32, shared = points_to(self.cuont, state))]
struct Counter {
    count: AtomicU32,
}

#[hocap::views(Held)]
#[hocap::constraint(Held => self.lokced == 1)]
struct Lock {
    locked: AtomicU32,
}

fn main() {}
