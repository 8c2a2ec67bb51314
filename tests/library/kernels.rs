//! Every kernel that this machine can run, against the model, around its block size.

use eol::internal::Kernel;
use eol::{Encoding, Ending, LoneCr};

use crate::drive::{assert_converts, assert_surveys};
use crate::model::{self, ENCODINGS, ENDINGS, MODES, Settings};

const BLOCK: usize = 64;
const WHOLE: &[usize] = &[usize::MAX];

fn settings(to: Ending, mode: LoneCr, encoding: Encoding) -> Settings {
    Settings {
        to,
        mode,
        encoding,
        ..Settings::from_bytes([0; 4])
    }
}

fn each_target_and_mode() -> impl Iterator<Item = (Ending, LoneCr)> {
    ENDINGS
        .into_iter()
        .flat_map(|to| MODES.map(|mode| (to, mode)))
}

#[test]
fn the_machine_gets_its_widest_kernel_first() {
    let mut expected = Vec::new();
    #[cfg(target_arch = "x86_64")]
    {
        expected.extend(is_x86_feature_detected!("avx512vbmi2").then_some("AVX-512"));
        expected.extend(is_x86_feature_detected!("avx2").then_some("AVX2"));
    }
    expected.extend(cfg!(target_arch = "aarch64").then_some("NEON"));
    expected.push("portable");
    assert_eq!(
        Kernel::available().map(Kernel::name).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn every_length_at_every_alignment() {
    let mut random = fastrand::Rng::with_seed(1);
    let bytes: Vec<u8> = (0..6 * BLOCK)
        .map(|_| b"\r\nab"[random.usize(..4)])
        .collect();
    let mut combinations = each_target_and_mode()
        .collect::<Vec<_>>()
        .into_iter()
        .cycle();
    let page = bytes.as_ptr().align_offset(BLOCK);
    for start in page..page + BLOCK {
        for len in 0..=3 * BLOCK + 2 {
            let (to, mode) = combinations.next().unwrap();
            assert_converts(
                &bytes[start..][..len],
                settings(to, mode, Encoding::Utf8),
                WHOLE,
                2048,
            );
            assert_surveys(&bytes[start..][..len], Encoding::Utf8, &[start + 1]);
        }
    }
}

#[test]
fn every_short_pattern_across_a_block_edge_in_every_encoding() {
    for pattern in 0..3_usize.pow(4) {
        let pattern = (0..4).map(|place| u32::from(b"\r\na"[pattern / 3_usize.pow(place) % 3]));
        for (before, after) in [
            (BLOCK - 3, 0),
            (BLOCK - 2, 2 * BLOCK),
            (BLOCK - 1, 2 * BLOCK),
        ] {
            let filler = |len| std::iter::repeat_n(u32::from(b'x'), len);
            for encoding in ENCODINGS {
                let bytes = model::encode(
                    filler(before).chain(pattern.clone()).chain(filler(after)),
                    encoding,
                );
                for (to, mode) in each_target_and_mode() {
                    assert_converts(&bytes, settings(to, mode, encoding), WHOLE, 4096);
                }
            }
        }
    }
}

#[test]
fn everyday_text_with_one_oddity_anywhere() {
    // Such text takes the kernels' fast path, and the oddity makes them leave it and come back.
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..1500 {
        let endings = [["\n", "\n"], ["\r\n", "\r\n"], ["\n", "\r\n"]][round % 3];
        let mut text = String::new();
        while text.len() < 50 * BLOCK {
            let len =
                [random.usize(..3), random.usize(..80), random.usize(..300)][random.usize(..3)];
            text += &("x".repeat(len) + endings[random.usize(..2)]);
        }
        let oddity = ["\r", "\r\r\n", "\n\r", "\n", "\r\n", "é", "\0", ""][random.usize(..8)];
        let at = if random.bool() {
            random.usize(..text.len())
        } else {
            random.usize(1..40) * BLOCK - random.usize(..3)
        };
        text.insert_str(at, oddity);
        let sizes = [random.usize(1..60 * BLOCK)];
        let (to, mode) = (
            ENDINGS[random.usize(..2)],
            MODES[random.usize(..MODES.len())],
        );
        assert_converts(
            text.as_bytes(),
            settings(to, mode, Encoding::Utf8),
            &sizes,
            8192,
        );
        assert_surveys(text.as_bytes(), Encoding::Utf8, &sizes);
    }
}

#[test]
fn every_way_that_crlfs_can_lie_in_sixteen_bytes() {
    // Each row of the fast path's tables, in each quarter of a block.
    let mut text = String::from("\r\n");
    for crs in (0..1_u32 << 16).filter(|crs| crs & crs >> 1 == 0) {
        let byte = |at: u32| match crs << 1 >> at & 3 {
            2 => '\r',
            1 => '\n',
            _ => char::from(b'a' + at as u8),
        };
        text.extend((0..32).map(byte));
    }
    for shift in (0..BLOCK).step_by(16).chain([1]) {
        let text = "x".repeat(shift) + &text;
        assert_converts(
            text.as_bytes(),
            settings(Ending::Lf, LoneCr::Convert, Encoding::Utf8),
            WHOLE,
            1 << 18,
        );
    }
}

#[test]
fn every_way_that_lfs_can_lie_in_eleven_bytes() {
    // Each row of the table for CRLF, in each piece of a block. The crowded rows have no room for
    // their CRs, and send the block the other way.
    let letters: Vec<u8> = (b'0'..).take(BLOCK).collect();
    for start in (0..BLOCK).step_by(11) {
        let mut text = letters.repeat((1 << 11) + 4);
        for lfs in 0..1_usize << 11 {
            // A mask marks the byte before an LF.
            for at in (0..11).filter(|at| lfs >> at & 1 == 1) {
                text[lfs * BLOCK + start + at + 1] = b'\n';
            }
        }
        assert_converts(
            &text,
            settings(Ending::Crlf, LoneCr::Convert, Encoding::Utf8),
            WHOLE,
            1 << 19,
        );
    }
}

#[test]
fn every_way_that_lfs_can_lie_in_eight_bytes_over_many_blocks() {
    // Each row for the short pieces, and more endings at one place than a byte can count.
    let eights = (0..=255_u8)
        .flat_map(|lfs| (0..8).map(move |at| if lfs >> at & 1 == 1 { b'\n' } else { b'a' + at }));
    let text: Vec<u8> = eights
        .chain(b"\n".repeat(300 * BLOCK))
        .chain(b"\r\n".repeat(150 * BLOCK))
        .collect();
    for shift in (0..BLOCK).step_by(8).chain([1]) {
        let text = [b"\r\n\n", &[b'x'; BLOCK][..shift], &text].concat();
        for to in [Ending::Crlf, Ending::Lf] {
            assert_converts(
                &text,
                settings(to, LoneCr::Convert, Encoding::Utf8),
                WHOLE,
                1 << 18,
            );
        }
        assert_surveys(&text, Encoding::Utf8, &[20_000]);
    }
}

#[test]
fn text_that_doubles_fills_an_output_of_any_size() {
    let text = b"\n".repeat(12 * BLOCK);
    for room in 2 * BLOCK..10 * BLOCK {
        assert_converts(
            &text,
            settings(Ending::Crlf, LoneCr::Convert, Encoding::Utf8),
            WHOLE,
            room,
        );
    }
}

#[test]
fn blocks_of_nothing_but_endings() {
    for piece in ["\n", "\r", "\r\n", "\n\r", "\r\r\n"] {
        for encoding in ENCODINGS {
            let bytes = crate::samples::encoded(&piece.repeat(4 * BLOCK + 1), encoding);
            for (to, mode) in each_target_and_mode() {
                assert_converts(&bytes, settings(to, mode, encoding), WHOLE, 8192);
            }
        }
    }
}

#[test]
fn every_byte_is_classed_right_in_every_place() {
    for byte in 0..=255 {
        for at in 0..=BLOCK {
            // Behind Latin-1, a control byte is what makes the difference.
            for last in [b'x', 0xE9] {
                let mut bytes = [b'x'; 3 * BLOCK];
                (bytes[at], bytes[3 * BLOCK - 1]) = (byte, last);
                assert_surveys(&bytes, Encoding::Utf8, &[BLOCK - 1]);
            }
        }
    }
}

#[test]
fn utf8_is_validated_as_the_standard_library_does_it() {
    let edges = [0x41, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
    for lead in 0xC0..=0xFF {
        for second in edges {
            for rest in [&[][..], &[0x80], &[0xBF, 0x80], &[0x80, 0x80, 0x80]] {
                for before in BLOCK - 3..=BLOCK {
                    let bytes = [&[b'x'; BLOCK][..before], &[lead, second], rest].concat();
                    assert_surveys(&bytes, Encoding::Utf8, &[1]);
                }
            }
        }
    }
}
