//! `hidden`: what a learner believes of the structure in the data, in its own encoding, and then the CRC-32 of
//! that, little-endian. It can be made again from the checkpoint.

use super::chain::ChainFolder;
use super::files;

pub fn with_checksum(mut contents: Vec<u8>) -> Vec<u8> {
    contents.extend(crc32fast::hash(&contents).to_le_bytes());
    contents
}

/// None if the file is missing or damaged.
pub fn read(chain: &ChainFolder) -> Option<Vec<u8>> {
    let mut bytes = files::read(&chain.hidden()).ok()?;
    let (contents, sum) = bytes.split_last_chunk()?;
    let is_whole = crc32fast::hash(contents) == u32::from_le_bytes(*sum);
    bytes.truncate(contents.len());
    is_whole.then_some(bytes)
}
