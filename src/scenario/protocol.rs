//! The models and their protocols.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Queue,
    Bus,
    Ring,
    Fast,
}

impl Model {
    pub const ALL: [Self; 4] = [Self::Queue, Self::Bus, Self::Ring, Self::Fast];
    pub const NAMES: [&str; 4] = ["queue", "bus", "ring", "fast"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|model| model.name() == name)
    }

    /// The default comes first.
    pub fn protocols(self) -> &'static [Protocol] {
        use Protocol::*;
        match self {
            Self::Queue => &[Fifo],
            Self::Bus => &[Ethernet, Distributed, NonPersistent, Csma, Aloha, SlottedAloha],
            Self::Ring => &[Token, ContentionToken, ContentionPriority],
            Self::Fast => &[Fast, EasyFast, Base],
        }
    }

    pub fn scope(self) -> Scope {
        Scope::of(self.protocols())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Ethernet,
    Distributed,
    NonPersistent,
    Csma,
    Aloha,
    SlottedAloha,
    Token,
    ContentionToken,
    ContentionPriority,
    Fast,
    EasyFast,
    Base,
    /// The queue's only discipline, which users never name.
    Fifo,
}

impl Protocol {
    pub const NAMES: [&str; 12] = [
        "802.3",
        "distributed",
        "non-persistent",
        "csma",
        "aloha",
        "slotted-aloha",
        "token",
        "contention-token",
        "contention-priority",
        "fast",
        "easy-fast",
        "base",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.get(self as usize).copied().unwrap_or("queue")
    }

    pub fn all() -> impl Iterator<Item = Self> {
        Model::ALL.into_iter().flat_map(|model| model.protocols().iter().copied())
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|protocol| protocol.name() == name)
    }

    pub fn model(self) -> Model {
        Model::ALL.into_iter().find(|model| model.protocols().contains(&self)).unwrap_or(Model::Queue)
    }
}

/// A set of protocols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(u16);

impl Scope {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self::QUEUE.and(Self::LAN);
    pub const QUEUE: Self = Self::of(&[Protocol::Fifo]);
    pub const ALOHA: Self = Self::of(&[Protocol::Aloha, Protocol::SlottedAloha]);
    /// The bus protocols that detect collisions.
    pub const DETECTING: Self = Self::of(&[Protocol::Ethernet, Protocol::Distributed, Protocol::NonPersistent]);
    /// The bus protocols that sense the carrier.
    pub const LISTENING: Self = Self::DETECTING.and(Self::of(&[Protocol::Csma]));
    pub const BUS: Self = Self::LISTENING.and(Self::ALOHA);
    pub const CONTENTION: Self = Self::of(&[Protocol::ContentionToken, Protocol::ContentionPriority]);
    pub const RING: Self = Self::CONTENTION.and(Self::of(&[Protocol::Token]));
    /// The fast protocols that consult a table.
    pub const PREDICTING: Self = Self::of(&[Protocol::Fast, Protocol::EasyFast]);
    pub const FAST: Self = Self::PREDICTING.and(Self::of(&[Protocol::Base]));
    pub const LAN: Self = Self::BUS.and(Self::RING).and(Self::FAST);

    pub const fn of(protocols: &[Protocol]) -> Self {
        match protocols {
            [] => Self::NONE,
            [first, rest @ ..] => Self(1 << *first as u16).and(Self::of(rest)),
        }
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, protocol: Protocol) -> bool {
        self.0 & (1 << protocol as u16) != 0
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whole models by their name, and other protocols by theirs.
    pub fn describe(self) -> String {
        if self == Self::ALL {
            return "all".into();
        }
        let names = |model: Model| match model.protocols().iter().all(|&protocol| self.has(protocol)) {
            true => vec![model.name()],
            false => model.protocols().iter().filter(|&&protocol| self.has(protocol)).map(|p| p.name()).collect(),
        };
        Model::ALL.into_iter().flat_map(names).collect::<Vec<_>>().join(", ")
    }
}
