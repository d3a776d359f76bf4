#[hocap::spec(state = u32, styles(sequential, linearizable))]
trait Counter {
    #[creates(0)]
    fn new() -> Self;
}

#[hocap::assume(no_underflow)]
fn decrement(n: u32) -> u32 {
    n - 1
}

#[hocap::invariant(public = true)]
struct Empty;

fn main() {
    decrement(1);
}
