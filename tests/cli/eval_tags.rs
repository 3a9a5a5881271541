use crate::support::Sandbox;

const GOLD: &str = "The\tD\nbear\tN\n\na\tD\nowl\tN\n";

#[test]
fn every_form_of_states_gets_the_same_scores() {
    let sandbox = Sandbox::new();
    sandbox.write("gold.tsv", GOLD).write("slash.txt", "The/D bear/N\na/D owl/N\n");
    sandbox.write("plain", "the\t0\t1\t1\nbear\t1\t1\t0.5\n\na\t0\t1\t1\nowl\t2\t2\t1\n");
    sandbox.write("json", "{\"states\": [0, 1]}\n{\"states\": [0, 2], \"orders\": [1, 1]}\n");
    sandbox.write("gold.csv", "x,state\n1.5,D\n2,N\n1,D\n4,N\n");
    sandbox.write("table", "x,state,state,order,confidence\n1.5,D,0,1,1\n2,N,1,1,1\n1,D,0,1,1\n4,N,2,1,1\n");
    for arguments in [
        "gold.tsv plain",
        "gold.tsv json",
        "slash.txt plain --format slash",
        "gold.csv table --label-column state",
        "gold.csv json --label-column state",
    ] {
        let scores = sandbox.ok(&format!("eval tags {arguments} --json")).json();
        assert_eq!([&scores["many_to_one"], &scores["one_to_one"]], [1.0, 0.75], "{arguments}");
        // I = H(gold) = 1 bit, and H(states) = 1.5 bits.
        assert!((scores["v_measure"].as_f64().unwrap() - 0.8).abs() < 1e-12);
        assert_eq!(scores["states"], 3);
    }
    assert!(sandbox.exits(2, "eval tags gold.csv table").stderr.contains("--label-column"));
}

#[test]
fn misaligned_files_are_refused_at_the_first_difference() {
    let sandbox = Sandbox::new();
    sandbox.write("gold.tsv", GOLD);
    for (test, place) in [
        ("The\t0\nbear\t1\n\na\t0\nelk\t1\n", "test:4 starts a sequence that has `elk` as step 2"),
        ("The\t0\nbear\t1\n", "test ends after 2 steps"),
        ("{\"states\": [0, 1, 0, 1]}", "test:1 starts a sequence that has step 3"),
    ] {
        let message = sandbox.write("test", test).exits(2, "eval tags gold.tsv test").stderr;
        assert!(message.contains(place) && message.contains("gold.tsv:4"), "{message}");
    }
}

#[test]
fn grammars_see_the_words_alone_and_a_session_keeps_the_format() {
    let sandbox = Sandbox::with("S -> 'a' S [0.5] | 'b' [0.5]", "a b\nb\n");
    sandbox
        .write("c.tsv", "a\tX\nb\tY\n\nb\tY\n")
        .write("c.fa", ">1\na\nb\n>2\nb\n")
        .write("c", "a/X b/Y\nb/Y\n");
    let expected = sandbox.ok("parse g.pcfg c.txt").stdout;
    for data in ["c.tsv", "c.fa", "c --format slash"] {
        assert_eq!(sandbox.ok(&format!("parse g.pcfg {data}")).stdout, expected);
    }
    sandbox.ok("train em g.pcfg c --format slash --session s --prepare");
    assert!(sandbox.read("s/session.toml").contains("format = \"slash\""));
    sandbox.ok("resume s");
}
