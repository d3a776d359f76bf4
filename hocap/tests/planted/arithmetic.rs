//! The model computes as the proof does.

use hocap::sync::Mutex;

use crate::report;

struct Purse<const WRAPS: bool>(Mutex<u8>);

#[hocap::spec(state = u8)]
impl<const WRAPS: bool> Purse<WRAPS> {
    #[creates(200)]
    fn new() -> Self {
        Self(Mutex::new(200))
    }

    #[atomically(if *state + 20 * n > u8::MAX { false } else { *state += 20 * n; true })]
    fn add_twenties(&self, n: u8) -> bool {
        let mut held = self.0.lock().unwrap();
        let sum = u32::from(*held) + 20 * u32::from(n);
        let fits = WRAPS || sum < 256;
        *held = if fits { sum as u8 } else { *held };
        fits
    }

    #[atomically(((*state + *state) / 2, (*state - 201).max(0), (*state * 2) as u8))]
    fn look(&self) -> (u8, u8, u8) {
        let held = *self.0.lock().unwrap();
        (held, held.saturating_sub(201), held.wrapping_mul(2))
    }
}

hocap::linearizable!(a_sum_that_only_the_proof_can_hold_is_no_fault: Purse<false>);

#[test]
fn code_that_wraps_where_the_model_does_not_is_found() {
    let report = report!(Purse<true>);
    assert!(report.contains("no order of these calls") && report.contains("= true"));
}

/// As under `no_overflow`, the state may leave its type.
struct Unbounded(Mutex<u8>);

#[hocap::spec(state = u8)]
impl Unbounded {
    #[creates(1)]
    fn new() -> Self {
        Self(Mutex::new(1))
    }

    #[atomically(*state -= 1)]
    fn lower(&self) {
        *self.0.lock().unwrap() -= 1;
    }
}

hocap::linearizable!(no_scenario_takes_the_state_out_of_its_type: Unbounded);

#[derive(Clone, Debug)]
struct Metres(Box<u8>);

impl std::ops::Add<u8> for Metres {
    type Output = u16;

    fn add(self, more: u8) -> u16 {
        u16::from(*self.0) + u16::from(more)
    }
}

struct Ruler;

#[hocap::spec(state = Vec<u8>)]
impl Ruler {
    #[creates(vec![1; 1 + 1])]
    fn new() -> Self {
        Self
    }

    #[atomically({ let k = 2; (Metres(Box::new(n)) + k * 3, state.first().map(|x| x + 1), -1) })]
    fn measure(&self, n: u8) -> (u16, Option<u8>, i8) {
        (u16::from(n) + 6, Some(2), -1)
    }
}

hocap::linearizable!(operators_on_other_types_stay_as_they_are: Ruler);
