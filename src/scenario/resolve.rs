//! Fills in defaults, derives each key from its twin, and refuses keys that do not go together.

use super::settings::{BusRules, Capacity, RingRules, Service, Settings, Stop};
use super::table::{self, MOST_LOAD};
use super::{
    Error, INFINITE, Model, PARAMETERS, Protocol, Scenario, Scope, Unit, Value, excerpt, medium, rounded, stop,
};
use crate::engine::Clock;
use crate::traffic::{Distribution, Pattern, Placement, Workload};

const DEFAULT_OBSERVERS: f64 = 5.0;

pub fn resolve(given: &Scenario) -> Result<Settings, Error> {
    let protocol = given.protocol();
    check_scope(given, protocol)?;
    check_derived(given)?;
    let mut draft = Draft { given, all: given.clone().seeded()?, protocol };
    draft.all.insert("model", Value::Word(protocol.model().name()));
    draft.mu_from_service_time()?;
    draft.take_from_trace()?;
    draft.fill_defaults()?;
    let (size, rate, service) = draft.size_rate_and_service()?;
    draft.times_as_bits(rate)?;
    let (lambda, load) = draft.lambda_and_load(service)?;
    let (stations, servers) = (draft.number("stations") as usize, draft.servers() as usize);
    let workload = draft.workload(lambda, service, rate);
    let propagation = draft.propagation()?;
    let gap = if workload.total_rate() > 0.0 { 1.0 / workload.total_rate() } else { service };
    let mut settings = Settings {
        protocol,
        stations,
        servers,
        lambda,
        load,
        size,
        rate,
        propagation,
        capacity: draft.room(size)?,
        bus: draft.bus_rules(stations)?,
        ring: draft.ring_rules(),
        observers: draft.all.number("observers").or((draft.word("observers") == "on").then_some(DEFAULT_OBSERVERS)),
        paper_predictor: draft.word("predictor") == "paper",
        stop: Stop {
            duration: given.number("duration"),
            packets: given.number("packets").map(|packets| packets as u64),
            events: given.number("events").map(|events| events as u64),
        },
        warmup: 0.0,
        seed: draft.number("seed") as u64,
        clock: match protocol.model() {
            Model::Queue => Clock::for_queue(service, gap),
            Model::Ring => Clock::for_cable(rate, propagation, stations, service, gap),
            Model::Bus | Model::Fast => Clock::for_cable(rate, propagation, stations - 1, service, gap),
        },
        workload,
        complete: Scenario::default(),
    };
    medium::check(&settings, &draft.all)?;
    stop::check_length(&settings, &draft.all)?;
    settings.warmup = given.number("warmup").unwrap_or_else(|| stop::default_warmup(&settings));
    draft.put("warmup", settings.warmup);
    settings.complete = draft.without_idle_keys();
    Ok(settings)
}

fn check_scope(given: &Scenario, protocol: Protocol) -> Result<(), Error> {
    if let Some(model) = given.word("model").and_then(Model::named)
        && model != protocol.model()
    {
        let names: Vec<_> = model.protocols().iter().map(|protocol| protocol.name()).collect();
        let allowed = if model == Model::Queue { "none".into() } else { names.join(", ") };
        let (protocol, model) = (given.pair("protocol"), given.pair("model"));
        return Err(Error::at("protocol", format!("{protocol} does not belong to {model}. Allowed: {allowed}")));
    }
    let model = protocol.model();
    match given.entries().find(|(parameter, _)| !parameter.scope.meets(model.scope())) {
        Some((parameter, _)) => {
            let (pair, model, scope) = (given.pair(parameter.key), model.name(), parameter.scope.describe());
            Err(Error::at(parameter.key, format!("{pair} does not apply to model={model}. It is for: {scope}")))
        }
        None => Ok(()),
    }
}

/// A value past its key's bounds stands only if it is what the other keys give, as in a saved report.
fn check_derived(given: &Scenario) -> Result<(), Error> {
    for (parameter, value) in given.entries().filter(|(parameter, _)| !table::sources_of(parameter.key).is_empty()) {
        let Value::Number(number) = value else { continue };
        let Err(refusal) = parameter.parse(&number.to_string()) else { continue };
        let derived = given.clone().without(&[parameter.key]).resolve()?.complete.number(parameter.key);
        if !derived.is_some_and(|derived| agree(derived, *number)) {
            return Err(refusal);
        }
    }
    Ok(())
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.max(b)
}

struct Draft<'a> {
    given: &'a Scenario,
    /// What was given, and what has been settled so far.
    all: Scenario,
    protocol: Protocol,
}

impl Draft<'_> {
    /// Zero for a key that this protocol does not use.
    fn number(&self, key: &str) -> f64 {
        self.all.number(key).unwrap_or(0.0)
    }

    fn bits(&self, key: &str) -> f64 {
        8.0 * self.number(key)
    }

    fn word(&self, key: &str) -> &'static str {
        self.all.word(key).unwrap_or_default()
    }

    fn servers(&self) -> f64 {
        self.all.number("servers").unwrap_or(1.0)
    }

    fn put(&mut self, key: &'static str, number: f64) {
        self.all.insert(key, Value::Number(number));
    }

    fn put_if_absent(&mut self, key: &'static str, number: f64) {
        if self.all.get(key).is_none() {
            self.put(key, number);
        }
    }

    fn refuse(&self, key: &'static str, reason: &str) -> Error {
        self.all.refusal(key, reason)
    }

    fn contradiction(&self, key: &'static str, other: &str, why: &str) -> Error {
        self.refuse(key, &format!("and {} contradict each other: {why}. Give one of them", self.all.pair(other)))
    }

    fn mu_from_service_time(&mut self) -> Result<(), Error> {
        let Some(service) = self.all.number("service_time") else { return Ok(()) };
        self.put_if_absent("mu", 1.0 / service);
        if !agree(self.number("mu"), 1.0 / service) {
            let why = format!("that time gives mu={}", rounded(1.0 / service, 6));
            return Err(self.contradiction("service_time", "mu", &why));
        }
        Ok(())
    }

    fn times_as_bits(&mut self, rate: f64) -> Result<(), Error> {
        for (parameter, value) in self.given.entries() {
            let Value::Seconds(seconds) = value else { continue };
            let bits = rounded(seconds * rate, 12);
            let value = parameter.parse(&format!("{bits}bit")).map_err(|_| {
                let (rate, allowed) = (self.all.pair("rate"), parameter.kind.allowed());
                self.refuse(parameter.key, &format!("is {bits} bits at {rate}. Allowed: {allowed}"))
            })?;
            self.all.insert(parameter.key, value);
        }
        Ok(())
    }

    fn take_from_trace(&mut self) -> Result<(), Error> {
        let Some(name) = self.given.trace_name() else {
            let is_wanted = self.word("arrivals") == "trace";
            return if is_wanted { Err(self.refuse("arrivals", "needs a file: give trace=FILE")) } else { Ok(()) };
        };
        let Some(trace) = &self.given.trace else {
            return Err(Error::at("trace", format!("trace={} is not loaded: open that file to use it", excerpt(name))));
        };
        for key in ["arrivals", "loop"] {
            if !matches!(self.given.word(key), None | Some("trace" | "poisson" | "open")) {
                return Err(self.contradiction(key, "trace", "a trace fixes every arrival"));
            }
        }
        self.all.insert("arrivals", Value::Word(self.given.word("arrivals").unwrap_or("trace")));
        if let Some(count) = trace.station_count() {
            let least = if self.protocol.model() == Model::Ring { 2 } else { 1 };
            self.put_if_absent("stations", count.max(least) as f64);
            if self.number("stations") < count as f64 {
                return Err(self.refuse("stations", &format!("is too few: the trace has {count}")));
            }
        }
        if let Some(size) = trace.mean_size() {
            self.put_if_absent("size", size);
        }
        match trace.mean_service() {
            Some(service) if self.protocol != Protocol::Fifo => {
                self.fill_default("rate")?;
                self.put_if_absent("size", service * self.number("rate") / 8.0);
            }
            Some(service) if self.all.get("rate").is_none() => self.put_if_absent("mu", 1.0 / service),
            _ => {}
        }
        if self.all.get("load").is_none() {
            self.fill_default("stations")?;
            self.put_if_absent("lambda", trace.rate() / self.number("stations"));
        }
        Ok(())
    }

    fn fill_default(&mut self, key: &str) -> Result<(), Error> {
        let parameter = super::known_parameter(key)?;
        let is_settled = self.all.get(key).is_some() || parameter.twins.iter().any(|twin| self.all.get(twin).is_some());
        if let Some(text) = parameter.default_for(self.protocol).filter(|_| !is_settled) {
            self.all.insert(parameter.key, parameter.parse(text)?);
        }
        Ok(())
    }

    fn fill_defaults(&mut self) -> Result<(), Error> {
        // A queue that is given a size is a link, whose service rate follows from the link's rate.
        if self.all.get("size").is_some() {
            self.fill_default("rate")?;
        }
        if let Some(Value::Shares(shares)) = self.given.get("positions") {
            self.put_if_absent("stations", shares.len().min(table::MOST_STATIONS as usize) as f64);
        }
        let protocol = self.protocol;
        let mut used = PARAMETERS.iter().filter(|parameter| parameter.scope.has(protocol));
        used.try_for_each(|parameter| self.fill_default(parameter.key))
    }

    fn size_rate_and_service(&mut self) -> Result<(f64, f64, f64), Error> {
        let (size, rate) = (self.number("size"), self.number("rate"));
        let Some(mu) = self.all.number("mu") else {
            if self.protocol != Protocol::Fifo {
                return Ok((size, rate, 8.0 * size / rate));
            }
            self.put("mu", rate / (8.0 * size));
            return Ok((size, rate, 1.0 / self.number("mu")));
        };
        if self.all.get("rate").is_none() {
            return Ok((size, 8.0 * size * mu, 1.0 / mu));
        }
        if self.given.get("size").is_none() {
            self.put("size", rate / (8.0 * mu));
        } else if !agree(mu, rate / (8.0 * size)) {
            let why = format!("with {} that rate gives mu={}", self.all.pair("size"), rounded(rate / (8.0 * size), 6));
            return Err(self.contradiction("mu", "rate", &why));
        }
        Ok((self.number("size"), rate, 1.0 / mu))
    }

    fn lambda_and_load(&mut self, service: f64) -> Result<(f64, f64), Error> {
        let load_per_lambda = self.number("stations") * service / self.servers();
        self.put_if_absent("lambda", rounded(self.number("load") / load_per_lambda, 15));
        let lambda = self.number("lambda");
        let implied = rounded(lambda * load_per_lambda, 14);
        if implied > MOST_LOAD {
            let load = Unit::Plain.show(implied);
            return Err(self.refuse("lambda", &format!("makes a load of {load}, over the limit of {MOST_LOAD}")));
        }
        self.put_if_absent("load", implied);
        if !agree(self.number("load"), implied) {
            return Err(self.contradiction("lambda", "load", &format!("that λ gives load={}", rounded(implied, 6))));
        }
        Ok((lambda, self.number("load")))
    }

    fn propagation(&mut self) -> Result<f64, Error> {
        if let Some(spacing) = self.all.number("spacing") {
            let hops = self.number("stations") - if self.protocol.model() == Model::Ring { 0.0 } else { 1.0 };
            let implied = rounded(spacing * hops, 14);
            self.put_if_absent("propagation", implied);
            if !agree(self.number("propagation"), implied) {
                return Err(self.contradiction(
                    "spacing",
                    "propagation",
                    &format!("that spacing gives propagation={implied}"),
                ));
            }
        }
        Ok(self.number("propagation"))
    }

    fn workload(&self, lambda: f64, service: f64, rate: f64) -> Workload {
        let spread = |word: &str| match word {
            "poisson" | "exponential" => Distribution::Exponential,
            "uniform" => Distribution::Uniform,
            "normal" => Distribution::Normal,
            "pareto" => Distribution::Pareto { shape: self.number("shape") },
            _ => Distribution::Fixed,
        };
        let pattern = match self.word("arrivals") {
            "in-phase" => Pattern::InPhase,
            "out-of-phase" => Pattern::OutOfPhase,
            "skewed" => Pattern::Skewed(self.number("skew")),
            "saturated" => Pattern::Saturated,
            "trace" => Pattern::Recorded,
            gaps => Pattern::Renewal(spread(gaps)),
        };
        let (stations, lambda) = match self.protocol {
            Protocol::Fifo if pattern == Pattern::Saturated => (self.servers(), lambda),
            Protocol::EasyFast if self.all.trace.is_none() => (1.0, self.all.number("stream").unwrap_or(lambda)),
            _ => (self.number("stations"), lambda),
        };
        Workload {
            stations: stations as usize,
            lambda,
            pattern,
            closed: self.word("loop") == "closed",
            sizes: spread(self.word("sizes")),
            mean_length: service,
            least_length: self.bits("header") / rate,
            trace: self.all.trace.clone(),
        }
    }

    fn room(&mut self, size: f64) -> Result<Capacity, Error> {
        let servers = self.servers();
        let shifted = |value: &Value, packets: f64| match value {
            Value::Number(places) => Value::Number(places + packets),
            other => other.clone(),
        };
        let (room, key) = match (self.all.get("capacity").cloned(), self.all.get("buffer").cloned()) {
            (Some(capacity), Some(buffer))
                if matches!(buffer, Value::Bytes(_)) || shifted(&buffer, servers) != capacity =>
            {
                return Err(self.contradiction(
                    "buffer",
                    "capacity",
                    "capacity is the buffer plus the packets being sent",
                ));
            }
            (Some(capacity), _) => (capacity, "capacity"),
            (None, buffer) => (shifted(&buffer.unwrap_or(Value::Word(INFINITE)), servers), "buffer"),
        };
        let room = match room {
            Value::Bytes(bytes) if key == "capacity" && bytes < size => {
                return Err(self.refuse(key, &format!("cannot hold one packet of {}", self.all.pair("size"))));
            }
            Value::Bytes(bytes) => return Ok(Capacity::Bytes { bytes, with_sending: key == "capacity" }),
            Value::Number(places) if places < servers => {
                return Err(self.refuse(
                    key,
                    &format!("is less than {}: it counts the packets being sent", self.all.pair("servers")),
                ));
            }
            Value::Word(_) if Scope::PREDICTING.has(self.protocol) => {
                return Err(self.refuse(key, "has no table: the fast model needs a limit, such as capacity=8"));
            }
            room => room,
        };
        self.all.insert("buffer", shifted(&room, -servers));
        self.all.insert("capacity", room);
        Ok(self.all.number("capacity").map_or(Capacity::Unlimited, |places| Capacity::Packets(places as usize)))
    }

    fn bus_rules(&self, stations: usize) -> Result<BusRules, Error> {
        let placement = match (self.all.get("positions"), self.word("placement")) {
            (Some(Value::Shares(shares)), "") if shares.len() == stations => Placement::Given(shares.clone()),
            (Some(_), "") => {
                return Err(self.refuse("positions", &format!("needs one number for each of {stations} stations")));
            }
            (Some(_), _) => return Err(self.contradiction("positions", "placement", "both place the stations")),
            (None, "random") => Placement::Random,
            (None, "clustered") => Placement::Clustered,
            (None, _) => Placement::Even,
        };
        let listens = Scope::LISTENING.has(self.protocol);
        Ok(BusRules {
            preamble: if listens { self.bits("preamble") } else { 0.0 },
            gap: if listens { self.bits("gap") } else { 0.0 },
            jam: if Scope::DETECTING.has(self.protocol) { self.bits("jam") } else { 0.0 },
            slot: self.bits("slot"),
            attempts: self.all.number("attempts").map_or(u32::MAX, |attempts| attempts as u32),
            linear_backoff: self.word("backoff") == "linear",
            continuous_backoff: self.word("timing") == "continuous" && Scope::DETECTING.has(self.protocol),
            receivers_jam: self.word("jammers") == "all",
            placement,
        })
    }

    fn ring_rules(&self) -> RingRules {
        RingRules {
            header: self.bits("header"),
            token: self.bits("token"),
            service: match self.word("service") {
                "gated" => Service::Gated,
                "exhaustive" => Service::Exhaustive,
                _ => Service::Limited,
            },
            late_release: self.word("release") == "late",
        }
    }

    /// Leaves out defaults that have no effect on this scenario.
    fn without_idle_keys(self) -> Scenario {
        let is_sized = self.all.get("rate").is_some()
            || ["buffer", "capacity"].iter().any(|key| matches!(self.all.get(key), Some(Value::Bytes(_))));
        let idle = [
            ("shape", self.word("arrivals") != "pareto" && self.word("sizes") != "pareto"),
            ("skew", self.word("arrivals") != "skewed"),
            ("size", !is_sized),
        ];
        let keys: Vec<&str> =
            idle.into_iter().filter(|(key, idle)| *idle && self.given.get(key).is_none()).map(|(key, _)| key).collect();
        self.all.without(&keys)
    }
}
