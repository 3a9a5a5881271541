use std::path::Path;

use crate::data::{DataFormat, DataOptions, Dataset, Observations, Table, read_dataset};
use crate::diagnostic::{Diagnostic, Reading};

/// `flags` is `columns/sequence/time/label`, as far as needed.
fn reading(text: &str, flags: &str) -> Reading<Dataset> {
    let part = |index| flags.split('/').nth(index).filter(|part| !part.is_empty()).map(String::from);
    let options = DataOptions {
        columns: part(0).map_or(Vec::new(), |names| names.split(',').map(String::from).collect()),
        sequence_column: part(1),
        time_column: part(2),
        label_column: part(3),
        ..DataOptions::default()
    };
    read_dataset(text, DataFormat::detect(Path::new("data.txt"), text), &options)
}

#[track_caller]
fn table(text: &str, flags: &str) -> Table {
    match reading(text, flags) {
        Reading { value: Some(Dataset { observations: Observations::Numbers(table), .. }), .. } => table,
        other => panic!("{text:?} gives {other:?}"),
    }
}

#[track_caller]
fn error(text: &str, flags: &str) -> Diagnostic {
    let mut reading = reading(text, flags);
    assert!(reading.has_errors(), "{text:?} gives {reading:?}");
    reading.diagnostics.remove(0)
}

#[test]
fn every_way_to_save_a_table_gives_the_same_numbers() {
    for text in [
        "a,b\n1.5,-2\n0.25,NA\n1000,3\n",
        "a;b\n1,5;-2\n0,25;\n1.000;3",
        "a\tb\n1,5\t−2\n0,25\tNaN\n1000\t3\n",
        "Run of 3 May\n\na,b\n1.5,-2\n\n0.25,\n,\n1e3,3\n,\n",
        "Run of 3 May;\n;\na;b\n1,5;-2\n0,25;NA\n1000;3\n",
        "\"a\",\"b\"\n\"1\",1.5,-2\n\"2\",0.25,NA\n\"3\",1000,3\n",
        ",a,b\n0,1.5,-2\n1,0.25,\n2,\"1,000\",3\n",
        "a, b\n\"1,5\", -2\n\"0,25\", NA\n1000, \"3\"\n",
        "a,b\n1.5,-2,\n0.25,,\n1000,3,\n",
        "day,a,note,b,k\n2024-01-01,1.5,\"x,\ny\",-2,7\n2024-01-02,0.25,,,7\n2024-01-05,1000,z,3,7\n",
        "sep=|\na|b\n1.5|-2\n0.25|\n1000|3\n",
        "a,b\n°C,m/s\n1.5,-2\n0.25,NA\n1000,3\n",
        "Logger 7\nt,a,b\n,furlongs,-\n1,1.5,-2\n2,0.25,NA\n3,1000,3\n",
        "Site,Paris\na,b,c\n1.5,-2,7\n0.25,NA,7\n1000,3,7\n",
        "left,right\na,b\n1.5,-2\n0.25,NA\n1000,3\n",
        "a,b\n1.5,-2\n0.25,NA\na,b\n1000,3\n",
        "who,a,b\nx,1.5,-2\ny,0.25,NA\nz,1000,3\nTotal,1001.75,1\nMean:,333.9,0.5\n,,\n",
        "who,a,b\nmean,1.5,-2\nkind,0.25,NA\nmean,1000,3\n",
        "a,b\n１．５,－２\n0.25,NA\n1000,3\n",
        "1.5,-2\n0.25,NA\n1000,3\n",
        "1.5\t-2\n0.25\t\n1000\t3\n",
    ] {
        let table = table(text, "");
        assert_eq!(format!("{:?}", table.values), "[1.5, -2.0, 0.25, NaN, 1000.0, 3.0]", "{text:?}");
        let names = if text.starts_with('1') { ["column 1", "column 2"] } else { ["a", "b"] };
        assert_eq!((table.channels, table.lengths), (names.map(String::from).into(), vec![3]), "{text:?}");
    }
}

#[test]
fn one_column_is_a_series_even_if_it_is_flat_or_counts() {
    for text in ["1.5\nNA\n2\n", "x\n1,5\nNA\n2\n", "1,5\nNA\n2\n", "x\n1.5\n\"\"\n2\n"] {
        assert_eq!(format!("{:?}", table(text, "").values), "[1.5, NaN, 2.0]", "{text:?}");
    }
    assert_eq!(table("1000000001\n1000000002\n1000000003\n", "").values[2], 1_000_000_003.0);
    assert_eq!(table("x\n5\n5\n", "").values, [5.0, 5.0]);
}

#[test]
fn a_broken_row_is_an_error_with_its_line() {
    for (row, code) in [
        ("3,oops", "not-a-number"),
        ("3,inf", "not-a-number"),
        ("3", "row-length"),
        ("3,4,5", "row-length"),
        ("3,\"4", "open-quote"),
    ] {
        let error = error(&format!("a,b\n1,2\n5,1\n\n2,2\n7,1\n{row}\n4,9\n"), "");
        assert_eq!((error.code, error.span.unwrap().line), (code, 7), "{row}");
    }
    assert_eq!(error("a,b\n1,oops\n5,1\n2,2\n", "").span.unwrap().line, 2);
}

#[test]
fn a_table_without_rows_says_so() {
    for text in ["", "t,x\n"] {
        assert_eq!(error(text, "//t").code, "no-sequences");
    }
}

#[test]
fn columns_are_found_by_name_and_labels_are_no_channel() {
    let text = "speed,angle,class\n1,5,0\n4,2,1\n2,7,\n";
    assert_eq!(table(text, "Angle,1").channels, ["angle", "speed"]);
    assert!(error(text, "sped").cure.unwrap().contains("did you mean `speed`"));
    assert_eq!(table(text, "///class").channels, ["speed", "angle"]);
    assert_eq!(error(text, "class///class").code, "column-twice");
}

#[test]
fn a_step_back_or_a_gap_starts_a_sequence() {
    for times in [
        "1|2|3|7|8|0",
        "0.1|NA|0.3|0.5|0.6|0.1",
        "2024-02-28|2024-02-29|2024-03-01|2024-03-05|2024-03-06|2023-01-01",
        "30.12.2023|31.12.2023|01.01.2024|05.01.2024|06.01.2024|01.01.2024",
        "1/30/24|1/31/24|2/1/24|2/5/24|2/6/24|1/1/24",
        "11:59 AM|12:00 PM|12:01 PM|1:00 PM|1:01 PM|12:00 AM",
        "2024-03-31T01:59:00+01:00|2024-03-31T03:00:01+02:00|2024-03-31 01:01Z|2024-04-01 00:00|2024-04-01 00:01|2024-01-01 00:00",
    ] {
        let rows: String =
            times.split('|').zip([3, 1, 4, 1, 5, 9]).map(|(time, x)| format!("{time},{x}\n")).collect();
        let text = format!("t,x\n{rows}");
        assert_eq!(table(&text, "//t").lengths, [3, 2, 1], "{times}");
        assert_eq!(reading(&text, "//t").value.unwrap().lines, [2, 5, 7]);
    }
    assert_eq!(error("t,x\n1,3\n2,1\nsoon,4\n", "//t").span.unwrap().line, 4);
}

#[test]
fn a_named_column_of_text_is_symbols() {
    let dataset = reading("case,event\na,open\na,close\nb,open\n", "event/case").value.unwrap();
    assert_eq!(dataset.observations.lengths(), [2, 1]);
    assert!(
        matches!(dataset.observations, Observations::Words(words) if words.vocabulary().eq(["open", "close"]))
    );
}

#[test]
fn a_table_is_given_back_with_its_cells_and_text_stays_text() {
    let dataset = reading("x;note\n-1,50;=A1\n\nNA;\"a;\x1b\"\n2,0;\n", "").value.unwrap();
    let mut out = Vec::new();
    dataset.write_labelled(&mut out, &[0, 1, 0], &[1, 2, 1], &[0.5, 1.0, 0.25]).unwrap();
    let expected =
        "x;note;state;order;confidence\n-1,50;'=A1;0;1;0,5\nNA;\"a;\\u{1b}\";1;2;1\n2,0;;0;1;0,25\n";
    assert_eq!(String::from_utf8(out).unwrap(), expected);
}

#[test]
fn a_loggers_names_are_found_above_two_rows_of_units() {
    let rows: String = (1..9).map(|step| format!("{step},{},{}\n", step % 3, step % 2)).collect();
    let table = table(&format!("TOA5,site,CR1000\nt,air,cell\nTS,Deg C,Volts\n,Avg,Smp\n{rows}"), "");
    assert_eq!((table.channels, table.lengths), (vec!["air".into(), "cell".into()], vec![8]));
}

#[test]
fn each_skipped_row_is_noted_with_its_line() {
    let read = reading("sep=;\nx;y\n[m];[s]\n1;5\n4;2\n2;9\n7;1\nx;y\n[m];[s]\n3;3\nTotal;20\n", "x,y");
    let said: Vec<_> = read.diagnostics.iter().map(|it| (it.code, it.span.unwrap().line)).collect();
    assert_eq!(said, [("units", 3), ("repeated-header", 8), ("totals", 11)]);
    assert_eq!(table("sep=;\n1;5\n4;2\n2;9\n", "").values, [1.0, 5.0, 4.0, 2.0, 2.0, 9.0]);
}

#[test]
fn columns_that_are_read_as_text_get_a_warning() {
    let codes = |text| reading(text, "").diagnostics.iter().map(|it| it.code).collect::<Vec<_>>();
    assert_eq!(codes("x y\n1.5 2.1\n2.5 7.1\n"), ["numbers-as-symbols"]);
    assert_eq!(codes("the;DET\nbear;NOUN\n\nit;PRON\n"), ["columns-as-symbols"]);
    assert!(codes("5 22 5\n11 9\n").is_empty() && codes("yes,\nno\n").is_empty());
}
