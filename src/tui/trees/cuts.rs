//! A tree over characters in one line, cut into its top constituents.

use crate::data::{Node, Tree};

/// `Words -> Word Words` makes a list, so a constituent with the label of the top one is opened too.
/// `is_wrapped` says that the top is under the root, as with `Sentence -> Words`.
pub fn cut(tree: &Tree, is_wrapped: bool) -> String {
    let top = usize::from(is_wrapped);
    let list = tree.nodes().nth(top).map(Node::label);
    let segments = tree.segments(|node| node.place() > top && Some(node.label()) != list);
    Vec::from_iter(segments.iter().map(|segment| segment.concat())).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_opened_and_their_items_are_not() {
        for (tree, is_wrapped, line) in [
            ("(Ws (W n (W o)) (Ws (W 熊) (Ws (W a t))))", false, "no 熊 at"),
            ("(Ws (Ws (Ws (W n o)) (W a)) (W t o))", false, "no a to"),
            ("(Ws (W n (W o)))", false, "no"),
            ("(S (Ws (W n o) (Ws (W a t))))", true, "no at"),
            ("(S a (S S) b)", false, "a S b"),
            ("(S a)", true, "a"),
        ] {
            assert_eq!(cut(&crate::data::read_treebank(tree).value.unwrap()[0], is_wrapped), line);
        }
    }
}
