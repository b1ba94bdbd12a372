//! Which inputs send to which outputs in one slot. A set of ports is a word with one bit for each.

use crate::engine::Stream;

pub type Ports = u64;

pub fn each_of(mut ports: Ports) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let port = (ports != 0).then(|| ports.trailing_zeros() as usize)?;
        ports &= ports - 1;
        Some(port)
    })
}

pub fn any_of(ports: Ports, stream: &mut Stream) -> usize {
    let nth = if ports.is_power_of_two() { 0 } else { stream.below(ports.count_ones()) };
    each_of(ports).nth(nth as usize).expect("the set is not empty")
}

/// The first at or after a pointer, going round.
fn next_of(ports: Ports, pointer: usize) -> usize {
    (pointer + ports.rotate_right(pointer as u32).trailing_zeros() as usize) % Ports::BITS as usize
}

pub struct Matcher {
    /// For each output, the inputs that have a cell for it.
    pub requests: Vec<Ports>,
    /// For each input, within an iteration.
    grants: Vec<Ports>,
    /// iSLIP's pointers: each output's for granting, and each input's for accepting. Without them choices are random.
    pointers: Option<(Vec<usize>, Vec<usize>)>,
    iterations: usize,
    pub stream: Stream,
}

impl Matcher {
    pub fn new(ports: usize, iterations: usize, rotates: bool, stream: Stream) -> Self {
        Self {
            requests: vec![0; ports],
            grants: vec![0; ports],
            pointers: rotates.then(|| (vec![0; ports], vec![0; ports])),
            iterations,
            stream,
        }
    }

    /// Adds pairs of an input and an output to `pairs`.
    pub fn find(&mut self, pairs: &mut Vec<(usize, usize)>) {
        let ports = self.requests.len();
        let (mut free_inputs, mut free_outputs) = (Ports::MAX, Ports::MAX >> (Ports::BITS as usize - ports));
        for iteration in 0..self.iterations {
            let mut granted: Ports = 0;
            for output in each_of(free_outputs) {
                let input = match (self.requests[output] & free_inputs, &self.pointers) {
                    (0, _) => continue,
                    (requests, Some((granting, _))) => next_of(requests, granting[output]),
                    (requests, None) => any_of(requests, &mut self.stream),
                };
                self.grants[input] |= 1 << output;
                granted |= 1 << input;
            }
            if granted == 0 {
                return;
            }
            for input in each_of(granted) {
                let grants = std::mem::take(&mut self.grants[input]);
                let output = match &self.pointers {
                    Some((_, accepting)) => next_of(grants, accepting[input]),
                    None => any_of(grants, &mut self.stream),
                };
                if let (0, Some((granting, accepting))) = (iteration, &mut self.pointers) {
                    (granting[output], accepting[input]) = ((input + 1) % ports, (output + 1) % ports);
                }
                pairs.push((input, output));
                free_outputs &= !(1 << output);
            }
            free_inputs &= !granted;
        }
    }
}

#[test]
fn islips_pointers_fall_out_of_step_until_every_slot_is_full() {
    let mut matcher = Matcher::new(3, 1, true, Stream::new(1, crate::engine::Purpose::Discipline));
    matcher.requests.fill(0b111);
    let slots = [(); 4].map(|()| {
        let mut pairs = Vec::new();
        matcher.find(&mut pairs);
        pairs
    });
    assert_eq!(slots, [vec![(0, 0)], vec![(0, 1), (1, 0)], vec![(0, 2), (1, 1), (2, 0)], vec![(0, 0), (1, 2), (2, 1)]]);
}
