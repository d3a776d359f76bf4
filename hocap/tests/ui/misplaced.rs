#[hocap::verify]
struct Queue;

#[hocap::spec(state = u32)]
impl Queue {
    #[atomically(*state)]
    fn new() -> u32 {
        0
    }
}

#[hocap::ensures(points_to(*cell, 1, 3 / 2))]
fn set(cell: *mut u32) {
    let _ = cell;
}

fn main() {}
