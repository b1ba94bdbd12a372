mod figures;
mod invariants;
mod tdma;
mod timelines;
