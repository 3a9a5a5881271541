//! The sampler against exact posteriors.
