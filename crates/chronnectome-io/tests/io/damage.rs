//! Broken files give an error or a value, soon and in little memory.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Read;
use std::path::Path;

use chronnectome_io::*;
use proptest::prelude::*;
use proptest::sample::Index;

use crate::{Scratch, assert_fails, fixture, gzip, saved_again};

thread_local!(static LARGEST: Cell<usize> = const { Cell::new(0) });

/// Notes each thread's largest request.
struct Watching;

// SAFETY: both methods hand their arguments on to the system's allocator.
#[allow(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Watching {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        // SAFETY: the caller's promise is the one needed.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is the one needed.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watching = Watching;

#[track_caller]
fn in_little_memory<T>(work: impl FnOnce() -> T) -> T {
    LARGEST.set(0);
    let result = work();
    assert!(LARGEST.get() < 32 << 20, "{} bytes were asked for at once", LARGEST.get());
    result
}

/// Gives the file to every reader, and tells whether any accepted it.
fn read_in_every_way(path: &Path) -> bool {
    let reader = TimeSeriesReader::new();
    let pairs = [("bold.nii.gz", "atlas.nii.gz"), ("dense.dtseries.nii", "labels.dlabel.nii")];
    let mut outcomes = vec![
        reader.read(path).is_ok(),
        reader.clone().variable("sparse").read(path).is_ok(),
        MatrixReader::new().read_undirected(path).is_ok(),
        TemporalReader::new().read(path).is_ok(),
        EdgeListReader::new().read(path).is_ok(),
        Confounds::read(path).is_ok_and(|confounds| confounds.motion().is_ok()),
    ];
    for (image, atlas) in pairs {
        outcomes
            .push(reader.parcellate(path, &Atlas::read_labels(fixture(atlas)).unwrap()).is_ok());
        let atlases =
            [Atlas::read_labels(path), Atlas::read_spheres(path, 3.0)].into_iter().flatten();
        outcomes.extend(atlases.map(|atlas| reader.parcellate(fixture(image), &atlas).is_ok()));
    }
    outcomes.contains(&true)
}

/// Every fixture, also unpacked so that damage gets past the checksum, and some tables.
static FILES: std::sync::LazyLock<Vec<Vec<u8>>> = std::sync::LazyLock::new(|| {
    let mut files: Vec<_> = std::fs::read_dir(fixture(""))
        .unwrap()
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap())
        .collect();
    let unpacked = files.iter().filter_map(|packed| {
        let mut bytes = Vec::new();
        flate2::read::GzDecoder::new(&packed[..]).read_to_end(&mut bytes).ok().map(|_| bytes)
    });
    files.extend(unpacked.collect::<Vec<_>>());
    let tables = [
        "x,y,z\n0,1.5,2\n1.5,0,-1\n2,-1,0\n",
        "i,j,t\na,b,1\nb,c,3\n",
        ",a,b\n0,0.5,n/a\n1,2,n/a\n",
    ];
    files.extend(tables.into_iter().flat_map(saved_again).map(|(_, bytes)| bytes).step_by(2));
    files.sort();
    files
});

proptest! {
    #![proptest_config(ProptestConfig::with_cases(6000))]

    #[test]
    fn damage_never_panics_or_asks_for_much_memory(
        file: Index,
        cut in prop::option::weighted(0.2, any::<Index>()),
        changes in prop::collection::vec((any::<Index>(), any::<bool>(), prop_oneof![any::<u8>(), prop::sample::select(&b"\0\x7f\xff09,\n\""[..])]), 1..4),
    ) {
        let mut bytes = file.get(&FILES).clone();
        match cut {
            Some(cut) => bytes.truncate(cut.index(bytes.len())),
            None => changes.iter().for_each(|&(place, in_header, byte)| {
                let place = place.index(if in_header { bytes.len().min(200) } else { bytes.len() });
                bytes[place] = byte;
            }),
        }
        let file = Scratch::new("damaged", bytes);
        in_little_memory(|| read_in_every_way(file.as_ref()));
    }
}

#[test]
fn a_binary_file_that_is_cut_off_anywhere_is_refused() {
    for name in [
        "table_f8.npy",
        "table_packed.npz",
        "teneto.mat",
        "table_sparse.mat",
        "bold.nii.gz",
        "atlas.nii.gz",
        "dense.dtseries.nii",
        "labels.dlabel.nii",
    ] {
        let bytes = std::fs::read(fixture(name)).unwrap();
        assert!(read_in_every_way(&fixture(name)), "{name}");
        for length in (130..bytes.len()).step_by(37).chain([bytes.len() - 1]) {
            assert!(
                !read_in_every_way(Scratch::new(name, &bytes[..length]).as_ref()),
                "{name} at {length}"
            );
        }
    }
}

#[test]
fn oversized_claims_and_bombs_are_refused_in_little_memory() {
    let reader = TimeSeriesReader::new();
    let npy = |shape: &str| {
        [
            &b"\x93NUMPY\x01\x00\x76\x00"[..],
            format!("{:118}", format!("{{'descr':'<f8','fortran_order':False,'shape':{shape}}}"))
                .as_bytes(),
        ]
        .concat()
    };
    let mut huge_image = std::fs::read(fixture("bold_scaled_big_endian.nii")).unwrap();
    huge_image[42..50].copy_from_slice(&[0x7f, 0xff, 0x7f, 0xff, 0, 1, 0, 9]);
    let endless = |start: &[u8], filler: u8| {
        [gzip(start), gzip(&vec![filler; 1 << 20]).repeat(1000)].concat()
    };
    let mut bytes_array = npy("(10000,10000)");
    bytes_array[20..23].copy_from_slice(b"|u1");
    let cases = [
        (npy("(30000,30000)"), "cut off or damaged"),
        (npy("(4000000000,4000000000000)"), "the limit is"),
        (huge_image, "cut off or damaged"),
        (endless(b"1,2\n", b'0'), "beyond the limit"),
        (endless(&npy("(100000,1000)"), 0), "beyond the limit"),
        ([gzip(&bytes_array), gzip(&[0; 1_000_000]).repeat(100)].concat(), "beyond the limit"),
        (endless(&npy("(10,10)"), 0), "more data than its header"),
    ];
    for (bytes, cause) in cases {
        let file = Scratch::new("large", bytes);
        assert_fails(in_little_memory(|| reader.read(&file)), cause);
    }
    let padded = Scratch::new(
        "bold.nii.gz",
        endless(&std::fs::read(fixture("bold_scaled_big_endian.nii")).unwrap(), 0),
    );
    let atlas = Atlas::read_labels(fixture("atlas.nii.gz")).unwrap();
    assert_fails(
        in_little_memory(|| reader.parcellate(&padded, &atlas)),
        "more data than its header",
    );
}
