use super::*;

#[test]
fn a_broken_grammar_is_an_error_with_its_place_and_a_doubtful_one_has_warnings() {
    let error = Grammar::from_pcfg("S -> 'a'\nS -> 'b").unwrap_err().to_string();
    assert!(error.contains("grammar:2:"), "{error}");
    let doubtful = Grammar::from_pcfg("N -> 'a' [1]\nS -> N N [1]").unwrap();
    assert!(doubtful.warnings().concat().contains("line 2"), "{:?}", doubtful.warnings());
}

#[test]
fn split_sequences_may_be_empty_or_have_spaces_and_loose_accents() {
    let grammar = Grammar::from_pcfg("S -> 'le café' [0.75] | [0.25]").unwrap();
    let corpus = Corpus::from_sequences([vec!["le cafe\u{301}"], vec![], vec!["tea"]]);
    let scores = grammar.score(&corpus).unwrap();
    for (score, expected) in scores.iter().zip([0.75, 0.25, 0.0]) {
        assert!((score.log_probability.exp() - expected).abs() < 1e-12, "{score:?}");
    }
    assert!(scores[2].reason.as_ref().unwrap().contains("tea"));

    let training = grammar.train_em(&corpus, &EmOptions::default()).unwrap();
    assert!(training.warnings[1].starts_with("line 3 of the corpus"), "{:?}", training.warnings);
    assert!(training.grammar.to_pcfg().contains("'le café' [0.5]"));
}

#[test]
fn options_out_of_range_and_an_empty_corpus_are_errors() {
    let (grammar, corpus) = (Grammar::from_pcfg("S -> 'a'").unwrap(), Corpus::from_text("a").unwrap());
    assert!(grammar.train_em(&corpus, &EmOptions { jitter: f64::NAN, ..EmOptions::default() }).is_err());
    let empty = Corpus::from_sequences(Vec::<Vec<&str>>::new());
    assert!(grammar.train_em(&empty, &EmOptions::default()).is_err());
    assert_eq!(grammar.score(&empty).unwrap(), []);
}
