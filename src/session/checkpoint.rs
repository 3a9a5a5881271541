//! The whole state of a chain.
//!
//! A file is the 8 bytes `ESPALIER`, the CRC-32 of all that follows it, the format version (both 4 bytes,
//! little-endian), and a [`Checkpoint`] as MessagePack with named fields.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use super::chain::ChainFolder;
use super::files;
use super::owner::Owner;
use super::settings::{FORMAT, refuse_newer};

const MAGIC: &[u8] = b"ESPALIER";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub position: Position,
    /// What [`crate::learn::Learner::save`] gave.
    #[serde(with = "serde_bytes")]
    pub learner: Vec<u8>,
    /// In bytes, if samples are kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub samples_length: Option<u64>,
}

/// How far a chain has come: its last row, in short.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Position {
    pub iteration: u64,
    pub seconds: f64,
    pub log_likelihood: Option<f64>,
    pub converged: bool,
}

/// The newest state that is intact.
pub struct Recovered {
    /// `None` for the start.
    pub checkpoint: Option<Checkpoint>,
    /// Present if the latest checkpoint was damaged and passed over.
    pub warning: Option<String>,
}

enum Found {
    Missing,
    Damaged,
    Intact(Checkpoint),
}

impl Checkpoint {
    /// At every instant, one of the two files holds a whole checkpoint.
    pub fn save(&self, chain: &ChainFolder, owner: &Owner) -> Result<()> {
        let path = chain.checkpoint();
        let aside = files::aside(&path);
        let bytes = self.encode(FORMAT)?;
        owner.check()?;
        // An earlier runner that is only frozen may still have this one open.
        let _ = fs::remove_file(&aside);
        files::write_durably(&aside, &bytes)?;
        owner.check()?;
        files::if_present(fs::rename(&path, chain.previous_checkpoint()))
            .and_then(|_| fs::rename(&aside, &path))
            .with_context(|| files::cannot_write(&path))?;
        files::sync_folder(&chain.path);
        Ok(())
    }

    fn encode(&self, format: u32) -> Result<Vec<u8>> {
        let mut body = format.to_le_bytes().to_vec();
        rmp_serde::encode::write_named(&mut body, self)?;
        Ok([MAGIC, &crc32fast::hash(&body).to_le_bytes(), &body].concat())
    }

    /// `None` if it is damaged.
    fn decode(bytes: &[u8], path: &Path) -> Result<Option<Self>> {
        let checked = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
        let checked = checked.filter(|(sum, body)| u32::from_le_bytes(**sum) == crc32fast::hash(body));
        let Some((format, state)) = checked.and_then(|(_, body)| body.split_first_chunk()) else {
            return Ok(None);
        };
        refuse_newer(u32::from_le_bytes(*format), path)?;
        Ok(rmp_serde::from_slice(state).ok())
    }
}

impl Recovered {
    pub fn read(chain: &ChainFolder) -> Result<Self> {
        let (latest, previous) = (chain.checkpoint(), chain.previous_checkpoint());
        let damaged = match find(&latest)? {
            Found::Intact(checkpoint) => return Ok(Self { checkpoint: Some(checkpoint), warning: None }),
            Found::Damaged => true,
            Found::Missing => false,
        };
        let checkpoint = match find(&previous)? {
            Found::Intact(checkpoint) => Some(checkpoint),
            Found::Missing => None,
            Found::Damaged => bail!(
                "{} has no intact checkpoint; restore it from a backup, or delete its files named \
                 checkpoint* to run the chain again from the start",
                chain.path.display()
            ),
        };
        let fallback = checkpoint.as_ref().map_or("the start".to_owned(), |checkpoint| {
            format!("the previous one, of iteration {}", checkpoint.position.iteration)
        });
        let number = chain.number;
        let warning =
            damaged.then(|| format!("the checkpoint of chain {number} is damaged; using {fallback}"));
        Ok(Self { checkpoint, warning })
    }

    pub fn position(&self) -> Position {
        self.checkpoint.as_ref().map(|checkpoint| checkpoint.position).unwrap_or_default()
    }

    /// Moves a damaged checkpoint out of the way, or the next save would put it in place of the good one.
    pub fn set_damage_aside(&self, chain: &ChainFolder) -> Result<()> {
        let path = chain.checkpoint();
        if self.warning.is_some() {
            fs::rename(&path, path.with_extension("damaged")).with_context(|| files::cannot_write(&path))?;
        }
        Ok(())
    }
}

fn find(path: &Path) -> Result<Found> {
    let Some(bytes) = files::if_present(files::read(path)).with_context(|| files::cannot_read(path))? else {
        return Ok(Found::Missing);
    };
    Ok(Checkpoint::decode(&bytes, path)?.map_or(Found::Damaged, Found::Intact))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> Checkpoint {
        let position = Position { iteration: 7, seconds: 0.1, log_likelihood: Some(-2.5), converged: false };
        Checkpoint { position, learner: vec![1, 2, 3], samples_length: None }
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_seen_as_damage() {
        let decode = |bytes: &[u8]| Checkpoint::decode(bytes, Path::new("checkpoint")).unwrap();
        let bytes = example().encode(FORMAT).unwrap();
        assert_eq!(decode(&bytes), Some(example()));
        for bit in 0..bytes.len() * 8 {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert_eq!((decode(&flipped), decode(&bytes[..bit / 8])), (None, None));
        }
    }

    #[test]
    fn a_newer_format_is_refused_and_not_taken_for_damage() {
        let error = Checkpoint::decode(&example().encode(2).unwrap(), Path::new("checkpoint")).unwrap_err();
        assert!(error.to_string().contains("format 2"), "{error}");
    }
}
