mod figures;
mod invariants;
mod persistence;
mod tdma;
mod timelines;
