//! What can be read of a vHMM's run: its data, its labelling and its model.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::time::SystemTime;

use anyhow::{Context, Result, bail};

use super::learned::Learned;
use super::{Method, Role, Session};
use crate::data::Dataset;
use crate::learn::Learner;
use crate::learn::vhmm::{self, Labelling, Vhmm, VhmmProblem, VhmmSettings};
use crate::memory::Bytes;

/// Differs for each labelling that a chain publishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    file: u64,
    modified: SystemTime,
}

impl Session {
    /// What the run trains on.
    pub fn dataset(&self) -> Result<Dataset> {
        self.inputs(Role::Data)?.dataset(Role::Data, &self.settings.data, &mut Vec::new())
    }

    /// Costs one look at the file. None until there is a labelling.
    pub fn labelling_stamp(&self, chain: usize) -> Option<Stamp> {
        // NFS answers a bare `stat` from its cache, for up to a minute; opening asks the server.
        let metadata = fs::File::open(self.chain(chain).hidden()).ok()?.metadata().ok()?;
        Some(Stamp { file: metadata.ino(), modified: metadata.modified().ok()? })
    }

    /// As its runner last published it. Take the stamp first, so that no change is missed.
    pub fn labelling(&self, chain: usize) -> Option<Labelling> {
        let bytes = super::hidden::read(&self.chain(chain))?;
        Labelling::from_bytes(&bytes).filter(|labelling| !labelling.states.is_empty())
    }

    /// From the latest checkpoint of `chain`, or of the best chain; with the number of sweeps that it covers.
    pub fn learned_labelling(&self, chain: Option<usize>) -> Result<Learned<(Labelling, u64)>> {
        let own = self.vhmm_settings()?;
        self.learned(chain, |chain, saved| vhmm::learned_labelling(own, begun(chain, saved)?))
    }

    /// From the latest checkpoint of `chain`, or of the best chain.
    pub fn learned_vhmm(&self, chain: Option<usize>, limit: Bytes) -> Result<Learned<Vhmm>> {
        let own = self.vhmm_settings()?;
        self.learned(chain, |chain, saved| {
            let saved = begun(chain, saved)?;
            let mut model =
                Vhmm::blank(VhmmProblem::new(own, self.dataset()?.observations, None, 1, limit)?)?;
            model.restore(saved).with_context(|| format!("cannot restore chain {chain}"))?;
            Ok(model)
        })
    }

    fn vhmm_settings(&self) -> Result<&VhmmSettings> {
        match &self.settings.method {
            Method::Vhmm(own) => Ok(own),
            other => bail!(
                "{} is a run of `train {}`, which has no hidden states; export its grammar instead, \
                 or learn states with `espalier train vhmm`",
                self.path.display(),
                other.name()
            ),
        }
    }
}

pub(super) fn begun(chain: usize, saved: Option<&[u8]>) -> Result<&[u8]> {
    saved.with_context(|| {
        format!("chain {chain} has saved no sweep yet; wait for its first, or run it with `espalier resume`")
    })
}
