//! A state, an order and a confidence for every step.

/// Over the steps of all sequences, in one row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labelling {
    /// Numbered by falling frequency.
    pub states: Vec<u32>,
    pub orders: Vec<u8>,
    /// How sure the state is, from 0 to 1.
    pub confidence: Vec<f32>,
}

const BYTES_PER_STEP: usize = 9;

impl Labelling {
    /// For each step its state, order and confidence, little-endian.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.states.len() * BYTES_PER_STEP);
        for ((state, &order), confidence) in self.states.iter().zip(&self.orders).zip(&self.confidence) {
            bytes.extend(state.to_le_bytes());
            bytes.push(order);
            bytes.extend(confidence.to_le_bytes());
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (steps, rest) = bytes.as_chunks::<BYTES_PER_STEP>();
        rest.is_empty().then(|| Self {
            states: steps.iter().map(|&[a, b, c, d, ..]| u32::from_le_bytes([a, b, c, d])).collect(),
            orders: steps.iter().map(|step| step[4]).collect(),
            confidence: steps.iter().map(|&[.., a, b, c, d]| f32::from_le_bytes([a, b, c, d])).collect(),
        })
    }
}
