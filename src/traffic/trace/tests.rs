use super::{Trace, TraceReader};
use crate::sim::Run;
use crate::testing::*;
use proptest::prelude::*;

const CLEAN: &str = "time,size,station\n0.5,64,ä\n1.25,1500,b\n1.25,512,ä\n";

fn read(bytes: impl Into<Vec<u8>>) -> Trace {
    let bytes = bytes.into();
    TraceReader::read_all(bytes.clone())
        .unwrap_or_else(|error| panic!("{:?}: {error}", String::from_utf8_lossy(&bytes)))
}

#[test]
fn a_clean_file() {
    let trace = read(CLEAN);
    assert_eq!(
        (trace.times, trace.lengths, trace.stations),
        (vec![0.5, 1.25, 1.25], vec![64.0, 1500.0, 512.0], vec![0, 1, 0])
    );
}

#[test]
fn any_encoding_and_line_end_reads_the_same() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{CLEAN}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace('\n', "\r\n").into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.trim_end().into(),
    ] {
        assert_eq!(read(bytes), read(CLEAN));
    }
}

#[test]
fn any_layout_reads_the_same() {
    for text in [
        "Time;Size;Station\n0,5;64;a\n1,25;1500;b\n1,25;512;a",
        "sep=;\nTIME;LENGTH;SOURCE\n0,500;64;A\n1,25;1500;B\n1,25;512;a\n;;\n",
        "Capture of 3 March 2026, room 12\n\ntime,size,station\n\n0.5,64,a\n,,\n1.25,1500,b\n \n1.25,512,a\n\n",
        "Arrival time\ntime\tsize\tstation\n0.5\t64\ta\n1.25\t1500\tb\n1.25\t512\ta",
        "# made by hand\n station , Time (ms) , size [bits] \n a , 500 , 512\n b , 1250 , 12000\n a , 1.25e3 , 4096",
        "time  size station\n0.5    64 a\n1.25 1500 b\n1.25  512 a",
        "\"No.\",\"Time\",\"Source\",\"Destination\",\"Protocol\",\"Length\",\"Info\"\n\
         \"1\",\"0.500000\",\"10.0.0.1\",\"10.0.0.2\",\"TCP\",\"64\",\"80 → 5 [SYN, ACK]; \"\"x\"\"\"\n\
         \"2\",\"1.250000\",\"fe80::1\",\"10.0.0.1\",\"UDP\",\"1500\",\"\"\n\
         \"3\",\"1.250000\",\"10.0.0.1\",\"10.0.0.2\",\"TCP\",\"512\",\"a\"\n",
    ] {
        assert_eq!(read(text), read(CLEAN), "{text}");
    }
}

#[test]
fn bare_columns_are_time_and_length() {
    for text in [
        "0.5,64\n1.25,1500",
        "0.5 64\n1.25   1500",
        "0,5;64\n1,25;1500",
        "0,5\t64\n1,25\t1500",
        "My trace\n0.5, 64\n1.25, 1500",
    ] {
        let trace = read(text);
        assert_eq!((trace.times, trace.lengths), (vec![0.5, 1.25], vec![64.0, 1500.0]), "{text}");
    }
    assert_eq!(read("1\n2.5\n").times, [1.0, 2.5]);
}

#[test]
fn wall_clock_times_start_from_the_first_row() {
    for text in [
        "time\n1700000000.000000001\n1700000000.000000003",
        "time\n12:00:00.000000001\n12:00:00.000000003",
        "time,size\n2024-02-29 23:59:59.999999999,64\n2024-03-01 00:00:00.000000001,64",
    ] {
        assert_close(read(text).times[1], 2e-9, 1e-13);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    for (text, line, cause) in [
        ("time,size\n1,64\n\n\n2,abc\n", 5, "\"abc\" is not a plain number"),
        ("time,size\r\n1,64\r\n0.5,64", 3, "earlier than the row before"),
        ("time,size\n-1,64", 2, "not between 0"),
        ("time,size\nNaN,64", 2, "\"NaN\" is not a plain number"),
        ("time,size\n1,64\n#DIV/0!,64", 3, "\"#DIV/0!\" is not a plain number"),
        ("#N/A,64\n2,64", 1, "neither a row of numbers"),
        ("time,size\n1,0", 2, "above 0"),
        ("time,size\n1,64\n2", 3, "size is missing"),
        ("time;size\n1;1,500", 2, "ambiguous"),
        ("time;size\n1,500;64\n2,250;64", 2, "ambiguous"),
        ("time;size\n0,5;64\n1.5;64", 3, "earlier numbers"),
        ("time,size\n0,5,64", 2, "semicolons"),
        ("0,5,64\n", 1, "need a header"),
        ("1x,64\n2,64\n", 1, "neither a row of numbers"),
        ("time,size,length\n1,2,3", 1, "mean the same"),
        ("time,size\n", 1, "no arrivals"),
        ("", 1, "no arrivals"),
        ("\u{d4}\u{c3}\u{b2}\u{a1}\u{2}\0\u{4}\0\0\0", 1, "not a text file"),
    ] {
        let error = TraceReader::read_all(text.into()).expect_err(text);
        assert!(error.line == line && error.message.contains(cause), "{text:?}: {error}");
    }
}

#[test]
fn limits_are_refused() {
    let crowd: String = (0..1025).map(|row| format!("{row},s{row}\n")).collect();
    let error = TraceReader::read_all(format!("time,station\n{crowd}").into()).unwrap_err();
    assert!(error.line == 1026 && error.message.contains("1024"));
    assert!(TraceReader::check_size(3e8).unwrap_err().message.contains("256 MiB"));
}

#[test]
fn a_trace_drives_every_model_to_its_last_packet() {
    for model in [
        "model=queue",
        "protocol=802.3",
        "protocol=distributed",
        "protocol=token",
        "protocol=contention-token",
        "protocol=base",
    ] {
        for arrivals in ["trace", "poisson"] {
            let report = Run::new(with_trace(&format!("{model} arrivals={arrivals}"), CLEAN)).finish();
            assert_eq!(["offered", "delivered", "present"].map(|key| report.count(key).unwrap()), [3, 3, 0], "{model}");
        }
    }
}

#[test]
fn a_load_replays_the_trace_faster() {
    let report = Run::new(with_trace("model=queue load=0.5", "time,service\n10,1\n20,1")).finish();
    assert_eq!(report.simulated_time, 5.0);
    assert!(report.notes()[0].contains("5 times its own speed"));
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn no_file_panics(text in "(time|size|station|service|[0-9]{1,4}|e9|ms|[-.,;:\t\" #\r\n]|\n|\u{FEFF}|\\PC){0,40}", noise in prop::collection::vec(any::<u8>(), 0..4)) {
        match TraceReader::read_all([noise, text.into_bytes()].concat()) {
            Ok(trace) => prop_assert!(trace.times.is_sorted() && trace.times[0] >= 0.0 && trace.rate() > 0.0),
            Err(error) => prop_assert!(error.line >= 1),
        }
    }
}
