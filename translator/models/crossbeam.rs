pub use crate::crossbeam_epoch as epoch;
pub use crate::crossbeam_utils as utils;
