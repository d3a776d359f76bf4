//! Stamps that tell whether anything has changed.

use sha2::{Digest, Sha256};

pub fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let hash = |hasher: Sha256, part: &[u8]| {
        hasher.chain_update(part.len().to_le_bytes()).chain_update(part)
    };
    format!(
        "{:x}",
        parts
            .into_iter()
            .fold(Sha256::new(), |hasher, part| hash(hasher, part.as_ref()))
            .finalize()
    )
}
