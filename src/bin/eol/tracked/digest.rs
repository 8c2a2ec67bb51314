//! Checking bytes against a hash that a list of checksums records.

use blake2::Blake2b512;
use data_encoding::{BASE64, BASE64URL_NOPAD, HEXLOWER_PERMISSIVE};
use md5::Md5;
use sha1::Sha1;
use sha2::{Digest, Sha224, Sha256, Sha384, Sha512};

/// Whether `bytes` have the hash that is spelled `recorded`, in hex or Base64. Most lists do not
/// name their algorithm, so each one with that length of hash is tried.
pub(super) fn matches(recorded: &[u8], bytes: &[u8]) -> bool {
    let algorithms = [
        has_hash::<Md5>,
        has_hash::<Sha1>,
        has_hash::<Sha224>,
        has_hash::<Sha256>,
        has_hash::<Sha384>,
        has_hash::<Sha512>,
        has_hash::<Blake2b512>,
    ];
    [HEXLOWER_PERMISSIVE, BASE64, BASE64URL_NOPAD]
        .iter()
        .find_map(|encoding| encoding.decode(recorded).ok())
        .is_some_and(|hash| algorithms.iter().any(|has_hash| has_hash(bytes, &hash)))
}

fn has_hash<D: Digest>(bytes: &[u8], hash: &[u8]) -> bool {
    <D as Digest>::output_size() == hash.len() && D::digest(bytes)[..] == *hash
}
