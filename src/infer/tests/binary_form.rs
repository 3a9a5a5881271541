use super::random::{Shape, random_grammar, short_strings};
use super::{assert_close, expectations, grammar};
use crate::grammar::write_pcfg;

#[test]
fn binary_form_keeps_the_probability_of_every_sentence() {
    let corpus = short_strings(4);
    for seed in 0..60 {
        let text = random_grammar(seed, Shape::Any);
        let original = grammar(&text);
        let binary = grammar(&write_pcfg(&original.binarized()));
        assert!(
            binary
                .rules()
                .iter()
                .all(|rule| rule.body.len() < 2 || (rule.body.len(), rule.children().count()) == (2, 2))
        );
        let expected = &expectations(&original, &corpus)[0];
        for found in expectations(&binary, &corpus) {
            assert_close(&found.log_probabilities, &expected.log_probabilities, 1e-9, &text);
        }
    }
}
