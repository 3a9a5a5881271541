//! `train tig`, and the commands that use its sessions.

use super::*;

const TIG: &str = "train tig --latent-grammars 1 --seed 3";
pub const TREES: &str = "(S (NP (DT the) (NN bear)) (VP (VBD ran)))
(S (NP (DT the) (NN owl)) (VP (ADVP (RB often)) (VP (VBD slept))))
(S (NP (DT a) (NN bear)) (VP (VBD saw) (NP (DT the) (NN owl))))
(S (NP (NP (DT the) (NN owl)) (PRN (-LRB- -LRB-) (NN Omar) (-RRB- -RRB-))) (VP (VBD ran)))
";

/// With a session `s` that has learned from [`TREES`].
fn trained(flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("t.mrg", TREES.repeat(6));
    sandbox.ok(&format!("{TIG} t.mrg --iterations 12 --session s {flags}"));
    sandbox
}

/// The tokens of each tree.
fn words(trees: &str) -> Vec<String> {
    let tokens = |tree: &str| {
        let tokens = tree.split(' ').filter(|part| !part.starts_with('('));
        tokens.map(|token| token.trim_end_matches(')')).collect::<Vec<_>>().join(" ")
    };
    trees.lines().map(tokens).collect()
}

#[test]
fn every_sentence_gets_a_tree_of_its_own_words_in_order() {
    let sandbox = trained("--chains 2 --lowercase");
    let sentences = ["The Bear often ran", "ran ran the", "zebras", "a owl saw the quokka"].repeat(20);
    sandbox.write("new.txt", sentences.join("\n"));
    let trees = sandbox.ok("parse s new.txt --threads 1").stdout;
    assert_eq!(words(&trees), sentences);
    assert!(
        trees.starts_with("(S (NP (DT The) (NN Bear)) (VP (ADVP (RB often)) (VP (VBD ran))))\n"),
        "{trees}"
    );
    assert_eq!(sandbox.ok("parse s new.txt --threads 3").stdout, trees);
    for flags in ["--chain 1", "--using fragments", "--using latent", "--using base"] {
        assert_eq!(words(&sandbox.ok(&format!("parse s new.txt {flags}")).stdout), sentences, "{flags}");
    }

    sandbox.write("two.txt", "the bear ran\n\nthe owl ( Omar ) ran\n");
    let rows = sandbox.ok("parse s two.txt --best 3 --json").json_lines();
    assert_eq!([&rows[0]["line"], &rows[1]["line"]], [1, 3]);
    assert!(rows[0]["parses"][0]["log_probability"].as_f64().unwrap() < 0.0);
    assert!(
        rows[1]["parses"][0]["tree"].as_str().unwrap().contains(r"(PRN (-LRB- \() (NN Omar) (-RRB- \)))")
    );
    assert_eq!(sandbox.ok("parse s two.txt --best 3").stdout.split("\n\n").count(), 2);
    assert_eq!(sandbox.ok("parse s t.mrg").stdout, TREES.repeat(6), "a treebank is parsed from its words");
}

#[test]
fn the_exports_count_the_trees_of_the_derivations() {
    let sandbox = trained("");
    let table = sandbox.ok("export s grammar").stdout;
    assert!(table.starts_with("kind\tcount\tprobability\trules\ttree\n"));
    let listed = sandbox.ok("export s grammar --json").json();
    let listed = listed["trees"].as_array().unwrap();
    assert_eq!(table.lines().count(), listed.len() + 1);
    let uses = |kind: &str| -> usize {
        listed
            .iter()
            .filter(|tree| tree["kind"] == kind)
            .map(|tree| tree["count"].as_u64().unwrap() as usize)
            .sum()
    };
    let derivations = sandbox.ok("export s trees").stdout;
    assert_eq!(words(&derivations), words(&TREES.repeat(6)));
    assert_eq!(
        (uses("initial"), uses("auxiliary")),
        (derivations.matches('!').count(), derivations.matches('+').count())
    );
    assert_eq!(sandbox.ok("export s trees --json").json_lines()[23]["line"], 24);
    assert!(sandbox.ok("export s plot").stdout.contains("auxiliary_trees"));
}

#[test]
fn it_scores_and_generates() {
    let sandbox = trained("");
    sandbox.write("new.txt", "the bear ran\nthe bear often saw a owl\n");
    let scores = sandbox.ok("score s new.txt --json").json_lines();
    let [seen, unseen] = [0, 1].map(|row| scores[row]["log_probability"].as_f64().unwrap());
    assert!(unseen < seen && seen < 0.0);
    let generate = "generate s -n 20 --max-length 4 --seed 1";
    let sentences = sandbox.ok(generate).stdout;
    assert_eq!(sentences.lines().filter(|line| line.split(' ').count() <= 4).count(), 20);
    assert_eq!(words(&sandbox.ok(&format!("{generate} --trees")).stdout), Vec::from_iter(sentences.lines()));
}

#[test]
fn folders_are_copied_and_cleaned() {
    let sandbox = Sandbox::new();
    sandbox.write("bank/00/a.mrg", "( (S (NP-SBJ (NN bears)) (VP (VBD ran) (NP (-NONE- *)))) )");
    sandbox
        .write("bank/01/a.mrg", "( (S (NP-SBJ (NN owls)) (VP (VBD slept))) )")
        .write("bank/README", "Trees.");
    let said =
        sandbox.ok(&format!("{TIG} bank --holdout bank/01 --iterations 2 --prepare --session s")).stderr;
    assert!(said.contains("removed 1 trace"), "{said}");
    sandbox.ok(&format!(
        "{TIG} bank --function-tags keep --keep-traces --iterations 2 --prepare --session kept"
    ));
    std::fs::remove_dir_all(sandbox.path("bank")).unwrap();
    let [cleaned, kept] = ["s", "kept"].map(|name| {
        sandbox.ok(&format!("resume {name}"));
        sandbox.ok(&format!("export {name} trees")).stdout
    });
    assert_eq!(words(&cleaned), ["bears ran", "owls slept"]);
    assert_eq!(words(&kept), ["bears ran *", "owls slept"]);
    assert!(kept.contains("NP-SBJ") && !cleaned.contains("NP-SBJ"));
}

#[test]
fn other_languages_need_no_penn_labels_and_no_tags() {
    let sandbox = Sandbox::new();
    let trees = "(文 (名詞句 熊 が) (動詞-句 (名詞句 鮭 を) 見た))\n(文 (名詞句 鮭 が) (動詞-句 泳いだ))\n";
    sandbox.write("t.mrg", trees.repeat(5)).write("new.txt", "鮭 が 熊 を 見た\n");
    sandbox.ok(&format!("{TIG} t.mrg --iterations 10 --session s"));
    assert_eq!(sandbox.ok("parse s new.txt").stdout, "(文 (名詞句 鮭 が) (動詞-句 (名詞句 熊 を) 見た))\n");
}

#[test]
fn the_example_shows_its_insertions() {
    let sandbox = Sandbox::new();
    sandbox.ok("examples .");
    let said = sandbox.ok(&format!("{TIG} adverbs.mrg --iterations 30 --session s")).stderr;
    assert!(!said.contains("warning"), "{said}");
    let table = sandbox.ok("export s grammar").stdout;
    let has = |kind, part| table.lines().any(|line| line.starts_with(kind) && line.contains(part));
    assert!(has("auxiliary", "(ADVP") && has("initial", "kicked"), "{table}");
    assert_eq!(
        words(&sandbox.ok("parse s adverbs.txt").stdout),
        Vec::from_iter(sandbox.read("adverbs.txt").lines())
    );
}

#[test]
fn what_cannot_be_done_says_why() {
    let sandbox = trained("");
    sandbox.write("open.mrg", "(S (NP we) (VP ran))\n(S (NP we)\n").write("empty.mrg", "");
    sandbox.write("c.txt", "the bear ran\n").write("g.pcfg", GRAMMAR);
    sandbox.ok(&format!("{TIG} t.mrg --prepare --session early"));
    for (arguments, cure) in [
        ("train tig open.mrg --session no", "open.mrg:2"),
        ("train tig c.txt --session no", "outside any tree"),
        ("train tig empty.mrg --session no", "no trees to learn from"),
        ("train tig t.mrg --holdout c.txt --session no", "c.txt:1"),
        ("train tig t.mrg --holdout empty.mrg --session no", "--holdout has no trees"),
        ("parse early c.txt", "no sweep yet"),
        ("export early grammar", "no sweep yet"),
        ("export early trees", "no trees"),
        ("parse s c.txt --chain 1", "only chain 0"),
        ("parse s c.txt --start NP", "--start is for"),
        ("parse g.pcfg c.txt --using base", "--using is for"),
        ("parse g.pcfg c.txt --chain 0", "--chain is for"),
        ("score s c.txt --surprisal", "--surprisal is for"),
        ("generate s --length 3", "--max-length"),
        ("generate s --max-length 0", "raise --max-length"),
        ("export s grammar --intervals", "no credible intervals"),
        ("export s states", "no hidden states"),
        ("export s samples", "--keep-samples"),
        ("tag s c.txt", "train vhmm"),
    ] {
        let output = sandbox.exits(2, arguments);
        assert!(output.stderr.contains(cure), "{arguments}: {output:?}");
    }
    assert!(!sandbox.path("no").exists());
}
