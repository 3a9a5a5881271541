//! Which child is the head of a phrase. For the labels of the Penn Treebank, the preferences are those of
//! Collins, "Head-Driven Statistical Models for Natural Language Parsing", appendix A.

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// Searches in their order: where to start, and the labels to look for. `|` joins labels of equal rank.
fn searches(phrase: &str) -> &'static [(Side, &'static str)] {
    use Side::{Left, Right};
    match phrase {
        "ADJP" => &[(Left, "NNS QP NN $ ADVP JJ VBN VBG ADJP JJR NP JJS DT FW RBR RBS SBAR RB")],
        "ADVP" => &[(Right, "RB RBR RBS FW ADVP TO CD JJR JJ IN NP JJS NN")],
        "CONJP" => &[(Right, "CC RB IN")],
        "LST" => &[(Right, "LS :")],
        "NAC" => &[(Left, "NN NNS NNP NNPS NP NAC EX $ CD QP PRP VBG JJ JJS JJR ADJP FW")],
        "NP" | "NX" => {
            &[(Right, "NN|NNP|NNPS|NNS|NX|POS|JJR"), (Left, "NP"), (Right, "$|ADJP|PRN CD JJ|JJS|RB|QP")]
        }
        "PP" => &[(Right, "IN TO VBG VBN RP FW")],
        "PRT" => &[(Right, "RP")],
        "QP" => &[(Left, "$ IN NNS NN JJ RB DT CD NCD QP JJR JJS")],
        "RRC" => &[(Right, "VP NP ADVP ADJP PP")],
        "S" => &[(Left, "TO IN VP S SBAR ADJP UCP NP")],
        "SBAR" => &[(Left, "WHNP WHPP WHADVP WHADJP IN DT S SQ SINV SBAR FRAG")],
        "SBARQ" => &[(Left, "SQ S SINV SBARQ FRAG")],
        "SINV" => &[(Left, "VBZ VBD VBP VB MD VP S SINV ADJP NP")],
        "SQ" => &[(Left, "VBZ VBD VBP VB MD VP SQ")],
        "VP" => &[(Left, "TO VBD VBN MD VBZ VB VBG VBP VP ADJP NN NNS NP")],
        "WHADJP" => &[(Left, "CC WRB JJ ADJP")],
        "WHADVP" => &[(Right, "CC WRB")],
        "WHNP" => &[(Left, "WDT WP WP$ WHADJP WHPP WHNP")],
        "WHPP" => &[(Right, "IN TO FW")],
        _ => &[],
    }
}

/// Where the rules say nothing: the first child with the phrase's own label, or else the first.
pub fn head_of(phrase: &str, children: &[&str]) -> usize {
    for &(from, ranks) in searches(phrase) {
        for rank in ranks.split(' ') {
            let mut found = (0..children.len()).filter(|&at| rank.split('|').any(|it| it == children[at]));
            if let Some(head) = if from == Side::Left { found.next() } else { found.next_back() } {
                return head;
            }
        }
    }
    children.iter().position(|&child| child == phrase).unwrap_or(0)
}
