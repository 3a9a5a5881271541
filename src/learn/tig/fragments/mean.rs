//! The grammar whose numbers are the means of those of several samples. Parsing with it costs one pass.

use super::pieces::{Child, PieceId, Pieces};
use super::{Chain, Chances, Kind, Weights};
use crate::learn::tig::base::{Body, Pcfg, Symbol};

/// It holds sums, and divides when asked.
#[derive(Default)]
pub struct Mean {
    samples: f64,
    pieces: Pieces,
    cached: Vec<f64>,
    fresh: Vec<[f64; 2]>,
    chances: Vec<Chances>,
    /// The pieces under each symbol.
    rooted: Vec<Vec<PieceId>>,
}

impl Mean {
    pub(super) fn rooted(&self, root: Symbol) -> &[PieceId] {
        &self.rooted[root.index()]
    }

    pub fn add(&mut self, pcfg: &Pcfg, chain: &Chain) {
        self.samples += 1.0;
        self.rooted.resize(pcfg.symbols().len(), Vec::new());
        self.fresh.resize(pcfg.symbols().len(), [0.0; 2]);
        self.chances.resize(pcfg.symbols().len(), Chances::default());
        for symbol in pcfg.symbols() {
            for kind in [Kind::Initial, Kind::Auxiliary] {
                self.fresh[symbol.index()][kind as usize] += chain.fresh(symbol, kind);
            }
            self.chances[symbol.index()].stop += chain.chances(symbol).stop;
            self.chances[symbol.index()].insertion += chain.chances(symbol).insertion;
        }
        let mut renamed: Vec<PieceId> = Vec::new();
        for id in chain.pieces.ids() {
            let mut piece = chain.pieces[id];
            if pcfg[piece.rule].body != Body::Word {
                piece.children =
                    piece.children.map(|it| it.piece().map_or(it, |it| Child::of(renamed[it.index()])));
            }
            let own = self.pieces.intern(pcfg, piece.rule, piece.children);
            if own.index() == self.cached.len() {
                self.cached.push(0.0);
                self.rooted[piece.root.index()].push(own);
            }
            self.cached[own.index()] += chain.cached(id);
            renamed.push(own);
        }
    }
}

impl Weights for Mean {
    fn pieces(&self) -> &Pieces {
        &self.pieces
    }

    fn cached(&self, piece: PieceId) -> f64 {
        self.cached[piece.index()] / self.samples
    }

    fn fresh(&self, root: Symbol, kind: Kind) -> f64 {
        self.fresh[root.index()][kind as usize] / self.samples
    }

    fn chances(&self, symbol: Symbol) -> Chances {
        let sums = self.chances[symbol.index()];
        Chances { stop: sums.stop / self.samples, insertion: sums.insertion / self.samples }
    }
}
