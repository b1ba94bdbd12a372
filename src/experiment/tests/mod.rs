mod honesty;
mod intervals;
mod labs;
mod runs;
mod sweeps;
