//! What the form asks for each learner.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    File,
    /// Typed freely. The command line judges it, and the form shows what it says.
    Text,
    /// The first is the default.
    Choice(&'static [&'static str]),
    Switch,
    /// Typed, or chosen from the table.
    Column {
        several: bool,
    },
}

pub struct Field {
    /// A flag such as `--seed`, or the name of an argument that must be given, such as `GRAMMAR`.
    pub name: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    /// What holds when the field is left empty.
    pub default: &'static str,
    pub help: &'static str,
}

impl Field {
    pub fn is_flag(&self) -> bool {
        self.name.starts_with("--")
    }

    pub fn is_default(&self, answer: &str) -> bool {
        match self.kind {
            Kind::Choice(choices) => answer == choices[0],
            _ => {
                self.default == answer
                    || self.default.parse::<f64>().is_ok_and(|default| answer.parse() == Ok(default))
            }
        }
    }
}

pub struct Learner {
    /// Its word after `espalier train`.
    pub name: &'static str,
    pub title: &'static str,
    pub fields: &'static [Field],
}

impl Learner {
    pub fn takes_grammar(&self) -> bool {
        self.fields.iter().any(|field| field.name == GRAMMAR)
    }
}

pub const GRAMMAR: &str = "GRAMMAR";
pub const CORPUS: &str = "CORPUS";
pub const SESSION: &str = "--session";
pub const FOR_TREEBANKS: &str = "tig";

const fn field(
    name: &'static str,
    label: &'static str,
    kind: Kind,
    default: &'static str,
    help: &'static str,
) -> Field {
    Field { name, label, kind, default, help }
}

const ONE_COLUMN: Kind = Kind::Column { several: false };
pub const CHARS: Field =
    field("--chars", "Characters", Kind::Switch, "", "Take each character as a token, instead of each word.");
const LOWERCASE: Field =
    field("--lowercase", "Lower case", Kind::Switch, "", "Turn the corpus into lower case.");
pub const HOLDOUT: Field =
    field("--holdout", "Held-out data", Kind::File, "none", "Scored as the run goes, never learned from.");
const CHAINS: Field =
    field("--chains", "Chains", Kind::Text, "1", "Sample from this many starting points, side by side.");
const ENGINE: Field = field(
    "--engine",
    "Engine",
    Kind::Choice(&["auto", "linear", "chart"]),
    "",
    "auto takes the cheaper one.",
);
const SEED: Field = field("--seed", "Seed", Kind::Text, "random", "The same seed gives the same run.");
const SAVE_IN: Field = field(
    SESSION,
    "Save in",
    Kind::Text,
    "a new folder in sessions/",
    "The run's folder, which must not exist yet.",
);
const SENTENCES: Field =
    field(CORPUS, "Corpus", Kind::File, "", "The data to learn from, one sequence a line.");
const RULES: Field =
    field(GRAMMAR, "Grammar", Kind::File, "", "The rules, with the probabilities to start from.");
const SAMPLER: Field = field(
    "--sampler",
    "Sampler",
    Kind::Choice(&["default", "gibbs", "mh", "slice", "gibbs-slice"]),
    "",
    "How a sweep redraws the trees.",
);
const TREE_SWEEPS: Field =
    field("--iterations", "Sweeps", Kind::Text, "1000", "How many times to redraw every tree.");

#[rustfmt::skip]
pub const ALL: &[Learner] = &[Learner {
    name: "em",
    title: "fit a grammar's probabilities by EM",
    fields: &[
        RULES,
        SENTENCES,
        CHARS,
        LOWERCASE,
        field("--holdout", "Held-out data", Kind::File, "none", "Scored at each iteration, never learned from."),
        field("--iterations", "Iterations", Kind::Text, "1000", "The most to do. EM stops sooner when it converges."),
        field("--tolerance", "Tolerance", Kind::Text, "1e-7", "Stop when the relative gain falls below this; 0 never stops early."),
        field("--chains", "Restarts", Kind::Text, "1", "Train from this many starting points, side by side."),
        field("--jitter", "Jitter", Kind::Text, "0; 1 for further restarts", "How much to shake the starting probabilities, from 0 to 10."),
        field("--alpha", "Pseudo-count", Kind::Text, "0; 1 if variational", "Added to every rule's count. If variational, the Dirichlet prior."),
        field("--variational", "Variational", Kind::Switch, "", "Mean-field Bayes. A prior below 1 favours few rules."),
        field("--untied", "Untied", Kind::Switch, "", "Train a left-acyclic grammar's HHMM, each parameter on its own."),
        ENGINE,
        SEED,
        SAVE_IN,
    ],
}, Learner {
    name: "mcmc",
    title: "sample a grammar's posterior",
    fields: &[
        RULES,
        SENTENCES,
        CHARS,
        LOWERCASE,
        SAMPLER,
        field("--alpha", "Prior", Kind::Text, "1", "The Dirichlet prior of each rule. Below 1 it favours few rules."),
        HOLDOUT,
        TREE_SWEEPS,
        CHAINS,
        ENGINE,
        SEED,
        SAVE_IN,
    ],
}, Learner {
    name: "vhmm",
    title: "find hidden states in words or numbers",
    fields: &[
        field(CORPUS, "Data", Kind::File, "", "Text, tagged text, CoNLL-U or a table of numbers."),
        field("--columns", "Columns", Kind::Column { several: true }, "those with numbers", "The channels of a table, with commas between them. Ctrl-O lists them."),
        field("--time-column", "Time column", ONE_COLUMN, "none", "Labels the axis. A step back or a gap starts a new sequence."),
        field("--sequence-column", "Sequences by", ONE_COLUMN, "none", "The column whose change starts a new sequence."),
        field("--label-column", "Label column", ONE_COLUMN, "none", "Gold labels: shown and scored, never learned from."),
        CHARS,
        field("--lowercase", "Lower case", Kind::Switch, "", "Turn the text into lower case."),
        field("--max-states", "Most states", Kind::Text, "no limit", "An upper bound on the number of states."),
        field("--states", "First states", Kind::Text, "by the data", "The number of states to start with."),
        field("--max-order", "Highest order", Kind::Text, "3", "The most states that a step may look back at."),
        field("--order", "Fixed order", Kind::Text, "variable", "Every step looks back this far; 1 is an ordinary HMM."),
        field("--emission", "Emission", Kind::Choice(&["by the data", "spelling", "dirichlet", "gaussian", "gaussian-shared"]), "", "How a state produces words or numbers."),
        HOLDOUT,
        field("--iterations", "Sweeps", Kind::Text, "1000", "How many times to resample every step."),
        CHAINS,
        SEED,
        SAVE_IN,
    ],
}, Learner {
    name: "hdp",
    title: "learn a grammar from a bare corpus",
    fields: &[
        SENTENCES,
        CHARS,
        LOWERCASE,
        SAMPLER,
        field("--symbols", "Most symbols", Kind::Text, "20", "The most nonterminals that the grammar may use."),
        HOLDOUT,
        TREE_SWEEPS,
        CHAINS,
        SEED,
        SAVE_IN,
    ],
}, Learner {
    name: FOR_TREEBANKS,
    title: "learn a parser from a treebank",
    fields: &[
        field(CORPUS, "Treebank", Kind::File, "", "A file of bracketed trees, or a folder of them."),
        LOWERCASE,
        field("--no-insertion", "No insertion", Kind::Switch, "", "Learn a tree substitution grammar, which has no auxiliary trees."),
        field("--paper", "As published", Kind::Switch, "", "The model of Shindo, Fujino and Nagata, without refinements."),
        field("--holdout", "Held-out trees", Kind::File, "none", "A treebank that is scored as the run goes, never learned from."),
        field("--iterations", "Sweeps", Kind::Text, "1000", "How many times to redraw every derivation."),
        CHAINS,
        SEED,
        SAVE_IN,
    ],
}];
