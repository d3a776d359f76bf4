//! Shared by the benchmark of the queues and by its table.

/// For each thread, whether it enqueues and whether it dequeues.
pub const WORKLOADS: [(&str, &[(bool, bool)]); 4] = [
    ("one thread", &[(true, true)]),
    ("producer and consumer", &[(true, false), (false, true)]),
    ("two threads", &[(true, true); 2]),
    ("eight threads", &[(true, true); 8]),
];
